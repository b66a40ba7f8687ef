/* $FBLD, $DELET, $RENAM and $LABEL: the utilities that deal with the disk's catalog. */
#include "lang/ocl/utilities.h"

#include "emu/s36/disk/allocation.h"
#include "emu/s36/disk/catalog.h"
#include "lang/ocl/library.h"

#include <stdlib.h>
#include <string.h>

static bool build_file(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct s36_assignment statement = {0};
    struct s36_layout layout = {0};
    unsigned organization = 0;

    (void)state;
    if (!ocl_required(ocl, operands, "LABEL") || !ocl_required(ocl, operands, "RECL") ||
        !ocl_file_operands(ocl, operands, &statement) ||
        !ocl_choice(ocl, operands, "ATTRIB", "S D I SEQUENTL DIRECT INDEXED", &organization) ||
        !ocl_number(ocl, operands, "RECL", 1, S36_RECORD_MAX, &layout.record_length) ||
        !ocl_number(ocl, operands, "POSITION", 1, S36_RECORD_MAX, &layout.key_position) ||
        !ocl_number(ocl, operands, "LENGTH", 1, S36_KEY_MAX, &layout.key_length))
        return false;
    layout.organization = organization % 3;
    statement.disposition = S36_NEW_FILE;
    struct s36_file *file = s36_allocate_new(&ocl->job, &statement, layout);
    return file && s36_file_close(file, true);
}

bool ocl_build_file_utility(struct ocl *ocl)
{
    static const struct ocl_utility_statement statements[] = {
        {"FILE",
         "LABEL ATTRIB RECORDS BLOCKS RECL RETAIN POSITION LENGTH DFILE DUPKEY LOCATION EXTEND",
         build_file},
        {NULL, NULL, NULL},
    };
    return ocl_utility_statements(ocl, statements, NULL);
}

static bool scratch(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    const char *label = ocl_value(operands, "LABEL");
    unsigned unit;

    (void)state;
    if (!s36_check_label(&ocl->job, label) || !ocl_choice(ocl, operands, "UNIT", "F1", &unit))
        return false;
    if (ocl_is_yes(operands, "LIBR"))
        return ocl_move_library(ocl, label, NULL);
    if (s36_catalog_has(&ocl->job, label))
        return s36_catalog_scratch(&ocl->job, label);
    if (ocl_library_exists(ocl, label))
        return s36_fail(&ocl->job, "%s is a library: to delete it, say DELETE %s,F1,LIBR", label,
                        label);
    return s36_fail(&ocl->job, "there is no file %s on the disk", label);
}

bool ocl_delete_utility(struct ocl *ocl)
{
    static const struct ocl_utility_statement statements[] = {
        {"SCRATCH", "LABEL UNIT LIBR DATE PACK", scratch},
        {"REMOVE", "LABEL UNIT LIBR DATE PACK DATA", scratch},
        {NULL, NULL, NULL},
    };
    return ocl_utility_statements(ocl, statements, NULL);
}

static bool rename_one(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    const char *label = ocl_value(operands, "LABEL"), *new_label = ocl_value(operands, "NEWLABEL");

    (void)state;
    if (!s36_check_label(&ocl->job, label) || !s36_check_label(&ocl->job, new_label))
        return false;
    if (s36_catalog_has(&ocl->job, label))
        return s36_catalog_rename(&ocl->job, label, new_label);
    if (ocl_library_exists(ocl, label))
        return ocl_check_new_library(ocl, new_label) && ocl_move_library(ocl, label, new_label);
    return s36_fail(&ocl->job, "there is no file or library %s on the disk", label);
}

bool ocl_rename_utility(struct ocl *ocl)
{
    static const struct ocl_utility_statement statements[] = {
        {"RENAME", "LABEL NEWLABEL DATE", rename_one},
        {NULL, NULL, NULL},
    };
    return ocl_utility_statements(ocl, statements, NULL);
}

/* A file that cannot be read does not keep the others from being listed. */
static void list_file(struct ocl *ocl, const char *label)
{
    static const char *const organizations[] = {"SEQUENTIAL", "DIRECT", "INDEXED"};
    struct s36_file *file = s36_allocate_old(&ocl->job, label, false);
    char key[24] = "";

    if (!file) {
        s36_list(&ocl->job, "%-8s  %s", label, ocl->job.message);
        return;
    }
    if (file->layout.key_length)
        snprintf(key, sizeof key, "%6u %6u", (unsigned)file->layout.key_position,
                 (unsigned)file->layout.key_length);
    s36_list(&ocl->job, "%-8s  %-10s  %6s  %8lu  %6u  %s", label,
             organizations[file->layout.organization], file->date,
             (unsigned long)file->record_count, (unsigned)file->layout.record_length, key);
    s36_file_close(file, false);
}

static void list_library(struct ocl *ocl, const char *name)
{
    struct ocl_library library;
    struct ocl_members members;
    char mark[S36_TITLE_SIZE];

    snprintf(mark, sizeof mark, "%.20s/" OCL_LIBRARY_MARK, name);
    if (strlen(name) > S36_LABEL_MAX || !ocl_library_exists(ocl, name) || ocl_is_folder(name))
        return;
    s36_copy_string(library.title, sizeof library.title, name);
    ocl_list_members(ocl, &library, &members);
    if (members.count || s36_exists(&ocl->job, mark))
        s36_list(&ocl->job, "%-8s  %-10s  %6s  %8lu", name, "LIBRARY", "",
                 (unsigned long)members.count);
    free(members.all);
}

static int compare_names(const void *first, const void *second)
{
    return strcmp(*(char *const *)first, *(char *const *)second);
}

static bool list_all(struct ocl *ocl, const char *folder, void (*list)(struct ocl *, const char *))
{
    const struct s36_host *host = ocl->job.host;
    struct s36_writer names = {0};
    char **sorted = NULL;
    size_t count = 0;

    host->list(host->context, folder, &names);
    for (size_t at = 0; at < names.size && !names.failed;
         at += strlen((char *)names.bytes + at) + 1) {
        char **name = S36_APPEND(sorted, count);
        if (name)
            *name = (char *)names.bytes + at;
        names.failed = !name;
    }
    if (count)
        qsort(sorted, count, sizeof *sorted, compare_names);
    for (size_t i = 0; i < count; i++)
        list(ocl, sorted[i]);
    free(sorted);
    free(names.bytes);
    return !names.failed || s36_fail_for_storage(&ocl->job);
}

static bool display(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    const char *label = ocl_value(operands, "LABEL");
    bool is_all = !label[0] || !strcmp(label, "ALL"),
         is_file = !is_all && s36_catalog_has(&ocl->job, label);
    unsigned unit;

    (void)state;
    if (!ocl_choice(ocl, operands, "UNIT", "F1", &unit))
        return false;
    if (!is_all && !is_file && !ocl_library_exists(ocl, label))
        return s36_fail(&ocl->job, "there is no file or library %.30s on the disk", label);
    s36_list(&ocl->job, "LABEL     TYPE          DATE   RECORDS  LENGTH  KEY AT LENGTH");
    if (is_all)
        return list_all(ocl, S36_DISK_FAMILY, list_file) && list_all(ocl, "", list_library);
    (is_file ? list_file : list_library)(ocl, label);
    return true;
}

bool ocl_catalog_utility(struct ocl *ocl)
{
    static const struct ocl_utility_statement statements[] = {
        {"DISPLAY", "LABEL UNIT SORT", display},
        {NULL, NULL, NULL},
    };
    return ocl_utility_statements(ocl, statements, NULL);
}
