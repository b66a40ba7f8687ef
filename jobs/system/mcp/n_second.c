/* N-SECOND: the MCP's housekeeping, which comes round less often the busier the system is. */
#include "jobs/system/mcp/mcp.h"

uint64_t mcp_next_n_second(const struct mcp *mcp)
{
    if (mcp->shutdown_deadline)
        return clock_monotonic() + 5 * MILLISECOND;
    if (mcp->is_n_second_forced)
        return 0;
    return mcp->last_n_second + n_second_interval(mcp->admission.running) * SECOND;
}

void mcp_start_residents(void)
{
    struct job_definition definition;
    long active;

    for (size_t index = 0; (active = svc_job_list(index, &definition)) >= 0; index++)
        if ((definition.bits & (JOB_RESIDENT | JOB_ESSENTIAL | JOB_REENTRANT)) == JOB_RESIDENT &&
            !active)
            svc_start(&(struct start_request){.line = definition.name});
}

/* A job answers for its children's time too. Children stand after their parents in the table. */
static uint64_t time_used(const struct mcp *mcp, const struct job_status *job)
{
    uint64_t used = job->cpu_nanoseconds + job->children_nanoseconds;

    for (const struct job_status *child = job + 1; child < mcp->table + mcp->job_count; child++)
        if (child->parent == job->number && child->state != JOB_ENDED)
            used += time_used(mcp, child);
    return used;
}

static void check_limits(struct mcp *mcp, const struct job_status *job)
{
    struct client *client = mcp_client(mcp, job->number);

    if (job->time_limit && time_used(mcp, job) > job->time_limit * SECOND)
        printf("%s =%u EXCEEDED ITS TIME LIMIT OF %u SECONDS.\n", job->title, job->number,
               job->time_limit);
    else if (client && mcp_printed(client) >= PRINTING_BYTES)
        printf("%s =%u EXCEEDED THE PRINT LIMIT OF %ld MB.\n", job->title, job->number,
               PRINTING_BYTES >> 20);
    else
        return;
    if (client)
        client->passed_a_limit = true;
    svc_control(job->number, CONTROL_DS, 0);
}

/* Tasks that share storage are a job and its children, so none of those may have work to do. */
static bool has_waited(const struct mcp *mcp, const struct job_status *job, uint64_t grace)
{
    bool is_waiting = job->state != JOB_RUNNING && job->state != JOB_READY &&
                      job->state != JOB_WAITING_STORAGE && job->waiting_nanoseconds >= grace;

    for (const struct job_status *child = job + 1; child < mcp->table + mcp->job_count; child++)
        if (child->parent == job->number && !has_waited(mcp, child, grace))
            return false;
    return is_waiting;
}

/* Every stopped job, and the lowest of those that have waited through a whole N-SECOND. */
static void roll_out_jobs(const struct mcp *mcp, uint64_t grace)
{
    const struct job_status *lowest = NULL;

    for (const struct job_status *job = mcp->table; job < mcp->table + mcp->job_count; job++) {
        if (!job->core_bytes || job->rolled_out)
            continue;
        if (job->state == JOB_STOPPED)
            svc_roll_out(job->number);
        else if ((!lowest || job->memory_priority < lowest->memory_priority) &&
                 has_waited(mcp, job, grace))
            lowest = job;
    }
    if (lowest)
        svc_roll_out(lowest->number);
}

void mcp_n_second(struct mcp *mcp)
{
    int64_t now = mcp_date();
    uint64_t since_last = clock_monotonic() - mcp->last_n_second;

    if (mcp->shutdown_deadline)
        return;
    mcp->is_n_second_forced = false;
    mcp->last_n_second = clock_monotonic();
    mcp_start_residents();
    mcp_read_table(mcp);
    for (const struct job_status *job = mcp->table; job < mcp->table + mcp->job_count; job++) {
        if (job->state == JOB_SCHEDULED && job->start_time > mcp->admission.released_until &&
            job->start_time <= now)
            mcp_set_change_bit(mcp, CHANGE_SCHEDULED);
        if (job->state != JOB_ENDED)
            check_limits(mcp, job);
    }
    mcp->admission.released_until = now;
    roll_out_jobs(mcp, since_last);
    mcp_save_cold_start(mcp);
    mcp_write_logs(mcp);
    if (mcp->admission.is_thrashing) {
        mcp->admission.is_thrashing = false;
        mcp_set_change_bit(mcp, CHANGE_SCHEDULED);
    }
}
