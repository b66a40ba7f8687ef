/* The waits that a job asks for: WAYT, SLEEP and AWAKE, and the complex wait. */
#include "kernel/io/devices.h"
#include "kernel/job/mcp.h"
#include "kernel/mm/access.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"
#include "lib/abi/wait.h"

/* An event of a complex wait, checked and ready to be tested. */
struct awaited {
    struct event event;
    const volatile uint8_t *byte;
    struct stream *stream;
    struct waiter waiter;
};

long svc_yield(const struct svc_call *call)
{
    (void)call;
    return 0; /* being overlapped, it goes through the dispatcher like any other such SVC */
}

/* WAYT keeps the task on the CPU queue, where every dispatch tests its byte. */
long svc_wayt(const struct svc_call *call)
{
    struct entry *entry = &current_task->entry;
    long result = job_pinned_byte(call->first, &entry->wayt_byte);

    entry->wayt_mask = call->second;
    if (result >= 0 && entry_is_in_wayt(entry) && !current_task->is_ending)
        dispatch_yield(READY_QUEUE);
    entry->wayt_byte = NULL;
    return result;
}

/* SLEEP takes it off the queue, so it costs nothing until its AWAKE. */
long svc_sleep(const struct svc_call *call)
{
    const volatile uint8_t *byte;
    long result = job_pinned_byte(call->first, &byte);

    while (result >= 0 && *byte & call->second)
        result = wait_unless_ending(NULL, JOB_ASLEEP);
    return result;
}

long svc_awake(const struct svc_call *call)
{
    struct task *task = task_find(call->first);

    if (!task)
        return -ERROR_NO_SUCH_JOB;
    if (task->state == JOB_ASLEEP || task->state == JOB_WAITING)
        dispatch_wake(task);
    return 0;
}

static void alarm_rings(struct timer *timer)
{
    task_signal(owner_of(timer, struct task, alarm), SIGNAL_ALARM);
}

long svc_alarm(const struct svc_call *call)
{
    current_task->alarm.expired = alarm_rings;
    timer_cancel(&current_task->alarm);
    if (call->first)
        timer_set(&current_task->alarm, call->first);
    return 0;
}

static long prepare(struct awaited *awaited)
{
    struct wait_queue *queue = NULL;

    switch (awaited->event.kind) {
    case EVENT_TIME:
    case EVENT_SIGNAL:
        break;
    case EVENT_READABLE:
        if (!(awaited->stream = device_hold(awaited->event.value)))
            return -ERROR_HANDLE;
        queue = awaited->stream->readers;
        break;
    case EVENT_JOB_ENDED:
        if (awaited->event.value && !task_find_child(current_task, awaited->event.value, false))
            return -ERROR_NO_SUCH_JOB;
        queue = &current_task->child_ended;
        break;
    case EVENT_BYTE:
        return job_pinned_byte(awaited->event.value, &awaited->byte);
    case EVENT_INTERRUPT:
    case EVENT_COMMUNICATE:
        if (!current_task->entry.is_mcp)
            return -ERROR_PRIVILEGED;
        queue = &mcp_events;
        break;
    default:
        return -ERROR_ARGUMENT;
    }
    awaited->waiter.task = current_task;
    if (queue)
        list_append(&queue->waiters, &awaited->waiter.link);
    return 0;
}

static bool has_happened(const struct awaited *awaited)
{
    const struct event *event = &awaited->event;

    switch (event->kind) {
    case EVENT_TIME:
        return clock_now() >= event->value;
    case EVENT_READABLE:
        return stream_is_readable(awaited->stream);
    case EVENT_JOB_ENDED:
        return task_find_child(current_task, event->value, true);
    case EVENT_BYTE:
        return !(*awaited->byte & event->mask);
    case EVENT_SIGNAL:
        return current_task->page->signals & event->mask;
    case EVENT_INTERRUPT:
        return mcp_has_interrupt();
    default:
        return mcp_has_communicate();
    }
}

static long leftmost(const struct awaited *list, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (has_happened(&list[i]))
            return (long)i;
    return -ERROR_EMPTY;
}

static long wait_for_any(const struct awaited *list, size_t count, bool is_long)
{
    uint64_t grain = task_is_system(current_task) ? 1 : dispatcher.policy->timer_grain;
    uint64_t due = UINT64_MAX;
    long result = leftmost(list, count);

    if (result >= 0)
        return result;
    for (size_t i = 0; i < count; i++) {
        if (list[i].event.kind == EVENT_TIME && list[i].event.value < UINT64_MAX - grain)
            due = MIN(due, ROUND_UP(list[i].event.value, grain));
        is_long |= list[i].stream && list[i].stream->type->kind == STREAM_KEYBOARD;
    }
    if (is_long)
        dispatch_notice(LONG_WAIT_BEGAN, 0);
    while (result == -ERROR_EMPTY && (result = wait_until(NULL, JOB_WAITING, due)) >= 0)
        result = leftmost(list, count);
    if (is_long)
        dispatch_notice(LONG_WAIT_ENDED, 0);
    return result;
}

long svc_wait(const struct svc_call *call)
{
    struct awaited list[WAIT_EVENTS_MAX];
    size_t count = 0;
    long result = 0;

    if (!call->second || call->second > WAIT_EVENTS_MAX || call->third & ~(uint64_t)WAIT_LONG)
        return -ERROR_ARGUMENT;
    for (; result >= 0 && count < call->second; count++) {
        list[count] = (struct awaited){0};
        result = job_fetch(&list[count].event, call->first + count * sizeof(struct event),
                           sizeof(struct event));
        if (result >= 0)
            result = prepare(&list[count]);
    }
    if (result >= 0)
        result = wait_for_any(list, count, call->third & WAIT_LONG);
    for (size_t i = 0; i < count; i++) {
        list_remove(&list[i].waiter.link);
        stream_drop(list[i].stream);
    }
    return result;
}
