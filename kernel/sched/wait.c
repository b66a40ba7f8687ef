#include "kernel/sched/wait.h"

#include "kernel/sched/dispatch.h"

void wait_on(struct wait_queue *queue, enum job_state state)
{
    struct waiter waiter = {.task = current_task};

    if (queue)
        list_append(&queue->waiters, &waiter.link);
    dispatch_wait(state);
    list_remove(&waiter.link);
}

long wait_unless_ending(struct wait_queue *queue, enum job_state state)
{
    if (current_task->is_ending)
        return -ERROR_INTERRUPTED;
    wait_on(queue, state);
    return 0;
}

static void wait_is_over(struct timer *timer)
{
    dispatch_wake(owner_of(timer, struct task, wait_timer));
}

long wait_until(struct wait_queue *queue, enum job_state state, uint64_t due)
{
    struct timer *timer = &current_task->wait_timer;

    timer->expired = wait_is_over;
    if (due != UINT64_MAX)
        timer_set(timer, due);
    long result = wait_unless_ending(queue, state);
    timer_cancel(timer);
    return result;
}

void wake_all(struct wait_queue *queue)
{
    list_each (struct waiter, waiter, &queue->waiters, link)
        dispatch_wake(waiter->task);
}

/* Start-up, which has no task, has no rival either. */
void lock_take(struct lock *lock)
{
    if (!current_task)
        return;
    if (!lock->holder) {
        lock->holder = current_task;
        current_task->locks_held++;
        return;
    }
    struct waiter waiter = {.task = current_task};
    list_append(&lock->queue.waiters, &waiter.link);
    while (lock->holder != current_task)
        dispatch_wait(JOB_WAITING_IO);
}

/* The lock passes straight to the first in line. */
void lock_give(struct lock *lock)
{
    struct waiter *next = list_first(&lock->queue.waiters, struct waiter, link);

    if (!current_task)
        return;
    current_task->locks_held--;
    lock->holder = next ? next->task : NULL;
    if (next) {
        list_remove(&next->link);
        next->task->locks_held++;
        dispatch_wake(next->task);
    }
}
