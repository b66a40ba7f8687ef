/* STOP is a job whose purpose is to stop another job. */
#include "lib/job/job.h"

#include <stdio.h>

#define PATIENCE (5 * SECOND)

static int stop_one(const struct job *job, uint32_t number, const char *word)
{
    uint64_t deadline = clock_monotonic() + PATIENCE;
    struct job_status status;
    long result = number ? svc_job_status(number, &status) : -ERROR_NO_SUCH_JOB;

    if (result >= 0)
        result = svc_control(number, CONTROL_STOP, 0);
    if (result < 0)
        return job_refuse(job, "%s: %s", word,
                          result == -ERROR_NOT_PERMITTED ? "it is part of the running system"
                                                         : error_text(result));
    while (svc_job_status(number, &status) >= 0 && clock_monotonic() < deadline)
        job_pause(MILLISECOND);
    if (!status.counted && !(status.bits & JOB_RESIDENT))
        printf("%s =%u STOPPED.\n", status.title, number);
    return EXIT_NORMAL;
}

/* The parameter scan has made each mix number binary; any other word is far out of range. */
static int stop_main(const struct job *job)
{
    int status = EXIT_NORMAL;

    if (job->word_count == 1 || job->word_count > JOB_PARAMETERS + 1)
        return job_refuse(job, "give from 1 to %d mix numbers", JOB_PARAMETERS);
    for (int i = 1; i < job->word_count; i++)
        status |= stop_one(job, job->parameters[i - 1], job->words[i]);
    return status;
}

JOB(stop) = {
    .name = "STOP",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .usage = "n...",
    .summary = "End a job",
    .details = "A job that intercepts it has two seconds to tidy up. DS allows none.",
    .header = {.entry = stop_main, .devices = STATION_DEVICES},
};
