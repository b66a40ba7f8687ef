/* Commands that act on files as wholes. */
#include "jobs/mts/fdub.h"

#include "jobs/mts/files.h"
#include "jobs/mts/rules/permits.h"
#include "lib/text/words.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

static bool has_done(struct session *session, const struct fdname *name, long result,
                     const char *what)
{
    if (result < 0)
        return file_fail(session, name, result);
    say(session, "%s has been %s", name->name, what);
    return true;
}

/* A name on the pack is its family's to give, even where the supervisor would allow it. */
static bool may_make(struct session *session, const struct fdname *name)
{
    size_t length = strlen(session->id);

    if (name->kind == FD_HOST ||
        (!strncasecmp(name->title, session->id, length) && name->title[length] == '/'))
        return true;
    return fail(session, "%s: %s", name->name,
                name->kind == FD_PUBLIC ? "only the ID " PUBLIC_ID " makes public files"
                                        : "a file can be made only under your own ID");
}

/* Files grow as they need, so SIZE= is taken and passed over. */
bool command_create(struct session *session, const struct operands *operands)
{
    struct file_status status;
    struct fdname name;

    for (int i = 1; i < operands->count; i++)
        if (strncasecmp(operands->words[i], "SIZE=", 5) != 0 &&
            !words_equal(operands->words[i], "TYPE=LINE"))
            return fail(session, "%s: only SIZE= and TYPE=LINE may follow the name",
                        operands->words[i]);
    if (!file_name(session, operands->words[0], &name) || !may_make(session, &name))
        return false;
    long file = svc_open(name.title, OPEN_WRITE | OPEN_CREATE | OPEN_EXCLUSIVE);
    if (file >= 0 && name.kind == FD_PUBLIC) {
        status.attributes =
            (struct file_attributes){.owner = PUBLIC_ID, .permits = {{PERMIT_OTHERS, ACCESS_READ}}};
        svc_set_attributes(file, &status.attributes);
    }
    return has_done(session, &name, file < 0 ? file : svc_close(file), "created");
}

/* Only a person is asked, and only about a permanent file. */
static bool is_confirmed(struct session *session, const struct operands *operands,
                         struct fdname *name, const char *what)
{
    struct file_status status;
    struct file_line reply;

    if (operands->count == 2 && !words_equal(operands->words[1], "OK"))
        return fail(session, "%s: only OK may follow the name", operands->words[1]);
    if (!file_name(session, operands->words[0], name))
        return false;
    long result = svc_file_status(name->title, &status);
    if (result < 0 && name->kind != FD_TEMPORARY)
        return fail(session, "%s: %s", name->name, error_text(result));
    if (operands->count == 2 || !session->is_terminal || name->kind == FD_TEMPORARY)
        return true;
    say(session, "%s is to be %s. Please confirm with OK.", name->name, what);
    if (station_read(session, "?", &reply) == IO_DONE &&
        (words_equal(reply.text, "OK") || words_equal(reply.text, "YES")))
        return true;
    return fail(session, "%s is left as it was", name->name);
}

bool command_destroy(struct session *session, const struct operands *operands)
{
    struct fdname name;

    if (!is_confirmed(session, operands, &name, "destroyed"))
        return false;
    long result = svc_remove(name.title);
    return has_done(session, &name,
                    result == -ERROR_NO_SUCH_FILE && name.kind == FD_TEMPORARY ? 0 : result,
                    "destroyed");
}

bool command_empty(struct session *session, const struct operands *operands)
{
    struct fdname name;

    if (!is_confirmed(session, operands, &name, "emptied"))
        return false;
    long file =
        file_lock(session, name.title, OPEN_WRITE | (name.kind == FD_TEMPORARY ? OPEN_CREATE : 0));
    long result = file < 0 ? file : svc_stream_control(file, STREAM_TRUNCATE, 0);
    long closed = svc_close(file);
    return has_done(session, &name, result < 0 ? result : closed, "emptied");
}

bool command_rename(struct session *session, const struct operands *operands)
{
    struct fdname from, to;

    if (operands->count == 3 && !words_equal(operands->words[1], "AS"))
        return fail(session, "the form is $RENAME file [AS] name");
    if (!file_name(session, operands->words[0], &from) ||
        !file_name(session, operands->words[operands->count - 1], &to) || !may_make(session, &to))
        return false;
    long result = svc_rename(from.title, to.title);
    return has_done(session, result == -ERROR_FILE_EXISTS ? &to : &from, result, "renamed");
}

bool command_renumber(struct session *session, const struct operands *operands)
{
    int64_t values[] = {INT32_MIN, INT32_MAX, LINE_ONE, LINE_ONE}; /* first, last, begin, step */
    struct open_file *file;
    struct fdname name;

    if (!file_name(session, operands->words[0], &name) ||
        !(file = file_for_writing(session, &name)))
        return false;
    for (int i = 1; i < operands->count; i++) {
        const char *at = operands->words[i];
        struct line_place place;
        if (!line_place_parse(&at, &place) || *at || place.base == PLACE_CURRENT)
            return fail(session, "%s: not a line number", operands->words[i]);
        values[i - 1] = line_place_number(place, &file->lines, 0);
    }
    const char *problem =
        line_file_renumber(&file->lines, line_file_find(&file->lines, values[0]),
                           line_file_find(&file->lines, values[1] + 1), values[2], values[3]);
    if (problem)
        return fail(session, "%s: %s", name.name, problem);
    file->is_changed = true;
    return files_settle(session) && has_done(session, &name, 0, "renumbered");
}

