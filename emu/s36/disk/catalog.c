#include "emu/s36/disk/catalog.h"

#include <stdlib.h>
#include <string.h>

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZ@#$"

bool s36_check_label(struct s36_job *job, const char *label)
{
    return (label[0] && strchr(LETTERS, label[0]) && strlen(label) <= S36_LABEL_MAX &&
            !label[strspn(label, LETTERS "0123456789._")]) ||
           s36_fail(job, "'%.30s' is not a name of up to %d letters and digits", label,
                    S36_LABEL_MAX);
}

static struct s36_label *job_file(const struct s36_job *job, const char *label)
{
    for (size_t i = 0; i < job->job_file_count; i++)
        if (!strcmp(job->job_files[i].name, label))
            return &job->job_files[i];
    return NULL;
}

static void job_file_title(const struct s36_job *job, const char *label, char *title)
{
    snprintf(title, S36_FILE_TITLE_SIZE, S36_WORK_FAMILY "/%u.%.8s", job->host->job_number, label);
}

void s36_catalog_title(const struct s36_job *job, const char *label,
                       char title[S36_FILE_TITLE_SIZE])
{
    if (job_file(job, label))
        job_file_title(job, label, title);
    else
        snprintf(title, S36_FILE_TITLE_SIZE, S36_DISK_FAMILY "/%.8s", label);
}

bool s36_catalog_has(struct s36_job *job, const char *label)
{
    char title[S36_FILE_TITLE_SIZE];

    s36_catalog_title(job, label, title);
    return strlen(label) <= S36_LABEL_MAX && s36_exists(job, title);
}

/* A job of the same number may have left one behind, if it was ended outright. */
bool s36_catalog_make_job_file(struct s36_job *job, const char *label)
{
    char title[S36_FILE_TITLE_SIZE];

    if (job_file(job, label))
        return true;
    struct s36_label *entry = S36_APPEND(job->job_files, job->job_file_count);
    if (!entry)
        return s36_fail_for_storage(job);
    s36_copy_string(entry->name, sizeof entry->name, label);
    job_file_title(job, label, title);
    job->host->remove(job->host->context, title);
    return true;
}

bool s36_catalog_scratch(struct s36_job *job, const char *label)
{
    struct s36_label *entry = job_file(job, label);
    char title[S36_FILE_TITLE_SIZE];

    s36_catalog_title(job, label, title);
    if (entry)
        *entry = job->job_files[--job->job_file_count];
    return job->host->remove(job->host->context, title) || s36_fail_on(job, title);
}

bool s36_catalog_rename(struct s36_job *job, const char *from, const char *to)
{
    char old[S36_FILE_TITLE_SIZE], new[S36_FILE_TITLE_SIZE];

    if (s36_catalog_has(job, to))
        return s36_fail(job, "there is a file %s already", to);
    if (job_file(job, from) && !s36_catalog_make_job_file(job, to))
        return false;
    s36_catalog_title(job, from, old);
    s36_catalog_title(job, to, new);
    if (!job->host->rename(job->host->context, old, new))
        return s36_fail_on(job, old);
    if (job_file(job, from))
        s36_catalog_scratch(job, from);
    return true;
}

void s36_catalog_end_job(struct s36_job *job)
{
    char title[S36_FILE_TITLE_SIZE];

    for (; job->job_file_count; job->job_file_count--) {
        job_file_title(job, job->job_files[job->job_file_count - 1].name, title);
        job->host->remove(job->host->context, title);
    }
    free(job->job_files);
    job->job_files = NULL;
}
