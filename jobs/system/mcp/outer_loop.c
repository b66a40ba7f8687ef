/* The MCP's outer loop. Like any other job it sits in a wait, hung on its five events. */
#include "jobs/system/mcp/mcp.h"

#include <string.h>

static void take_interrupt(struct mcp *mcp)
{
    struct interrupt_entry entry;

    if (svc_fetch_interrupt(&entry) < 0)
        return;
    switch (entry.kind) {
    case INTERRUPT_JOB_ENDED:
        mcp_end_of_job(mcp, &entry.job);
        break;
    case INTERRUPT_MACHINE_CHECK:
        printf("MACHINE CHECK: THE FRAME AT %lX IS RETIRED.\n", entry.value);
        break;
    case INTERRUPT_ROLLED_OUT:
        mcp->admission.is_thrashing = false;
        mcp_set_change_bit(mcp, CHANGE_ROLLOUT);
        break;
    case INTERRUPT_THRASHING:
        mcp->admission.is_thrashing = true;
        printf("SYSTEM IS THRASHING: ST A JOB, OR GIVE MORE --core.\n");
        break;
    case INTERRUPT_DISK_ERROR:
        printf("I/O ERROR ON THE %s.\n", entry.value == DISK_PACK ? "PACK" : "BACKING STORE");
        break;
    case INTERRUPT_ATTENTION:
        if (mcp->reply_time != REPLY_NOT_OWED)
            mcp->reply_time = REPLY_NOW;
        break;
    default:
        break;
    }
}

static void take_odt_line(struct mcp *mcp)
{
    struct odt_request request;

    if (svc_read(mcp->requests, &request, sizeof request) != sizeof request)
        return;
    struct order order = {
        .line = request.line,
        .is_launchers = request.is_launchers,
        .reply_time = REPLY_NOW,
    };
    mcp->reply = (struct odt_reply){request.sender, mcp_obey(mcp, &order)};
    mcp->reply_time = order.reply_time;
    mcp->awaited = order.job;
}

static bool all_need_operator(struct mcp *mcp)
{
    for (size_t i = 0; i < mcp->client_count; i++)
        if (!mcp_needs_operator(mcp, mcp->clients[i].job))
            return false;
    return true;
}

static bool is_reply_due(struct mcp *mcp)
{
    if (mcp->reply_time == REPLY_NOW)
        return true;
    if (mcp->reply_time == REPLY_WHEN_ENDED)
        return false; /* its EOJ changes that */
    mcp_read_table(mcp);
    if (mcp->reply_time == REPLY_WHEN_ALL_RUN)
        return all_need_operator(mcp);
    if (mcp->reply_time == REPLY_WHEN_RUN && !mcp_needs_operator(mcp, mcp->awaited))
        return false;

    const struct job_status *job = mcp_job(mcp, mcp->awaited);
    if (job && job->state == JOB_SCHEDULED)
        mcp_show_job(mcp, job);
    return true;
}

/* While the change bit is up a job may be about to begin, so the prompt waits. */
static void reply_if_due(struct mcp *mcp)
{
    if (mcp->reply_time == REPLY_NOT_OWED || !mcp->is_unchanged || !is_reply_due(mcp))
        return;
    struct client *client = mcp_client(mcp, mcp->awaited);
    if (client)
        client->is_quiet = false;
    svc_stream_control(DEVICE_CONSOLE, STREAM_FOREGROUND, 0);
    svc_write(mcp->replies, &mcp->reply, sizeof mcp->reply);
    mcp->reply_time = REPLY_NOT_OWED;
    mcp->awaited = 0;
}

static void get_ready(struct mcp *mcp)
{
    /* It holds both ends of each queue, so that neither closes when the ODT job dies. */
    mcp->requests = svc_queue(ODT_REQUEST_QUEUE, OPEN_READ, ODT_QUEUE_BYTES);
    mcp->replies = svc_queue(ODT_REPLY_QUEUE, OPEN_WRITE, ODT_QUEUE_BYTES);
    svc_queue(ODT_REQUEST_QUEUE, OPEN_WRITE, ODT_QUEUE_BYTES);
    svc_queue(ODT_REPLY_QUEUE, OPEN_READ, ODT_QUEUE_BYTES);

    mcp->load = (struct load_page *)svc_share(LOAD_PAGE_NAME, sizeof *mcp->load);
    mcp->load->batch_limit = BATCH_LIMIT_DEFAULT;
    mcp->load->sign_on_limit = SIGN_ON_LIMIT_DEFAULT;
    mcp->admission.limits.system = MIX_LIMIT_DEFAULT;
    for (int queue = 0; queue < JOB_QUEUES; queue++)
        mcp->admission.limits.queues[queue] = MIX_LIMIT_MAX;
    mcp->last_n_second = clock_monotonic();

    if (!job_option_is("mode", "script"))
        printf("\nGlasshouse. Type HELP for the commands, PD EXAMPLES for things to run, and "
               "SHUTDOWN to leave.\n");
    mcp_start_residents();
}

static int mcp_main(const struct job *job)
{
    static void (*const handlers[MCP_EVENTS])(struct mcp *) = {
        [ON_TIME] = mcp_n_second,           [ON_INTERRUPT] = take_interrupt,
        [ON_ODT_QUEUE] = take_odt_line,     [ON_COMMUNICATE] = mcp_serve_communicate,
        [ON_CHANGE_BIT] = mcp_fire_up_jobs,
    };
    static struct mcp mcp;

    /* Its tables take their frames now, so that a shortage later cannot stop it. */
    memset(&mcp, 0, sizeof mcp);
    mcp.number = job->page->number;
    get_ready(&mcp);
    for (;;) {
        const struct event events[MCP_EVENTS] = {
            [ON_TIME] = {EVENT_TIME, .value = mcp_next_n_second(&mcp)},
            [ON_INTERRUPT] = {EVENT_INTERRUPT, 0, 0},
            [ON_ODT_QUEUE] = {EVENT_READABLE, .value = mcp.requests},
            [ON_COMMUNICATE] = {EVENT_COMMUNICATE, 0, 0},
            [ON_CHANGE_BIT] = {EVENT_BYTE, 1, (uintptr_t)&mcp.is_unchanged},
        };
        long event = svc_wait(events, MCP_EVENTS, 0);
        if (event < 0)
            return EXIT_ABNORMAL;
        mcp.wakeups[event]++;
        handlers[event](&mcp);
        if (mcp.shutdown_deadline)
            mcp_continue_shutdown(&mcp);
        reply_if_due(&mcp);
    }
}

JOB(mcp) = {
    .name = "MCP",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_RESIDENT | JOB_ESSENTIAL,
    .system_priority = 252,
    .summary = "The master control program, which admits users' jobs",
    .header = {.entry = mcp_main, .devices = CONSOLE_DEVICES},
};