bool command_permit(struct session *session, const struct operands *operands)
{
    char user[BATCH_ID_MAX + 1] = PERMIT_OTHERS, text[PERMIT_TEXT_SIZE];
    uint32_t access = ACCESS_READ;
    struct file_status status;
    struct fdname name;
    const char *problem =
        operands->count > 1 ? permit_parse_access(operands->words[1], &access) : NULL;

    if (!problem && operands->count > 2 && !words_equal(operands->words[2], "OTHERS"))
        problem = batch_read_id(operands->words[2], user);
    if (problem)
        return fail(session, "%s", problem);
    if (!file_name(session, operands->words[0], &name))
        return false;
    long file = svc_open(name.title, OPEN_READ),
         result = file < 0 ? file : svc_file_status(name.title, &status);
    if (result >= 0 && !strcmp(user, status.attributes.owner))
        problem = "its owner always has unlimited access";
    else if (result >= 0 && !permit_give(&status.attributes, user, access))
        problem = "a file has at most 8 permits";
    else if (result >= 0)
        result = svc_set_attributes(file, &status.attributes);
    long closed = svc_close(file);
    if (problem || result < 0 || (result = closed) < 0)
        return fail(session, "%s: %s", name.name, problem ? problem : error_text(result));
    say(session, "%s is permitted %s to %s", name.name, permit_access_text(access, text),
        strcmp(user, PERMIT_OTHERS) ? user : "OTHERS");
    return true;
}

static int by_name(const void *first, const void *second)
{
    return strcmp(((const struct file_status *)first)->name,
                  ((const struct file_status *)second)->name);
}

static bool show_file(struct session *session, const struct file_status *file)
{
    char changed[24], text[PERMIT_TEXT_SIZE],
        permits[FILE_PERMITS * (PERMIT_TEXT_SIZE + JOB_USER_SIZE + 2)] = "";
    uint32_t access = permit_access_of(&file->attributes, session->id);
    time_t modified = file->modified;

    for (int i = 0; access & ACCESS_PERMIT && i < FILE_PERMITS; i++) {
        const struct permit *permit = &file->attributes.permits[i];
        if (permit->user[0])
            snprintf(permits + strlen(permits), sizeof permits - strlen(permits), " %.11s=%s",
                     strcmp(permit->user, PERMIT_OTHERS) ? permit->user : "OTHERS",
                     permit_access_text(permit->access, text));
    }
    strftime(changed, sizeof changed, "%Y-%m-%d %H:%M", gmtime(&modified));
    return sink_print(session, "%-20s %5lu  %s  %s%s", file->name,
                      (file->length + PAGE_BYTES - 1) / PAGE_BYTES, changed,
                      permit_access_text(access, text), permits);
}

/* Adds the files of a family that match and that the user has some access to. The examples are
 * public files too. */
static size_t find_files(struct session *session, const char *family, const char *pattern,
                         struct file_status **files, size_t count)
{
    bool is_example = strchr(family, '/');
    long directory = svc_directory(family);
    struct file_status file, *grown;
    char name[FDNAME_SIZE];

    while (svc_read(directory, &file, sizeof file) == sizeof file) {
        uint32_t job = session->owner.job;
        const char *known = fdname_of_entry(file.name, &job, name);
        if (is_example) {
            snprintf(name, sizeof name, "*%.200s", file.name);
            words_upper(name);
            known = name;
            file.attributes = (struct file_attributes){.permits = {{PERMIT_OTHERS, ACCESS_READ}}};
        }
        if (!strcmp(family, session->id))
            strlcpy(file.attributes.owner, family, sizeof file.attributes.owner);
        if (!known || file.is_folder || !fdname_matches(pattern, known) ||
            !permit_access_of(&file.attributes, session->id) ||
            !(grown = realloc(*files, (count + 1) * sizeof file)))
            continue;
        memmove(file.name, known, strlen(known) + 1);
        *files = grown;
        grown[count++] = file;
    }
    svc_close(directory);
    return count;
}

bool command_filestatus(struct session *session, const struct operands *operands)
{
    char family[BATCH_ID_MAX + 1], copy[FDNAME_SIZE], *pattern = copy;
    struct file_status *files = NULL;

    strlcpy(copy, operands->count ? operands->words[0] : "?", sizeof copy);
    words_upper(copy);
    strlcpy(family, copy[0] == '*' ? PUBLIC_ID : session->id, sizeof family);
    if (strchr(copy, ':')) {
        const char *problem = batch_read_id(strsep(&pattern, ":"), family);
        if (problem)
            return fail(session, "%s", problem);
    }
    size_t count = find_files(session, family, *pattern ? pattern : "?", &files, 0);
    if (copy[0] == '*')
        count = find_files(session, "EXAMPLES/S370", pattern, &files, count);
    if (!count)
        return operands->count ? fail(session, "%s: no such file", operands->words[0])
                               : sink_print(session, "%s has no files", family);
    qsort(files, count, sizeof *files, by_name);
    bool is_shown =
        sink_print(session, "%-20s %5s  %-16s  %s", "Name", "Pages", "Changed", "Access");
    for (size_t i = 0; is_shown && i < count; i++)
        is_shown = show_file(session, &files[i]);
    free(files);
    return is_shown;
}
