#include "kernel/sched/dispatch.h"

#include "kernel/job/end.h"
#include "kernel/options.h"
#include "kernel/trace.h"
#include "lib/text/words.h"

#define FPU_CONTROL_DEFAULT 0x037F
#define SSE_CONTROL_DEFAULT 0x1F80

void switch_stacks(uintptr_t *save, uintptr_t resume);
void trap_return(void);

/* What switch_stacks pops to start a task: it "returns" to `first`, and that to trap_return. */
struct first_switch {
    uint64_t registers[6];
    void (*first)(void);
    void (*then)(void);
};

static const struct policy *const policies[POLICY_KINDS] = {
    [POLICY_S36] = &policy_s36,
    [POLICY_GISMO] = &policy_gismo,
    [POLICY_UMMPS] = &policy_ummps,
};

struct dispatcher dispatcher;

static enum policy_kind policy_kind;
static struct task *departed;
static void (*bury_departed)(struct task *);

static struct task *task_of(struct entry *entry)
{
    return owner_of(entry, struct task, entry);
}

static void trace_priority(struct entry *entry, uint8_t from)
{
    trace(TRACE_PRIORITY, task_of(entry), "%u to %u", from, entry->priority);
}

static void system_time_out(struct timer *timer)
{
    dispatcher_time_out(&dispatcher);
    timer_set(timer, ROUND_UP(clock_now() + 1, dispatcher.policy->time_out));
}

void dispatch_start(void)
{
    static const char *const names[] = POLICY_NAMES;
    static struct timer time_out = {.expired = system_time_out};

    for (enum policy_kind kind = 0; kind < POLICY_KINDS; kind++)
        if (option("policy") && words_equal(option("policy"), names[kind]))
            policy_kind = kind;
    dispatcher.policy = policies[policy_kind];
    dispatcher.priority_changed = trace_priority;
    system_time_out(&time_out);
}

void dispatch_set_policy(enum policy_kind kind)
{
    policy_kind = kind;
    dispatcher_set_policy(&dispatcher, policies[kind]);
}

enum policy_kind dispatch_policy(void)
{
    return policy_kind;
}

uint64_t dispatch_cpu_time(const struct task *task)
{
    return task->cpu_time + (task->state == JOB_RUNNING ? clock_now() - task->charged_until : 0);
}

/* Time is measured exactly, and the policy hears of it in whole units. */
static void charge(struct task *task, uint64_t now)
{
    uint64_t used = now - task->charged_until;
    uint64_t units = (task->cpu_time + used) / TIMER_UNIT - task->cpu_time / TIMER_UNIT;

    task->cpu_time += used;
    task->charged_until = now;
    this_processor->busy_nanoseconds += used;
    if (units)
        dispatcher_notice(&dispatcher, &task->entry, RAN, units);
}

static void take_processor(struct task *task, enum ready_queue from, uint64_t now)
{
    static const char *const patterns[READY_QUEUES][2] = {
        [IOC_QUEUE] = {"priority %u from IOC", "priority %u from IOC, for the supervisor"},
        [M_COMM_QUEUE] = {"priority %u from M_COMM", "priority %u from M_COMM, for the supervisor"},
        [READY_QUEUE] = {"priority %u from READY", "priority %u from READY, for the supervisor"},
    };

    task->state = JOB_RUNNING;
    task->charged_until = now;
    if (task != current_task) {
        this_processor->dispatches++;
        trace(TRACE_DISPATCH, task, patterns[from][task->entry.is_urgent], task->entry.priority, 0);
        processor_set_stack((uintptr_t)(task_frame(task) + 1));
        __asm__ volatile("fxrstor64 %0" : : "m"(task->floating_point));
    }
}

static void after_switch(void)
{
    struct task *task = departed;

    departed = NULL;
    if (task)
        bury_departed(task);
}

/* The current task is already on a ready queue, or waits. */
static void switch_to_best(void)
{
    struct task *previous = current_task;
    uint64_t now = clock_now();
    enum ready_queue from;

    if (previous && previous->state != JOB_ENDED)
        charge(previous, now);
    struct task *next = task_of(dispatcher_pick(&dispatcher, this_processor->number, &from));
    if (previous && next != previous)
        __asm__ volatile("fxsave64 %0" : "=m"(previous->floating_point));
    if (next)
        take_processor(next, from, now);
    else if (previous)
        trace(TRACE_DISPATCH, NULL, "nothing is ready", 0, 0);
    if (next == previous)
        return;

    current_task = this_processor->task = next;
    switch_stacks(previous ? &previous->saved_stack : &this_processor->idle_stack,
                  next ? next->saved_stack : this_processor->idle_stack);
    after_switch();
}

