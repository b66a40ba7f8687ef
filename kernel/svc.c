/* The SVC table. Each call has one of the System/36's three classes:
 *
 *   immediate   it is done while the caller stands, and the caller goes on;
 *   overlapped  the caller goes to the back of its queue, so that another task runs meanwhile;
 *   delayed     the caller may wait, and is posted when the work is complete. */
#include "kernel/svc.h"

#include "kernel/sched/dispatch.h"
#include "kernel/trace.h"

enum svc_class {
    IMMEDIATE,
    OVERLAPPED,
    DELAYED
};

enum svc_right {
    ANYONE,
    SYSTEM_JOBS,
    THE_MCP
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

    SVC(AREA, svc_area, OVERLAPPED, ANYONE),
    SVC(RELEASE, svc_release, DELAYED, ANYONE),
    SVC(SHARE, svc_share, OVERLAPPED, ANYONE),

    SVC(COMMUNICATE, svc_communicate, DELAYED, ANYONE),
    SVC(FETCH_COMMUNICATE, svc_fetch_communicate, IMMEDIATE, THE_MCP),
    SVC(REINSTATE, svc_reinstate, IMMEDIATE, THE_MCP),
    SVC(FETCH_INTERRUPT, svc_fetch_interrupt, IMMEDIATE, THE_MCP),

    SVC(OPTION, svc_option, IMMEDIATE, ANYONE),
    SVC(SYSTEM_STATUS, svc_system_status, IMMEDIATE, ANYONE),
    SVC(SYSTEM_SET, svc_system_set, IMMEDIATE, SYSTEM_JOBS),
    SVC(SUPERVISOR_COMMAND, svc_supervisor_command, DELAYED, SYSTEM_JOBS),
    SVC(POWER_OFF, svc_power_off, DELAYED, THE_MCP),
};

void svc_serve(struct trap_frame *frame)
{
    const struct svc *svc = frame->rax < SVC_LIMIT ? &table[frame->rax] : NULL;
    struct svc_call call = {frame->rdi, frame->rsi, frame->rdx, frame->rcx};

    if (!svc || !svc->routine) {
        frame->rax = -ERROR_NO_SUCH_SVC;
        return;
    }
    trace(TRACE_SVC, current_task, svc->description, 0, 0);
    if ((svc->right == SYSTEM_JOBS && !task_is_system(current_task)) ||
        (svc->right == THE_MCP && !current_task->entry.is_mcp)) {
        frame->rax = -ERROR_PRIVILEGED;
        return;
    }
    frame->rax = svc->routine(&call);
    if (svc->class == OVERLAPPED)
        dispatch_yield(M_COMM_QUEUE);
}
