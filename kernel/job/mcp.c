/* The interrupt queue has 62 entries, as on the B1000, and overflow loses nothing: an ended job
 * keeps its job table entry until there is room, and any other notice is remembered by its kind. */
#include "kernel/job/mcp.h"

#include "kernel/job/end.h"
#include "kernel/mm/access.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"

struct wait_queue mcp_events;

static struct interrupt_entry interrupt_queue[INTERRUPT_QUEUE_ENTRIES];
static unsigned first_entry, entry_count;
static uint64_t overflows;
static struct list ends_in_overflow;
static struct {
    bool is_pending;
    uint64_t value;
} notices_in_overflow[INTERRUPT_KINDS];

static struct list s_comm_queue; /* by falling priority */

static bool is_full(void)
{
    return entry_count == INTERRUPT_QUEUE_ENTRIES;
}

static struct interrupt_entry *add_entry(enum interrupt_kind kind, uint64_t value)
{
    struct interrupt_entry *entry =
        &interrupt_queue[(first_entry + entry_count++) % INTERRUPT_QUEUE_ENTRIES];

    *entry = (struct interrupt_entry){.kind = kind, .value = value};
    wake_all(&mcp_events);
    return entry;
}

void mcp_interrupt(enum interrupt_kind kind, uint64_t value)
{
    notices_in_overflow[kind].is_pending = is_full();
    notices_in_overflow[kind].value = value;
    if (is_full())
        overflows++;
    else
        add_entry(kind, value);
}

void mcp_job_ended(struct task *task)
{
    if (is_full()) {
        overflows++;
        list_append(&ends_in_overflow, &task->mcp_link);
    } else {
        task_describe(task, &add_entry(INTERRUPT_JOB_ENDED, task->number)->job);
    }
}

static void refill(void)
{
    struct task *task = list_first(&ends_in_overflow, struct task, mcp_link);

    for (enum interrupt_kind kind = 0; kind < INTERRUPT_KINDS; kind++)
        if (notices_in_overflow[kind].is_pending && !is_full())
            mcp_interrupt(kind, notices_in_overflow[kind].value);
    if (task && !is_full()) {
        list_remove(&task->mcp_link);
        mcp_job_ended(task);
        task_free_if_told(task);
    }
}

bool mcp_has_interrupt(void)
{
    return entry_count;
}

uint64_t mcp_interrupt_overflows(void)
{
    return overflows;
}

long svc_fetch_interrupt(const struct svc_call *call)
{
    if (!entry_count)
        return -ERROR_EMPTY;
    long result = job_store(call->first, &interrupt_queue[first_entry], sizeof interrupt_queue[0]);
    if (result < 0)
        return result;
    first_entry = (first_entry + 1) % INTERRUPT_QUEUE_ENTRIES;
    entry_count--;
    refill();
    return 0;
}

void mcp_schedule(struct task *task)
{
    struct link *successor = NULL;

    list_each_reverse (struct task, other, &s_comm_queue, mcp_link) {
        if (other->entry.given_priority >= task->entry.given_priority)
            break;
        successor = &other->mcp_link;
    }
    list_insert(&s_comm_queue, successor, &task->mcp_link);
    wake_all(&mcp_events);
}

void mcp_begins(void)
{
    list_each (struct task, task, &job_table, table_link)
        if (task->message && !link_is_listed(&task->mcp_link))
            mcp_schedule(task);
}

bool mcp_has_communicate(void)
{
    return !list_is_empty(&s_comm_queue);
}

long svc_communicate(const struct svc_call *call)
{
    struct communicate message;
    long result;

    if ((result = job_check(call->first, sizeof message, TOUCH_WRITE)) < 0 ||
        (result = job_fetch(&message, call->first, sizeof message)) < 0)
        return result;
    if (message.verb == COMMUNICATE_SCHEDULE || message.verb >= COMMUNICATE_VERBS ||
        current_task->entry.is_mcp)
        return -ERROR_ARGUMENT;
    message.job = current_task->number;
    message.text[sizeof message.text - 1] = '\0';

    bool is_long = message.verb == COMMUNICATE_ACCEPT || message.verb == COMMUNICATE_OPERATOR;
    current_task->message = &message;
    mcp_schedule(current_task);
    if (is_long)
        dispatch_notice(LONG_WAIT_BEGAN, 0);
    while (result >= 0 && current_task->message)
        result = wait_unless_ending(NULL, JOB_WAITING_MCP);
    if (is_long)
        dispatch_notice(LONG_WAIT_ENDED, 0);
    current_task->message = NULL;
    list_remove(&current_task->mcp_link);
    return result < 0 ? result : job_store(call->first, &message, sizeof message);
}

long svc_fetch_communicate(const struct svc_call *call)
{
    struct task *task = list_first(&s_comm_queue, struct task, mcp_link);

    if (!task)
        return -ERROR_EMPTY;
    struct communicate message = {.verb = COMMUNICATE_SCHEDULE, .job = task->number};
    if (task->message)
        message = *task->message;
    list_remove(&task->mcp_link);
    return job_store(call->first, &message, sizeof message);
}

long svc_reinstate(const struct svc_call *call)
{
    struct communicate reply;
    long result = job_fetch(&reply, call->first, sizeof reply);

    if (result < 0)
        return result;
    struct task *task = task_find(reply.job);
    if (!task)
        return -ERROR_NO_SUCH_JOB;
    if (!task->message || task->message->verb != reply.verb)
        return -ERROR_JOB_STATE;
    *task->message = reply;
    task->message = NULL;
    list_remove(&task->mcp_link);
    dispatch_wake(task);
    return 0;
}