static void first_dispatch(void)
{
    after_switch();
    current_task->subroutine();
    current_task->subroutine = NULL;
    dispatch_return_to_job();
}

void dispatch_begin(struct task *task, void (*subroutine)(void))
{
    struct first_switch *start = (struct first_switch *)task_frame(task) - 1;

    *start = (struct first_switch){.first = first_dispatch, .then = trap_return};
    task->saved_stack = (uintptr_t)start;
    task->subroutine = subroutine;
    task->floating_point.fpu_control = FPU_CONTROL_DEFAULT;
    task->floating_point.sse_control = SSE_CONTROL_DEFAULT;
    task->state = JOB_WAITING;
    dispatcher_admit(&dispatcher, &task->entry);
    dispatch_wake(task);
}

void dispatch_wait(enum job_state state)
{
    current_task->state = state;
    switch_to_best();
}

static void mark_urgency(struct task *task)
{
    task->entry.is_urgent = task->locks_held || task->subroutine || task->is_ending;
}

void dispatch_wake(struct task *task)
{
    if (task->state == JOB_SCHEDULED || task->state == JOB_RUNNING || task->state == JOB_READY ||
        task->state == JOB_ENDED)
        return;
    task->was_held_up = task->state == JOB_WAITING_STORAGE;
    task->woken_on = task->state == JOB_WAITING_IO ? IOC_QUEUE : READY_QUEUE;
    task->state = JOB_READY;
    mark_urgency(task);
    dispatcher_ready(&dispatcher, &task->entry, task->woken_on);
}

void dispatch_alert(struct task *task)
{
    if (task->state == JOB_RUNNING) {
        processor_signal(&processors[task->entry.processor]);
    } else if (task->state != JOB_READY) {
        dispatch_wake(task);
    } else if (task->is_ending) {
        task->entry.wayt_byte = NULL;
        mark_urgency(task);
        dispatcher_reorder(&dispatcher, &task->entry);
    }
}

void dispatch_yield(enum ready_queue queue)
{
    current_task->state = JOB_READY;
    mark_urgency(current_task);
    dispatcher_requeue(&dispatcher, &current_task->entry, queue);
    switch_to_best();
}

void dispatch_finish(void (*bury)(struct task *))
{
    current_task->state = JOB_ENDED;
    dispatcher_dismiss(&current_task->entry);
    departed = current_task;
    bury_departed = bury;
    switch_to_best();
    __builtin_unreachable();
}

void dispatch_notice(enum happening happening, unsigned units)
{
    if (current_task)
        dispatcher_notice(&dispatcher, &current_task->entry, happening, units);
}

void dispatch_timer_interrupt(void)
{
    this_processor->timer_due = 0;
    if (current_task)
        charge(current_task, clock_now());
    if (this_processor->number == MASTER)
        timers_expire();
    dispatcher_review(&dispatcher);
}

static bool must_reschedule(void)
{
    return dispatcher.reschedule[this_processor->number];
}

static void prepare_to_leave(void)
{
    for (int number = 0; number < processor_count; number++)
        if (dispatcher.reschedule[number])
            processor_signal(&processors[number]);
    timers_arm(current_task ? current_task->charged_until + TIMER_UNIT : UINT64_MAX);
}

void dispatch_leave(void)
{
    prepare_to_leave();
    supervisor_leave();
}

void dispatch_breathe(void)
{
    struct processor *self = this_processor;

    if (!current_task)
        return;
    dispatch_leave();
    __asm__ volatile("sti; nop; cli" : : : "memory");
    supervisor_enter(self);
    if (must_reschedule())
        dispatch_yield(READY_QUEUE);
}

void dispatch_idle(void)
{
    struct processor *self = this_processor;

    for (;;) {
        do
            switch_to_best();
        while (must_reschedule());
        dispatch_leave();
        __asm__ volatile("sti; hlt; cli" : : : "memory");
        supervisor_enter(self);
    }
}

void dispatch_return_to_job(void)
{
    struct task *task = current_task;

    for (;;) {
        if (task->is_ending) {
            task_meet_end();
        } else if (task->is_stopped) {
            dispatch_wait(JOB_STOPPED);
        } else if (task->entry.is_urgent) {
            /* It went ahead of its turn, so it now takes its proper place. A wait for storage
             * was none of its choosing, so like a pre-empted task it is still first among equals.
             */
            dispatcher.reschedule[this_processor->number] = task->was_held_up;
            task->was_held_up = false;
            dispatch_yield(task->woken_on);
        } else if (must_reschedule()) {
            dispatch_yield(READY_QUEUE);
        } else {
            break;
        }
    }
    space_enter(task_space(task));
    prepare_to_leave();
    atomic_store_explicit(&this_processor->in_job, true, memory_order_relaxed);
    supervisor_leave();
}
