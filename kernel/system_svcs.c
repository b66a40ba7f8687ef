/* The SVCs that concern the system as a whole. */
#include "drivers/acpi.h"
#include "drivers/serial.h"
#include "kernel/fs/pack_volume.h"
#include "kernel/io/channels.h"
#include "kernel/job/mcp.h"
#include "kernel/mm/access.h"
#include "kernel/mm/frames.h"
#include "kernel/options.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"

#include <string.h>

#define DATE_LIMIT 4102444800 /* the year 2100 */

long svc_option(const struct svc_call *call)
{
    char name[32];
    long result = job_fetch_string(name, call->first, sizeof name);

    if (result < 0)
        return result;
    const char *value = option(name);
    if (!value)
        return -ERROR_EMPTY;
    size_t length = strlen(value);
    if (call->third)
        result =
            length < call->third ? job_store(call->second, value, length + 1) : -ERROR_TOO_LARGE;
    return result < 0 ? result : (long)length;
}

static void describe_frames(struct storage_status *status)
{
    for (enum frame_kind kind = FRAME_FREE; kind < FRAME_KINDS; kind++)
        status->real += frames_bytes(kind);
    status->free = frames_bytes(FRAME_FREE);
    status->retired = frames_bytes(FRAME_RETIRED);
    status->fixed_nucleus = frames_bytes(FRAME_FIXED_NUCLEUS) + frames_bytes(FRAME_PROGRAM);
    status->assign_free = frames_bytes(FRAME_ASSIGN_FREE);
    status->disk_cache = frames_bytes(FRAME_DISK_CACHE);
    status->job_private = frames_bytes(FRAME_PRIVATE);
}

long svc_system_status(const struct svc_call *call)
{
    struct system_status status = {
        .policy = dispatch_policy(),
        .processor_count = processor_count,
        .slaves_blocked = dispatcher.slaves_are_blocked,
        .interrupt_queue_overflows = mcp_interrupt_overflows(),
    };

    list_each (struct task, task, &job_table, table_link) {
        enum job_state state = task_state(task);
        status.jobs++;
        status.ready_user_jobs +=
            !task_is_system(task) && (state == JOB_RUNNING || state == JOB_READY);
    }
    for (int number = 0; number < processor_count; number++) {
        const struct processor *processor = &processors[number];
        status.processors[number] = (struct processor_status){
            .job = processor->task ? processor->task->number : 0,
            .busy_nanoseconds = processor->busy_nanoseconds,
            .dispatches = processor->dispatches,
        };
    }
    core_describe(&status.storage);
    describe_frames(&status.storage);
    return job_store(call->first, &status, sizeof status);
}

long svc_system_set(const struct svc_call *call)
{
    if (call->first == SET_CORE)
        return core_resize(call->second);
    if (call->first == SET_POLICY && call->second < POLICY_KINDS)
        dispatch_set_policy(call->second);
    else if (call->first == SET_TIME && call->second < DATE_LIMIT)
        clock_set_date((int64_t)call->second);
    else if (call->first == SET_SLAVES_BLOCKED && call->second <= 1)
        dispatcher.slaves_are_blocked = call->second;
    else
        return -ERROR_ARGUMENT;
    dispatcher_review(&dispatcher);
    return 0;
}

long svc_power_off(const struct svc_call *call)
{
    (void)call;
    pack_volume_stop();
    channels_drain();
    serial_write_now("", 0);
    acpi_power_off();
}
