/* $MAINT: makes libraries, and copies, lists and removes their members. */
#include "lang/ocl/utilities.h"

#include "lang/ocl/library.h"

#include <stdlib.h>
#include <string.h>

#define DUMPED_BYTES 32

/* Which members a statement is about, and what is done with each. */
struct selection {
    const struct ocl_operands *operands;
    struct ocl_library from, to;
    bool (*act)(struct ocl *ocl, const struct selection *selection,
                const struct ocl_member *member);
};

static bool write_mark(struct ocl *ocl, const char *name)
{
    struct s36_writer heading = {0};
    char title[S36_TITLE_SIZE];

    snprintf(title, sizeof title, "%.20s/" OCL_LIBRARY_MARK, name);
    s36_write_heading(&heading, "S36LIBR", 1);
    bool succeeded = s36_save(&ocl->job, title, &heading);
    free(heading.bytes);
    return succeeded;
}

/* A library takes room only as it grows, so its sizes are not needed. */
static bool allocate(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    const char *name = ocl_value(operands, "LIBRNAME");

    (void)state;
    return ocl_check_new_library(ocl, name) && write_mark(ocl, name);
}

static bool move_file(struct ocl *ocl, const char *title, const char *new_name)
{
    const struct s36_host *host = ocl->job.host;
    char new_title[S36_TITLE_SIZE];

    if (new_name)
        snprintf(new_title, sizeof new_title, "%.20s%.100s", new_name, strrchr(title, '/'));
    return (new_name ? host->rename(host->context, title, new_title)
                     : host->remove(host->context, title)) ||
           s36_fail_on(&ocl->job, title);
}

bool ocl_move_library(struct ocl *ocl, const char *name, const char *new_name)
{
    struct ocl_members members = {0};
    struct ocl_library library;
    char mark[S36_TITLE_SIZE];

    if (!ocl_library_named(ocl, name, &library))
        return false;
    if (ocl_is_folder(library.title) || !strcmp(library.title, OCL_SYSTEM_LIBRARY))
        return s36_fail(&ocl->job, "%s cannot be deleted or renamed", name);
    snprintf(mark, sizeof mark, "%s/" OCL_LIBRARY_MARK, library.title);
    bool succeeded = ocl_list_members(ocl, &library, &members);
    for (size_t i = 0; succeeded && i < members.count; i++)
        succeeded = move_file(ocl, members.all[i].title, new_name);
    free(members.all);
    return succeeded && (!s36_exists(&ocl->job, mark) || move_file(ocl, mark, new_name));
}

/* Sets `type` to OCL_MEMBER_TYPES for all of them. */
static bool type_wanted(struct ocl *ocl, const struct ocl_operands *operands,
                        enum ocl_member_type *type)
{
    const char *word = ocl_value(operands, "LIBRARY");

    return ocl_member_type_named(word, type) || ocl_is_among(word, "ALL LIBRARY L") ||
           s36_fail(&ocl->job, "a member's type is SOURCE, PROC, SUBR, LOAD or ALL, not '%.20s'",
                    word);
}

static bool act_on_members(struct ocl *ocl, const struct selection *selection)
{
    const char *name = ocl_value(selection->operands, "NAME");
    bool is_all = ocl_is_among(name, "ALL DIR"), is_found = is_all;
    struct ocl_members members = {0};
    enum ocl_member_type type;
    bool succeeded = ocl_required(ocl, selection->operands, "NAME") &&
                     type_wanted(ocl, selection->operands, &type) &&
                     ocl_list_members(ocl, &selection->from, &members);

    for (size_t i = 0; succeeded && i < members.count; i++) {
        const struct ocl_member *member = &members.all[i];
        if ((type == OCL_MEMBER_TYPES || type == member->type) &&
            (is_all || !strcmp(member->name, name))) {
            is_found = true;
            succeeded = selection->act(ocl, selection, member);
        }
    }
    free(members.all);
    return succeeded && (is_found || s36_fail(&ocl->job, "there is no such member as %.30s in %s",
                                              name, selection->from.title));
}

static bool list_entry(struct ocl *ocl, const struct selection *selection,
                       const struct ocl_member *member)
{
    struct s36_writer contents;
    struct s36_program program = {0};
    char remark[80] = "";
    bool succeeded = ocl_read_member(ocl, member, &contents);

    (void)selection;
    if (succeeded && member->type == OCL_LOAD &&
        !s36_program_read(&program, contents.bytes, contents.size))
        snprintf(remark, sizeof remark, "%s, %u BYTES OF MAIN STORAGE, %u OVERLAYS",
                 s36_sharing_name(program.attributes.sharing), (unsigned)s36_program_size(&program),
                 (unsigned)program.segment_count - 1);
    if (succeeded)
        s36_list(&ocl->job, "%-8s  %-6s  %8lu  %s", member->name,
                 ocl_member_type_name(member->type), (unsigned long)contents.size,
                 member->type == OCL_SOURCE ? member->extension : remark);
    s36_program_free(&program);
    free(contents.bytes);
    return succeeded;
}

static bool dump_member(struct ocl *ocl, const struct ocl_member *member)
{
    struct s36_writer contents;
    char digits[2 * DUMPED_BYTES + 1];
    bool succeeded = ocl_read_member(ocl, member, &contents);

    for (size_t i = 0; succeeded && i < contents.size; i++) {
        snprintf(digits + 2 * (i % DUMPED_BYTES), 3, "%02X", contents.bytes[i]);
        if ((i + 1) % DUMPED_BYTES == 0 || i + 1 == contents.size)
            s36_list(&ocl->job, "%06lX  %s", (unsigned long)(i - i % DUMPED_BYTES), digits);
    }
    free(contents.bytes);
    return succeeded;
}

