/* Printers and the punch. Each job comes out as a new file in the host folder, whole or not at all.
 */
#include "jobs/hasp/hasp.h"

#include <string.h>
#include <time.h>

#define NAMES_TRIED 10000

static void make_banners(const struct spool_header *header, struct haspling *haspling)
{
    char legend[128], time[32];
    time_t arrived = header->arrived;
    struct tm parts;

    haspling->before[0] = haspling->after[0] = '\0';
    if (header->kind != SPOOL_LISTING)
        return;
    strftime(time, sizeof time, "%Y-%m-%d %H:%M:%S", gmtime_r(&arrived, &parts));
    for (int is_end = 0; is_end <= 1; is_end++) {
        snprintf(legend, sizeof legend, "%s JOB %u  %s  USER %s  %s%s", is_end ? "END" : "START",
                 header->number, header->name, header->user[0] ? header->user : "OPERATOR", time,
                 header->flags & JOB_IS_RERUN ? "  RERUN" : "");
        hasp_banner(is_end ? haspling->after + 1 : haspling->before, header->name, legend);
    }
    strlcat(haspling->before, "\f", sizeof haspling->before);
    haspling->after[0] = '\f';
}

/* Compares the rest of a spool file with all of another, and puts it back where it was. */
static bool has_same_bytes(int spooled, int file)
{
    long start = svc_seek(spooled, 0, SEEK_FROM_HERE), count;
    char ours[4096], theirs[sizeof ours];
    bool is_same;

    do {
        count = svc_read(spooled, ours, sizeof ours);
        is_same = count >= 0 && svc_read(file, theirs, sizeof theirs) == count &&
                  !memcmp(ours, theirs, count);
    } while (is_same && count);
    svc_seek(spooled, start, SEEK_FROM_START);
    return is_same;
}

/* The power may have gone, or a STOP have come, between the printing of a job and its leaving the
 * spool. A listing is known by its banner; cards have none. */
static bool is_own_printing(const struct device *device)
{
    const struct haspling *haspling = &device->haspling;
    char start[BANNER_BYTES + 1] = "";

    if (!device->job->is_recovered)
        return false;
    long file = svc_open(device->title, OPEN_READ);
    svc_read(file, start, strlen(haspling->before));
    bool is_own = haspling->before[0] ? !strcmp(start, haspling->before)
                                      : has_same_bytes(haspling->from, file);
    svc_close(file);
    return is_own;
}

/* A file that is already there is never replaced. With no host folder, the pack serves. */
static long open_output(struct device *device)
{
    const struct spool_header *header = &device->job->header;
    struct file_status status;
    const char *place =
        svc_file_status("HOST", &status) == -ERROR_NO_HOST_FOLDER ? "LISTINGS" : "HOST";
    char copy[16] = "";

    for (unsigned tried = 1; tried < NAMES_TRIED; snprintf(copy, sizeof copy, "-%u", ++tried)) {
        snprintf(device->title, sizeof device->title, "%s/job%04u-%s%s.%s", place, header->number,
                 header->name, copy, header->kind == SPOOL_LISTING ? "lst" : "pch");
        if (svc_file_status(device->title, &status) == -ERROR_NO_SUCH_FILE ||
            is_own_printing(device))
            return svc_open(device->title, OPEN_WRITE | OPEN_REPLACE);
    }
    return -ERROR_FILE_EXISTS;
}

static void finish(struct device *device, long result)
{
    struct spool_job *job = device->job;
    const struct haspling *haspling = &device->haspling;

    if (result < 0 || job->is_cancelled)
        svc_stream_control(haspling->to, STREAM_DISCARD, 0);
    long closed = svc_close(haspling->to);
    svc_close(haspling->from);
    device->job = NULL;
    job->device = NULL;
    if (job->is_cancelled) {
        spool_purge(job);
    } else if (result >= 0 && (result = closed) >= 0) {
        hasp_say("JOB %u %s IS OUT ON %s: %s", job->header.number, job->header.name, device->name,
                 device->title);
        spool_purge(job);
    } else if (haspling->from < 0 || result == -ERROR_DAMAGED) {
        spool_set_flags(job, job->header.flags | JOB_IS_HELD);
        hasp_say("JOB %u %s IS HELD: %s", job->header.number, job->header.name, error_text(result));
    } else {
        device->is_drained = true;
        hasp_say("%s IS DRAINED, AND JOB %u WAITS: %s: %s", device->name, job->header.number,
                 device->title, error_text(result));
    }
}

static void begin(struct device *device, struct spool_job *job)
{
    struct haspling *haspling = &device->haspling;

    device->job = job;
    job->device = device;
    make_banners(&job->header, haspling);
    haspling->from = spool_open(&job->header);
    haspling->to = haspling->from < 0 ? haspling->from : open_output(device);
    if (haspling->to < 0)
        finish(device, haspling->to);
    else
        haspling_give_order(device);
}

static struct spool_job *choose(struct hasp *hasp, enum spool_kind kind)
{
    struct spool_job *oldest = NULL;

    each_job (hasp, job)
        if (job->header.kind == kind && !job->device && !(job->header.flags & JOB_IS_HELD) &&
            (!oldest || job->header.number < oldest->header.number))
            oldest = job;
    return oldest;
}

void output_tend(struct hasp *hasp, struct device *device)
{
    struct spool_job *job;

    if (haspling_has_finished(device))
        finish(device, device->haspling.result);
    while (haspling_is_ready(hasp, device) && (job = choose(hasp, device->kind)))
        begin(device, job);
}
