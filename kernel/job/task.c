#include "kernel/job/task.h"

#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/mm/frames.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"
#include "lib/abi/mcp.h"

#include <string.h>

/* However many jobs users start, the operator's commands still find an entry. */
#define ENTRIES_KEPT_FOR_SYSTEM 24

struct list job_table;

static struct task *by_number[JOB_NUMBER_MAX + 1];
static unsigned entries_in_use;

static uint32_t next_number(void)
{
    static uint32_t last;

    do
        last = last % JOB_NUMBER_MAX + 1;
    while (by_number[last]);
    return last;
}

long task_make(struct program *program, struct task **made)
{
    const struct job_definition *definition = program->definition;
    bool is_system = definition->bits & JOB_SYSTEM;

    if (entries_in_use >= JOB_TABLE_SIZE - (is_system ? 0 : ENTRIES_KEPT_FOR_SYSTEM))
        return -ERROR_JOB_TABLE_FULL;
    struct task *task =
        is_system || frames_are_spare(KERNEL_STACK_BYTES) ? assign(sizeof *task) : NULL;
    if (!task)
        return -ERROR_NO_STORAGE;
    task->stack = frames_assign_unset(KERNEL_STACK_BYTES, FRAME_ASSIGN_FREE);
    task->page = frame_assign(FRAME_PRIVATE);
    if (!task->stack || !task->page) {
        task_free_storage(task);
        assign_free(task);
        return -ERROR_NO_STORAGE;
    }

    task->page->number = task->number = next_number();
    task->program = program;
    if (is_system)
        task->entry.system_priority = MAX(definition->system_priority, 240);
    *task_frame(task) = (struct trap_frame){0};
    by_number[task->number] = task;
    list_append(&job_table, &task->table_link);
    entries_in_use++;
    *made = task;
    return 0;
}

void task_free_storage(struct task *task)
{
    if (task->stack)
        frames_free(task->stack, KERNEL_STACK_BYTES);
    if (task->page)
        frame_free(task->page);
    task->stack = NULL;
    task->page = NULL;
}

void task_free(struct task *task)
{
    list_remove(&task->table_link);
    by_number[task->number] = NULL;
    entries_in_use--;
    assign_free(task);
}

struct task *task_find(uint64_t number)
{
    struct task *task = number <= JOB_NUMBER_MAX ? by_number[number] : NULL;
    return task && task->state != JOB_ENDED ? task : NULL;
}

struct task *task_find_child(const struct task *parent, uint64_t number, bool ended)
{
    list_each (struct task, child, &parent->children, sibling_link)
        if ((!number || child->number == number) && (!ended || child->state == JOB_ENDED))
            return child;
    return NULL;
}

void task_signal(struct task *task, enum job_signal signal)
{
    task->page->signals |= signal;
    if (task->state == JOB_WAITING || task->state == JOB_WAITING_KEYBOARD)
        dispatch_wake(task);
}

bool task_may_use_name(const struct task *task, const char *name)
{
    return task_is_system(task) || strncmp(name, "SYSTEM/", strlen("SYSTEM/")) != 0;
}

/* A stopped job may be part way through an SVC, but it will run no more of its own instructions. */
enum job_state task_state(const struct task *task)
{
    if (task->is_stopped && !task->is_ending && task->state != JOB_SCHEDULED)
        return JOB_STOPPED;
    return task->state == JOB_READY && entry_is_in_wayt(&task->entry) ? JOB_WAYT : task->state;
}

void task_describe(const struct task *task, struct job_status *status)
{
    const struct job_definition *definition = task->program->definition;

    *status = (struct job_status){
        .number = task->number,
        .parent = task->parent ? task->parent->number : 0,
        .may_use_host = task->identity.may_use_host,
        .bits = definition->bits,
        .state = task_state(task),
        .group = entry_group(&task->entry),
        .priority = task->entry.given_priority,
        .memory_priority = task->memory_priority,
        .dispatch_priority = task->entry.priority,
        .queue = task->queue,
        .counted = task->is_counted,
        .held = task->is_stopped && task->state == JOB_SCHEDULED,
        .long_wait = task->entry.in_long_wait,
        .end_cause = task->end_cause,
        .communicate = task->message ? task->message->verb : COMMUNICATE_SCHEDULE,
        .processor = task->entry.processor,
        .exit_status = task->exit_status,
        .time_limit = task->time_limit,
        .start_time = task->start_time,
        .cpu_nanoseconds = dispatch_cpu_time(task),
        .children_nanoseconds = task->children_time,
        .instructions = task->page ? task->page->instructions : task->instructions,
        .waiting_nanoseconds = task->state == JOB_RUNNING ? 0 : clock_now() - task->charged_until,
    };
    if (task->structure) {
        const struct holdings *holdings = &task->structure->holdings;
        status->rolled_out = holdings->is_rolled_out;
        status->page_bytes = holdings->bytes[CORE_PAGES];
        status->segment_bytes = holdings->bytes[CORE_SEGMENTS];
        status->region_bytes = holdings->bytes[CORE_REGIONS];
        status->core_bytes = status->page_bytes + status->segment_bytes + status->region_bytes;
    }
    memcpy(status->name, definition->name, sizeof status->name);
    memcpy(status->machine, definition->machine, sizeof status->machine);
    memcpy(status->title, task->title, sizeof status->title);
    memcpy(status->user, task->identity.user, sizeof status->user);
}

long svc_job_status(const struct svc_call *call)
{
    const struct task *task = call->first ? task_find(call->first) : current_task;
    struct job_status status;

    if (!task)
        return -ERROR_NO_SUCH_JOB;
    task_describe(task, &status);
    return job_store(call->second, &status, sizeof status);
}

static void number_places(struct job_status *table)
{
    static uint16_t index_of[JOB_NUMBER_MAX + 1];
    uint16_t place = 0;

    list_each (struct task, task, &job_table, table_link)
        index_of[task->number] = place++;
    place = 0;
    list_each (struct task, task, &dispatcher.active, entry.active_link)
        table[index_of[task->number]].active_place = ++place;
    place = 0;
    for (enum ready_queue queue = 0; queue < READY_QUEUES; queue++)
        list_each (struct task, task, &dispatcher.ready[queue], entry.ready_link)
            table[index_of[task->number]].ready_place = ++place;
}

/* The table is taken at one instant, since storing it may wait for a page. */
long svc_job_table(const struct svc_call *call)
{
    size_t bytes = entries_in_use * sizeof(struct job_status);
    struct job_status *table = frames_assign_unset(bytes, FRAME_ASSIGN_FREE);
    size_t count = 0;

    if (!table)
        return -ERROR_NO_STORAGE;
    list_each (struct task, task, &job_table, table_link)
        task_describe(task, &table[count++]);
    number_places(table);
    count = MIN(count, call->second);
    long result = job_store(call->first, table, count * sizeof *table);
    frames_free(table, bytes);
    return result < 0 ? result : (long)count;
}

long svc_user(const struct svc_call *call)
{
    struct identity identity = {.may_use_host = call->second & USER_HOST_FOLDER};
    long result = job_fetch_string(identity.user, call->first, sizeof identity.user);

    if (result < 0)
        return result;
    if (call->second & ~(uint64_t)USER_HOST_FOLDER)
        return -ERROR_ARGUMENT;
    if (current_task->identity.is_fixed)
        return -ERROR_PRIVILEGED;
    current_task->identity = identity;
    return 0;
}
