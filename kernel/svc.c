/* The SVC table. Each call has one of the System/36's three classes:
 *
 *   immediate   it is done while the caller stands, and the caller goes on;
 *   overlapped  the caller goes to the back of its queue, so that another task runs meanwhile;
 *   delayed     the caller may wait, and is posted when the work is complete. */
#include "kernel/svc.h"

#include "kernel/sched/dispatch.h"
#include "kernel/trace.h"

#include <string.h>

enum svc_class {
    IMMEDIATE,
    OVERLAPPED,
    DELAYED
};

enum svc_right {
    ANYONE,
    RELOCATABLE_JOBS,
    SYSTEM_JOBS,
    THE_MCP,
    THE_PDP
};

struct svc {
    svc_routine *routine;
    const char *description;
    enum svc_class class;
    enum svc_right right;
};

#define SVC(name, routine, class, right) [SVC_##name] = {routine, #name " " #class, class, right}

static const struct svc table[SVC_LIMIT] = {
    SVC(EXIT, svc_exit, IMMEDIATE, ANYONE),
    SVC(INTERCEPT, svc_intercept, IMMEDIATE, ANYONE),
    SVC(START, svc_start, OVERLAPPED, ANYONE),
    SVC(COLLECT, svc_collect, DELAYED, ANYONE),
    SVC(TASK, svc_task, OVERLAPPED, ANYONE),
    SVC(CONTROL, svc_control, IMMEDIATE, ANYONE),
    SVC(JOB_STATUS, svc_job_status, IMMEDIATE, ANYONE),
    SVC(JOB_TABLE, svc_job_table, IMMEDIATE, ANYONE),
    SVC(JOB_LIST, svc_job_list, IMMEDIATE, ANYONE),
    SVC(USER, svc_user, IMMEDIATE, ANYONE),
    SVC(JOB_DECK, svc_job_deck, IMMEDIATE, ANYONE),

    SVC(YIELD, svc_yield, OVERLAPPED, ANYONE),
    SVC(WAYT, svc_wayt, DELAYED, ANYONE),
    SVC(SLEEP, svc_sleep, DELAYED, ANYONE),
    SVC(AWAKE, svc_awake, IMMEDIATE, ANYONE),
    SVC(WAIT, svc_wait, DELAYED, ANYONE),
    SVC(ALARM, svc_alarm, IMMEDIATE, ANYONE),

    SVC(OPEN, svc_open, DELAYED, ANYONE),
    SVC(CLOSE, svc_close, DELAYED, ANYONE),
    SVC(READ, svc_read, DELAYED, ANYONE),
    SVC(WRITE, svc_write, DELAYED, ANYONE),
    SVC(SEEK, svc_seek, IMMEDIATE, ANYONE),
    SVC(STREAM_CONTROL, svc_stream_control, DELAYED, ANYONE),
    SVC(DEVICE, svc_device, IMMEDIATE, ANYONE),
    SVC(QUEUE, svc_queue, IMMEDIATE, ANYONE),
    SVC(FILE_STATUS, svc_file_status, DELAYED, ANYONE),
    SVC(DIRECTORY, svc_directory, DELAYED, ANYONE),
    SVC(REMOVE, svc_remove, DELAYED, ANYONE),
    SVC(RENAME, svc_rename, DELAYED, ANYONE),
    SVC(SET_ATTRIBUTES, svc_set_attributes, DELAYED, ANYONE),
    SVC(PACK_INSPECT, svc_pack_inspect, DELAYED, SYSTEM_JOBS),

    SVC(AREA, svc_area, OVERLAPPED, ANYONE),
    SVC(RELEASE, svc_release, DELAYED, ANYONE),
    SVC(SHARE, svc_share, OVERLAPPED, ANYONE),
    SVC(WINDOW, svc_window, OVERLAPPED, RELOCATABLE_JOBS),
    SVC(SEGMENT, svc_segment, DELAYED, RELOCATABLE_JOBS),
    SVC(SEGMENT_PRESENT, svc_segment_present, DELAYED, RELOCATABLE_JOBS),
    SVC(SEGMENT_FREE, svc_segment_free, DELAYED, RELOCATABLE_JOBS),
    SVC(SEGMENTS_MOVED, svc_segments_moved, IMMEDIATE, RELOCATABLE_JOBS),
    SVC(SAFE_POINT, svc_safe_point, DELAYED, RELOCATABLE_JOBS),
    SVC(REGION, svc_region, DELAYED, RELOCATABLE_JOBS),
    SVC(ROLL_OUT, svc_roll_out, DELAYED, SYSTEM_JOBS),

    SVC(PDP_FETCH, svc_pdp_fetch, DELAYED, THE_PDP),
    SVC(PDP_TRANSFER, svc_pdp_transfer, DELAYED, THE_PDP),

    SVC(COMMUNICATE, svc_communicate, DELAYED, ANYONE),
    SVC(FETCH_COMMUNICATE, svc_fetch_communicate, IMMEDIATE, THE_MCP),
    SVC(REINSTATE, svc_reinstate, IMMEDIATE, THE_MCP),
    SVC(FETCH_INTERRUPT, svc_fetch_interrupt, IMMEDIATE, THE_MCP),

    SVC(OPTION, svc_option, IMMEDIATE, ANYONE),
    SVC(SYSTEM_STATUS, svc_system_status, IMMEDIATE, ANYONE),
    SVC(SYSTEM_SET, svc_system_set, IMMEDIATE, SYSTEM_JOBS),
    SVC(SUPERVISOR_COMMAND, svc_supervisor_command, DELAYED, SYSTEM_JOBS),
    SVC(TRACE_WRITE, svc_trace_write, DELAYED, SYSTEM_JOBS),
    SVC(POWER_OFF, svc_power_off, DELAYED, THE_MCP),
};

static long check_right(enum svc_right right)
{
    const struct task *task = current_task;

    switch (right) {
    case ANYONE:
        return 0;
    case RELOCATABLE_JOBS:
        return task_is_relocatable(task) ? 0 : -ERROR_NOT_RELOCATABLE;
    case SYSTEM_JOBS:
        return task_is_system(task) ? 0 : -ERROR_PRIVILEGED;
    default:
        return strcmp(task->program->definition->name, right == THE_MCP ? "MCP" : "PDP") != 0
                   ? -ERROR_PRIVILEGED
                   : 0;
    }
}

void svc_serve(struct trap_frame *frame)
{
    const struct svc *svc = frame->rax < SVC_LIMIT ? &table[frame->rax] : NULL;
    struct svc_call call = {frame->rdi, frame->rsi, frame->rdx, frame->rcx};

    if (!svc || !svc->routine) {
        frame->rax = -ERROR_NO_SUCH_SVC;
        return;
    }
    trace(TRACE_SVC, current_task, svc->description, 0, 0);
    if ((frame->rax = check_right(svc->right)))
        return;
    frame->rax = svc->routine(&call);
    if (svc->class == OVERLAPPED)
        dispatch_yield(M_COMM_QUEUE);
}
