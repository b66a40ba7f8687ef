#include "jobs/system/rules/admission.h"

#include <string.h>

static void count_in(struct admission *admission, const struct job_status *job)
{
    admission->running++;
    admission->running_from[job->queue]++;
}

void admission_count(struct admission *admission, const struct job_status *table, size_t count,
                     uint32_t mcp)
{
    admission->running = 0;
    memset(admission->running_from, 0, sizeof admission->running_from);
    for (const struct job_status *job = table; job < table + count; job++)
        if (job->counted && job->state != JOB_SCHEDULED &&
            (job->state != JOB_ENDED || job->parent == mcp))
            count_in(admission, job);
}

enum obstacle admission_obstacle(const struct admission *admission, const struct job_status *job)
{
    if (job->held)
        return OBSTACLE_HELD;
    if (job->start_time > admission->released_until)
        return OBSTACLE_START_TIME;
    if (admission->running >= admission->limits.system)
        return OBSTACLE_MIX_LIMIT;
    if (admission->running_from[job->queue] >= admission->limits.queues[job->queue])
        return OBSTACLE_QUEUE_LIMIT;
    if (job->queue != JOB_QUEUE_BATCH)
        return NO_OBSTACLE;
    return admission->holds_batch    ? OBSTACLE_LOAD
           : admission->is_thrashing ? OBSTACLE_THRASHING
                                     : NO_OBSTACLE;
}

struct job_status *admission_next(struct admission *admission, struct job_status *table,
                                  size_t count)
{
    struct job_status *best = NULL;

    for (struct job_status *job = table; job < table + count; job++)
        if (job->state == JOB_SCHEDULED && (!best || job->priority > best->priority) &&
            admission_obstacle(admission, job) == NO_OBSTACLE)
            best = job;
    if (best) {
        best->state = JOB_READY;
        count_in(admission, best);
    }
    return best;
}

bool admission_heads_a_line(const struct job_status *table, size_t count,
                            const struct job_status *job)
{
    bool is_followed = false;

    for (const struct job_status *other = table; other < table + count; other++) {
        if (other == job || other->state != JOB_SCHEDULED || other->queue != job->queue)
            continue;
        if (other->priority > job->priority || (other->priority == job->priority && other < job))
            return false;
        is_followed = true;
    }
    return is_followed;
}

unsigned n_second_interval(unsigned jobs_running)
{
    return jobs_running < 1 ? 5 : jobs_running > 12 ? 60 : 5 * jobs_running;
}
