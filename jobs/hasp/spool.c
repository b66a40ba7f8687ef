/* The spool: a file on the pack for each deck and each listing, and the table of jobs. */
#include "jobs/hasp/hasp.h"

#include "jobs/hasp/rules/command.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define FAMILY "SYSTEM"
#define PREFIX "SPOOL-"
#define SPOOL_TITLE_SIZE 40

static const char *title_of(const struct spool_header *header, char title[SPOOL_TITLE_SIZE])
{
    snprintf(title, SPOOL_TITLE_SIZE, FAMILY "/" PREFIX "%u.%s", header->number,
             header->kind == SPOOL_DECKS ? "IN" : "OUT");
    return title;
}

static long open_file(const struct spool_header *header, enum open_flags flags)
{
    char title[SPOOL_TITLE_SIZE];
    return svc_open(title_of(header, title), flags);
}

struct spool_job *next_job(struct hasp *hasp, struct spool_job *from)
{
    for (; from < hasp->jobs + hasp->job_limit; from++)
        if (from->header.number)
            return from;
    return NULL;
}

long spool_open(const struct spool_header *header)
{
    long file = open_file(header, OPEN_READ);

    if (file >= 0)
        svc_seek(file, sizeof *header, SEEK_FROM_START);
    return file;
}

long spool_create(const struct spool_header *header)
{
    long file = open_file(header, OPEN_WRITE | OPEN_CREATE | OPEN_TRUNCATE);
    long result = file < 0 ? file : svc_write(file, &(struct spool_header){0}, sizeof *header);

    if (result < 0 && file >= 0) {
        svc_close(file);
        spool_remove(header);
    }
    return result < 0 ? result : file;
}

long spool_seal(int file, struct spool_header *header)
{
    header->flags |= JOB_IS_WHOLE;
    svc_seek(file, 0, SEEK_FROM_START);
    long written = svc_write(file, header, sizeof *header);
    long closed = svc_close(file);
    return written < 0 ? written : closed;
}

long spool_set_flags(struct spool_job *job, uint32_t flags)
{
    long file = open_file(&job->header, OPEN_WRITE);

    job->header.flags = flags;
    return file < 0 ? file : spool_seal(file, &job->header);
}

void spool_remove(const struct spool_header *header)
{
    char title[SPOOL_TITLE_SIZE];
    svc_remove(title_of(header, title));
}

void spool_purge(struct spool_job *job)
{
    spool_remove(&job->header);
    *job = (struct spool_job){0};
}

static struct spool_job *free_entry(struct hasp *hasp)
{
    struct spool_job *job = hasp->jobs;

    while (job < hasp->jobs + hasp->job_limit && job->header.number)
        job++;
    if (job == hasp->jobs + SPOOL_JOBS_MAX)
        return NULL;
    hasp->job_limit += job == hasp->jobs + hasp->job_limit;
    return job;
}

static struct spool_job *find(struct hasp *hasp, uint32_t number)
{
    each_job (hasp, job)
        if (job->header.number == number)
            return job;
    return NULL;
}

/* A name goes into the title of a file in the host folder, so it is kept to letters and digits. */
static void tidy_name(struct spool_header *header)
{
    size_t length = 0;

    for (size_t i = 0; i < SPOOL_NAME_SIZE - 1 && header->name[i]; i++)
        if (isalnum((unsigned char)header->name[i]))
            header->name[length++] = (char)toupper((unsigned char)header->name[i]);
    memset(header->name + length, 0, sizeof header->name - length);
    if (!length)
        strlcpy(header->name, "LISTING", sizeof header->name);
    header->user[sizeof header->user - 1] = '\0';
}

long spool_add(struct hasp *hasp, struct spool_header header, const void *bytes, size_t size)
{
    struct spool_job *job = free_entry(hasp);

    if (!job)
        return -ERROR_FULL;
    do
        header.number = hasp->last_number = hasp->last_number % HASP_JOB_NUMBER_MAX + 1;
    while (find(hasp, header.number));
    header.version = SPOOL_VERSION;
    header.arrived = clock_wall() / (int64_t)SECOND;
    tidy_name(&header);

    long file = spool_create(&header);
    if (file < 0)
        return file;
    long result = svc_write(file, bytes, size);
    if (result < 0)
        svc_close(file);
    if (result < 0 || (result = spool_seal(file, &header)) < 0) {
        spool_remove(&header);
        return result;
    }
    *job = (struct spool_job){.header = header};
    return header.number;
}

/* Of a deck and a whole listing with one number, the listing counts: that job has run. */
static void recover(struct hasp *hasp, const char *name)
{
    char title[FILE_NAME_SIZE + sizeof FAMILY], expected[SPOOL_TITLE_SIZE];
    struct spool_header header = {0};

    snprintf(title, sizeof title, FAMILY "/%.64s", name);
    long file = svc_open(title, OPEN_READ);
    long size = file < 0 ? file : svc_read(file, &header, sizeof header);
    svc_close(file);
    if (size >= 0 && !header.version) {
        svc_remove(title);
        return;
    }
    if (size != sizeof header || header.version != SPOOL_VERSION || header.kind > SPOOL_DECKS ||
        !header.number || strcmp(title, title_of(&header, expected)) != 0) {
        hasp_say("%s IS PASSED OVER: %s", title,
                 size < 0 ? error_text(size) : "not a spool file of this version");
        return;
    }
    tidy_name(&header);
    struct spool_job *twin = find(hasp, header.number), *job = twin ? twin : free_entry(hasp);
    if (twin)
        spool_remove(header.kind == SPOOL_DECKS ? &header : &twin->header);
    if (job && !(twin && header.kind == SPOOL_DECKS))
        *job = (struct spool_job){.header = header, .is_recovered = true};
    if (header.number > hasp->last_number)
        hasp->last_number = header.number;
}

static void requeue(struct spool_job *job)
{
    uint32_t flags = (job->header.flags & ~JOB_HAS_BEGUN) | JOB_IS_RERUN;

    if (flags & JOB_FORBIDS_RERUN)
        flags |= JOB_IS_HELD;
    spool_set_flags(job, flags);
    hasp_say("JOB %u %s WAS CUT SHORT, AND %s.", job->header.number, job->header.name,
             flags & JOB_IS_HELD ? "IS HELD" : "WILL BE RERUN");
}

void spool_warm_start(struct hasp *hasp)
{
    static char names[2 * SPOOL_JOBS_MAX][SPOOL_TITLE_SIZE];
    long directory = svc_directory(FAMILY);
    struct file_status file;
    size_t count = 0, jobs = 0;

    while (count < 2 * SPOOL_JOBS_MAX && svc_read(directory, &file, sizeof file) == sizeof file)
        if (!strncmp(file.name, PREFIX, strlen(PREFIX)))
            strlcpy(names[count++], file.name, sizeof names[0]);
    svc_close(directory);
    for (size_t i = 0; i < count; i++)
        recover(hasp, names[i]);
    if (hasp->is_stopping)
        return;
    each_job (hasp, job) {
        jobs++;
        if (job->header.kind == SPOOL_DECKS && job->header.flags & JOB_HAS_BEGUN)
            requeue(job);
    }
    if (jobs)
        hasp_say("WARM START: %lu JOB%s ON THE SPOOL.", jobs, jobs == 1 ? "" : "S");
    hasp->is_in_use = jobs;
}
