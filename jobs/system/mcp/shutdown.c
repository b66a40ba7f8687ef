/* SHUTDOWN stops every job, gives each the time that its intercept routine is allowed, and powers
 * off. Meanwhile the outer loop goes on, so that their ends are seen to as usual. */
#include "jobs/system/mcp/mcp.h"

#include "jobs/system/launcher.h"

#define PATIENCE (10 * SECOND)

/* Users' jobs go first, since the system's may have work to finish for them. */
static void stop_jobs(const struct mcp *mcp, uint8_t kind)
{
    for (const struct job_status *job = mcp->table; job < mcp->table + mcp->job_count; job++)
        if ((job->bits & JOB_SYSTEM) == kind && (job->parent == mcp->number || !job->parent))
            svc_control(job->number, CONTROL_STOP, 0);
}

static bool has_jobs(const struct mcp *mcp, uint8_t kind)
{
    for (const struct job_status *job = mcp->table; job < mcp->table + mcp->job_count; job++)
        if ((job->bits & (JOB_SYSTEM | JOB_ESSENTIAL)) == kind && job->parent == mcp->number)
            return true;
    return false;
}

int verb_shutdown(struct mcp *mcp, struct order *order)
{
    order->reply_time = REPLY_NOT_OWED;
    if (mcp->shutdown_deadline)
        return EXIT_NORMAL;
    mcp->shutdown_deadline = clock_monotonic() + PATIENCE;
    mcp_read_table(mcp);
    stop_jobs(mcp, 0);
    return EXIT_NORMAL;
}

static void report_to_launcher(const struct mcp *mcp)
{
    struct system_status status;
    const struct storage_status *storage = &status.storage;

    svc_system_status(&status);
    launcher_tell("counts page_ins=%lu page_outs=%lu segment_ins=%lu segment_outs=%lu swap_ins=%lu "
                  "swap_outs=%lu roll_ins=%lu roll_outs=%lu",
                  storage->page_ins, storage->page_outs, storage->segment_ins,
                  storage->segment_outs, storage->swap_ins, storage->swap_outs, storage->roll_ins,
                  storage->roll_outs);
    launcher_tell("end %d", mcp->has_had_abnormal_end);
}

void mcp_continue_shutdown(struct mcp *mcp)
{
    static bool has_stopped_system_jobs;
    bool is_patient = clock_monotonic() < mcp->shutdown_deadline;

    mcp_read_table(mcp);
    if (is_patient && has_jobs(mcp, 0))
        return;
    if (!has_stopped_system_jobs)
        stop_jobs(mcp, JOB_SYSTEM);
    has_stopped_system_jobs = true;
    if (is_patient && has_jobs(mcp, JOB_SYSTEM))
        return;
    mcp_log(&mcp->error_log, "SHUTDOWN");
    mcp_save_cold_start(mcp);
    mcp_write_logs(mcp);
    report_to_launcher(mcp);
    svc_power_off();
}
