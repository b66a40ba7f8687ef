/* Waiting inside the supervisor. A wait may end early, so every waiter tests its condition again.
 * The supervisor's lock makes the test and the wait one step: no wake-up can fall between. */
#pragma once

#include "kernel/list.h"
#include "lib/abi/job.h"

struct task;

struct wait_queue {
    struct list waiters;
};

struct waiter {
    struct link link;
    struct task *task;
};

/* For waits that are sure to end soon, such as a disk's. */
void wait_on(struct wait_queue *queue, enum job_state state);

/* Returns -ERROR_INTERRUPTED, without waiting, if the task is to end. `queue` may be NULL, for a
 * task that will be woken by name. */
long wait_unless_ending(struct wait_queue *queue, enum job_state state);

/* The same, until a time at the latest. */
long wait_until(struct wait_queue *queue, enum job_state state, uint64_t due);

void wake_all(struct wait_queue *queue);

/* A lock that may be held across waits. Its holder is dispatched ahead of everything, so a job of
 * low priority cannot keep others out of it. */
struct lock {
    struct task *holder;
    struct wait_queue queue;
};

void lock_take(struct lock *lock);
void lock_give(struct lock *lock);
