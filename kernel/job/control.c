#include "kernel/job/control.h"

#include "kernel/job/end.h"
#include "kernel/job/mcp.h"
#include "kernel/job/start.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"

#define STATUS_STOPPED 1
#define STATIONS_MAX 8

void task_attention(struct task *task)
{
    if (task->takes_attentions)
        task_signal(task, SIGNAL_ATTENTION);
    else
        task_end(task, END_STOP, STATUS_STOPPED);
}

bool task_may_control(const struct task *controller, const struct task *task)
{
    while (task && task != controller)
        task = task->parent;
    return task || task_is_system(controller);
}

/* A child with an address space of its own is a step of its parent's job, and goes with it. One
 * that shares the space is a task, which the operator controls apart. */
static bool is_step(const struct task *child)
{
    return child->state != JOB_ENDED && !child->is_ending && !task_is_system(child) &&
           !child->is_counted && child->structure != child->parent->structure;
}

/* Visits a job and its steps without recursion, since a chain of them can be long. */
static struct task *next_step(const struct task *job, struct task *task)
{
    struct task *next = list_first(&task->children, struct task, sibling_link);

    for (;;) {
        while (next && !is_step(next))
            next = list_next(&task->children, next, sibling_link);
        if (next || task == job)
            return next;
        next = list_next(&task->parent->children, task, sibling_link);
        task = task->parent;
    }
}

/* The system's resident jobs are never stopped, since nothing could then start them again. */
static long suspend(struct task *task, bool stopped)
{
    if (task->program->definition->bits & JOB_RESIDENT)
        return -ERROR_NOT_PERMITTED;
    if (task->is_stopped == stopped || task->is_ending)
        return -ERROR_JOB_STATE;
    for (struct task *step = task; step; step = next_step(task, step)) {
        step->is_stopped = stopped;
        dispatch_alert(step);
    }
    mcp_interrupt(INTERRUPT_JOB_CHANGED, task->number);
    return 0;
}

static long set_priority(struct task *task, uint64_t priority)
{
    if (priority > PRIORITY_MAX)
        return -ERROR_ARGUMENT;
    if (task_is_system(task))
        return -ERROR_NOT_PERMITTED;
    for (struct task *step = task; step; step = next_step(task, step)) {
        step->entry.given_priority = priority;
        if (step->state != JOB_SCHEDULED)
            dispatcher_rate(&dispatcher, &step->entry);
    }
    return 0;
}

static long change_stations(struct task *task, int64_t change)
{
    if (task->state == JOB_SCHEDULED)
        return -ERROR_JOB_STATE;
    if (change == 1 && task->entry.stations < STATIONS_MAX)
        dispatcher_notice(&dispatcher, &task->entry, STATION_ATTACHED, 0);
    else if (change == -1 && task->entry.stations > 0)
        dispatcher_notice(&dispatcher, &task->entry, STATION_RELEASED, 0);
    else
        return -ERROR_ARGUMENT;
    return 0;
}

static long end(struct task *task, enum control_action action)
{
    if (task->program->definition->bits & JOB_ESSENTIAL)
        return -ERROR_NOT_PERMITTED;
    if (action == CONTROL_ATTENTION)
        task_attention(task);
    else
        task_end(task,
                 action == CONTROL_STOP   ? END_STOP
                 : action == CONTROL_DUMP ? END_DUMP
                                          : END_DS,
                 STATUS_STOPPED);
    return 0;
}

static long control_for_system(struct task *task, uint64_t action)
{
    if (!task_is_system(current_task))
        return -ERROR_PRIVILEGED;
    if (action != CONTROL_BOJ)
        return -ERROR_ARGUMENT;
    if (task->state != JOB_SCHEDULED)
        return -ERROR_JOB_STATE;
    task_begin(task);
    return 0;
}

long svc_control(const struct svc_call *call)
{
    struct task *task = call->first ? task_find(call->first) : current_task;

    if (!task)
        return -ERROR_NO_SUCH_JOB;
    if (!task_may_control(current_task, task))
        return -ERROR_PRIVILEGED;

    switch (call->second) {
    case CONTROL_STOP:
    case CONTROL_DS:
    case CONTROL_DUMP:
    case CONTROL_ATTENTION:
        return end(task, call->second);
    case CONTROL_SUSPEND:
    case CONTROL_RESUME:
        return suspend(task, call->second == CONTROL_SUSPEND);
    case CONTROL_PRIORITY:
        return set_priority(task, call->third);
    case CONTROL_STATION:
        return change_stations(task, (int64_t)call->third);
    case CONTROL_DEBUG:
        task_signal(task, SIGNAL_DEBUG);
        return 0;
    case CONTROL_TAKE_ATTENTIONS:
        task->takes_attentions = call->third;
        return 0;
    default:
        return control_for_system(task, call->second);
    }
}
