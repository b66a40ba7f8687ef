/* Carries out the dispatcher's choices: changes tasks, keeps their time, and halts when idle. */
#pragma once

#include "kernel/job/task.h"
#include "kernel/sched/rules/dispatcher.h"

extern struct dispatcher dispatcher;

void dispatch_start(void);
void dispatch_set_policy(enum policy_kind kind);
enum policy_kind dispatch_policy(void);

/* A processor's life after start-up. It holds the supervisor's lock on entry. */
_Noreturn void dispatch_idle(void);

/* Puts a new task on the lists. Its first dispatch calls `subroutine` in supervisor state, and then
 * returns to ring 3 through the task's frame. */
void dispatch_begin(struct task *task, void (*subroutine)(void));

/* Gives up the processor until dispatch_wake. */
void dispatch_wait(enum job_state state);
void dispatch_wake(struct task *task);

/* Makes a task, wherever it is, look at its stop and end marks soon. */
void dispatch_alert(struct task *task);

/* Goes to the back of a ready queue. */
void dispatch_yield(enum ready_queue queue);

/* Lets interrupts and better tasks in, during a long SVC. */
void dispatch_breathe(void);

/* Leaves the processor for good. `bury` is called once the task's stack is no longer in use. */
_Noreturn void dispatch_finish(void (*bury)(struct task *));

void dispatch_notice(enum happening happening, unsigned units);
void dispatch_timer_interrupt(void);
uint64_t dispatch_cpu_time(const struct task *task);

/* The two ways out of the supervisor: to ring 3, and to an interrupted wait in ring 0. */
void dispatch_return_to_job(void);
void dispatch_leave(void);
