/* The mix, as the MCP sees it and as MX and WY show it. */
#include "jobs/system/mcp/mcp.h"

#include "lib/text/words.h"

void mcp_read_table(struct mcp *mcp)
{
    long count = svc_job_table(mcp->table, JOB_TABLE_SIZE);

    mcp->job_count = count < 0 ? 0 : (size_t)count;
    mcp->admission.holds_batch = mcp->load->holds_batch;
    admission_count(&mcp->admission, mcp->table, mcp->job_count, mcp->number);
}

struct job_status *mcp_job(struct mcp *mcp, uint32_t number)
{
    for (struct job_status *job = mcp->table; job < mcp->table + mcp->job_count; job++)
        if (job->number == number)
            return job->state == JOB_ENDED ? NULL : job;
    return NULL;
}

struct client *mcp_client(struct mcp *mcp, uint32_t number)
{
    for (size_t i = 0; i < mcp->client_count; i++)
        if (mcp->clients[i].job == number)
            return &mcp->clients[i];
    return NULL;
}

static bool is_asking(const struct job_status *job)
{
    return job->state == JOB_WAITING_MCP &&
           (job->communicate == COMMUNICATE_ACCEPT || job->communicate == COMMUNICATE_OPERATOR);
}

/* A job that is running needs the operator if it, or a child, is stopped or has asked for them. */
static bool is_hung(const struct mcp *mcp, const struct job_status *job)
{
    if (job->state == JOB_STOPPED || is_asking(job))
        return true;
    for (const struct job_status *child = job + 1; child < mcp->table + mcp->job_count; child++)
        if (child->parent == job->number && is_hung(mcp, child))
            return true;
    return false;
}

/* A job that is held by a mix limit needs the operator if no job that holds a place can end. */
static bool is_shut_out(const struct mcp *mcp, const struct job_status *job)
{
    const struct admission *admission = &mcp->admission;
    enum obstacle obstacle = admission_obstacle(admission, job);

    if (obstacle == OBSTACLE_LOAD)
        return !mcp->load->batch_limit;
    if (obstacle != OBSTACLE_MIX_LIMIT && obstacle != OBSTACLE_QUEUE_LIMIT)
        return obstacle == OBSTACLE_HELD;
    for (const struct job_status *other = mcp->table; other < mcp->table + mcp->job_count; other++)
        if (other->counted && other->state != JOB_SCHEDULED &&
            (obstacle == OBSTACLE_MIX_LIMIT || other->queue == job->queue) && !is_hung(mcp, other))
            return !admission->limits.system || !admission->limits.queues[job->queue];
    return true;
}

bool mcp_needs_operator(struct mcp *mcp, uint32_t number)
{
    const struct job_status *job = mcp_job(mcp, number);

    return job && (job->state == JOB_SCHEDULED ? is_shut_out(mcp, job) : is_hung(mcp, job));
}

const char *mcp_state_text(const struct mcp *mcp, const struct job_status *job)
{
    static const char *const obstacles[] = {
        [NO_OBSTACLE] = "SCHEDULED",
        [OBSTACLE_HELD] = "SCHEDULED, HELD",
        [OBSTACLE_START_TIME] = "SCHEDULED, WAITING STARTTIME",
        [OBSTACLE_MIX_LIMIT] = "SCHEDULED, HELD BY THE MIX LIMIT",
        [OBSTACLE_QUEUE_LIMIT] = "SCHEDULED, HELD BY ITS QUEUE'S MIX LIMIT",
        [OBSTACLE_LOAD] = "SCHEDULED, HELD BY THE LOAD",
        [OBSTACLE_THRASHING] = "SCHEDULED, HELD WHILE STORAGE IS SHORT",
    };
    static const char *const states[] = {
        [JOB_RUNNING] = "EXECUTING",
        [JOB_READY] = "EXECUTING",
        [JOB_WAYT] = "WAYT",
        [JOB_ASLEEP] = "ASLEEP",
        [JOB_WAITING] = "\"WAIT\" STATUS",
        [JOB_WAITING_IO] = "WAITING I/O",
        [JOB_WAITING_KEYBOARD] = "WAITING KEYBOARD INPUT",
        [JOB_WAITING_STORAGE] = "WAITING OVERLAY",
        [JOB_WAITING_MCP] = "WAITING MCP",
        [JOB_STOPPED] = "STOPPED",
    };

    if (job->state == JOB_SCHEDULED)
        return obstacles[admission_obstacle(&mcp->admission, job)];
    if (is_asking(job))
        return job->communicate == COMMUNICATE_ACCEPT ? "WAITING ACCEPT" : "WAITING OPERATOR";
    return states[job->state];
}

void mcp_show_job(const struct mcp *mcp, const struct job_status *job)
{
    printf("%s =%u PP=%u, MP=%u %s%s\n", job->title, job->number, job->priority,
           job->memory_priority, mcp_state_text(mcp, job), job->rolled_out ? ", ROLLED OUT" : "");
}

int verb_mx(struct mcp *mcp, struct order *order)
{
    uint64_t only = 0;
    unsigned running = 0;

    mcp_read_table(mcp);
    if (order->count > 2)
        return mcp_refuse(order, "give at most one mix number");
    if (order->count == 2 &&
        !(words_number(order->words[1], 10, JOB_NUMBER_MAX, &only) && mcp_job(mcp, only)))
        return mcp_refuse(order, "%s: %s", order->words[1], error_text(ERROR_NO_SUCH_JOB));

    for (const struct job_status *job = mcp->table; job < mcp->table + mcp->job_count; job++) {
        if (job->state == JOB_ENDED)
            continue;
        running += job->state != JOB_SCHEDULED;
        if (!only || job->number == only)
            mcp_show_job(mcp, job);
    }
    printf("%u PROGRAMS RUNNING...END MX/WY.\n", running);
    return EXIT_NORMAL;
}