static bool list_member(struct ocl *ocl, const struct selection *selection,
                        const struct ocl_member *member)
{
    struct text text;

    s36_list(&ocl->job, "%s MEMBER %s OF %s", ocl_member_type_name(member->type), member->name,
             selection->from.title);
    if (member->type >= OCL_SUBROUTINE)
        return dump_member(ocl, member);
    if (!ocl_read_text_member(ocl, member, &text))
        return false;
    for (size_t i = 0; i < text.count; i++)
        s36_list(&ocl->job, "%s", text.lines[i].characters);
    text_free(&text);
    return true;
}

/* A member of the same name is replaced only if the statement says so. */
static bool put_member(struct ocl *ocl, const struct selection *selection,
                       const struct ocl_member *member, const struct s36_writer *contents)
{
    const char *new_name = ocl_value(selection->operands, "NEWNAME");
    const char *name = new_name[0] ? new_name : member->name;
    struct ocl_member old;

    if (!ocl_is_among(ocl_value(selection->operands, "RETAIN"), "R REPLACE") &&
        ocl_find_member(ocl, &selection->to, name, member->type, NULL, &old))
        return s36_fail(&ocl->job, "%s has a member %s already; RETAIN-R, or REPLACE, replaces it",
                        selection->to.title, name);
    return ocl_write_member(ocl, &selection->to, name, member->type, member->extension, contents);
}

static bool copy_member(struct ocl *ocl, const struct selection *selection,
                        const struct ocl_member *member)
{
    struct s36_writer contents;
    bool succeeded =
        ocl_read_member(ocl, member, &contents) && put_member(ocl, selection, member, &contents);

    free(contents.bytes);
    return succeeded;
}

static bool is_copy_end(const char *line)
{
    return !strncmp(line, "//", 2) && !strncmp(ocl_skip_blanks(line + 2), "CEND", strlen("CEND"));
}

/* The member's lines follow, as they stand, up to CEND. */
static bool copy_from_reader(struct ocl *ocl, const struct selection *selection)
{
    const char *name = ocl_value(selection->operands, "NAME"), *line = NULL;
    struct ocl_member member = {0};
    char *text = NULL;
    size_t size = 0;

    if (!ocl_check_member_name(ocl, name) || !type_wanted(ocl, selection->operands, &member.type))
        return false;
    if (member.type > OCL_PROCEDURE)
        return s36_fail(&ocl->job, "only a source or procedure member can come from the reader");
    s36_copy_string(member.name, sizeof member.name, name);
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return s36_fail_for_storage(&ocl->job);
    bool succeeded;
    while ((succeeded = ocl_raw_line(ocl, &line)) && line && !is_copy_end(line))
        printer_latin1(&(struct printer){.out = out}, line, strlen(line));
    struct s36_writer contents = {.failed = fclose(out)};
    contents.bytes = (uint8_t *)text;
    contents.size = size;
    succeeded = succeeded && (line ? put_member(ocl, selection, &member, &contents)
                                   : s36_fail(&ocl->job, "// CEND is missing"));
    free(text);
    return succeeded;
}

static bool library_called(struct ocl *ocl, const char *name, struct ocl_library *library)
{
    return ocl_library_named(ocl, strcmp(name, "F1") ? name : OCL_SYSTEM_LIBRARY, library);
}

static bool copy(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct selection selection = {.operands = operands, .act = copy_member};
    const char *from = ocl_value(operands, "FROM"), *to = ocl_value(operands, "TO");
    bool prints = !strcmp(to, "PRINT");

    (void)state;
    if (!prints && !library_called(ocl, to, &selection.to))
        return false;
    if (!strcmp(from, "READER") && !prints)
        return copy_from_reader(ocl, &selection);
    if (!library_called(ocl, from, &selection.from))
        return false;
    if (prints)
        selection.act = strcmp(ocl_value(operands, "NAME"), "DIR") ? list_member : list_entry;
    if (selection.act == list_entry)
        s36_list(&ocl->job, "MEMBER    TYPE       BYTES  OF %s", selection.from.title);
    return act_on_members(ocl, &selection);
}

static bool remove_member(struct ocl *ocl, const struct selection *selection,
                          const struct ocl_member *member)
{
    (void)selection;
    return ocl_remove_member(ocl, member);
}

static bool delete_members(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct selection selection = {.operands = operands, .act = remove_member};

    (void)state;
    if (!strcmp(ocl_value(operands, "NAME"), "DIR"))
        return s36_fail(&ocl->job, "a library's directory cannot be removed");
    return library_called(ocl, ocl_value(operands, "LIBRNAME"), &selection.from) &&
           act_on_members(ocl, &selection);
}

bool ocl_maintenance_utility(struct ocl *ocl)
{
    static const struct ocl_utility_statement statements[] = {
        {"ALLOCATE", "LIBRNAME LIBRSIZE DIRSIZE STATUS LOCATION", allocate},
        {"COPY", "FROM TO LIBRARY NAME NEWNAME RETAIN RECL", copy},
        {"DELETE", "LIBRARY NAME LIBRNAME RETAIN", delete_members},
        {NULL, NULL, NULL},
    };
    return ocl_utility_statements(ocl, statements, NULL);
}
