#include "emu/s36/disk/allocation.h"

#include "emu/s36/disk/catalog.h"

struct s36_assignment s36_file_statement(const struct s36_job *job, const char *name)
{
    const struct s36_assignment *given = s36_assignment_for(job, name);
    struct s36_assignment usual = {.retain = 'T', .copies = 1};

    s36_copy_string(usual.name, sizeof usual.name, name);
    s36_copy_string(usual.label, sizeof usual.label, name);
    return given ? *given : usual;
}

struct s36_file *s36_allocate_old(struct s36_job *job, const char *label, bool to_change)
{
    char title[S36_FILE_TITLE_SIZE];

    if (!s36_check_label(job, label))
        return NULL;
    if (!s36_catalog_has(job, label)) {
        s36_fail(job, "there is no file %s on the disk", label);
        return NULL;
    }
    s36_catalog_title(job, label, title);
    return s36_file_open(job, title, to_change);
}

/* Plain output to a file that BLDFILE has made keeps what BLDFILE said. */
static bool may_write_over(const struct s36_assignment *statement, const struct s36_file *old,
                           struct s36_layout *layout)
{
    if (statement->disposition == S36_NEW_FILE)
        return s36_fail(old->job, "there is a file %s already", statement->label);
    if (old->record_count && statement->disposition != S36_OLD_FILE)
        return s36_fail(
            old->job,
            "the file %s has records already: DELETE it, or say DISP-OLD to write over it",
            statement->label);
    if (layout->organization == S36_SEQUENTIAL && old->layout.organization == S36_INDEXED &&
        layout->record_length == old->layout.record_length)
        *layout = old->layout;
    layout->allows_duplicates |= old->layout.allows_duplicates;
    layout->is_deletable |= old->layout.is_deletable;
    if (!layout->capacity)
        layout->capacity = old->layout.capacity;
    return true;
}

struct s36_file *s36_allocate_new(struct s36_job *job, const struct s36_assignment *statement,
                                  struct s36_layout layout)
{
    bool is_job_file = statement->retain == 'J' || statement->retain == 'S';
    char title[S36_FILE_TITLE_SIZE];

    if (statement->records)
        layout.capacity = statement->records;
    else if (statement->blocks && layout.record_length)
        layout.capacity = (uint64_t)statement->blocks * S36_BLOCK_BYTES / layout.record_length;
    layout.allows_duplicates |= statement->allows_duplicates;
    layout.is_deletable |= statement->is_deletable;
    if (!s36_check_label(job, statement->label) ||
        (is_job_file && !s36_catalog_make_job_file(job, statement->label)))
        return NULL;

    /* It is held for changing while it is looked at, so that a job that is filling it is waited
     * for. */
    if (s36_catalog_has(job, statement->label)) {
        struct s36_file *old = s36_allocate_old(job, statement->label, true);
        if (!old ||
            (old->layout.organization == S36_DIRECT_FILE &&
             layout.organization == S36_DIRECT_FILE && statement->disposition == S36_ANY_FILE))
            return old;
        bool is_allowed = may_write_over(statement, old, &layout);
        s36_file_close(old, false);
        if (!is_allowed)
            return NULL;
    }
    if (layout.organization == S36_DIRECT_FILE && !layout.capacity)
        layout.capacity = S36_USUAL_DIRECT_RECORDS;
    s36_catalog_title(job, statement->label, title);
    return s36_file_create(job, title, &layout);
}
