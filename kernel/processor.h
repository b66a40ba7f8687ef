/* The processors, and the one lock that they take to enter the supervisor. The lock is never held
 * across a wait: it passes to the next task along with the processor. */
#pragma once

#include "lib/abi/system.h"

#include <stdatomic.h>
#include <stdbool.h>

struct space;
struct task;

struct processor {
    int number;
    uint32_t apic_id;
    struct task *task;
    uintptr_t idle_stack;
    uint64_t busy_nanoseconds, dispatches;
    uint64_t timer_due; /* 0 when its timer is not set */

    /* Its own top-level page table, whose first entry is the address space of its last job. */
    uint64_t *root;
    const struct space *space;
    bool must_flush;

    /* Read or written without the lock. */
    atomic_bool in_job;
    atomic_bool is_signalled;
    _Atomic uint64_t failed_address;
};

extern struct processor processors[PROCESSORS_MAX];
extern int processor_count;

/* These two hold only under the lock. */
extern struct processor *this_processor;
extern struct task *current_task;

/* Gives this processor its descriptor tables. The master does so before anything else. */
void processor_start(int number);

/* Works without the lock. */
struct processor *processor_self(void);

void supervisor_enter(struct processor *self);
void supervisor_leave(void);

/* Makes another processor enter the supervisor. */
void processor_signal(struct processor *processor);

/* Sets the stack on which this processor will enter the supervisor from ring 3. */
void processor_set_stack(uintptr_t top);
