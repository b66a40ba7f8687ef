/* Who gets a processor. The active list holds every task and the ready queues those that could
 * run, each by falling priority, first in first out among equals. Nothing here touches hardware:
 * it sets a processor's reschedule bit, and that processor then asks for its next task. */
#pragma once

#include "kernel/sched/rules/policy.h"

#define MASTER 0

struct dispatcher {
    const struct policy *policy;
    struct list active;
    struct list ready[READY_QUEUES];
    int processor_count;
    struct entry *running[PROCESSORS_MAX];
    bool reschedule[PROCESSORS_MAX];
    bool slaves_are_blocked;
    void (*priority_changed)(struct entry *entry, uint8_t from);
};

/* A task joins the active list in a wait, and leaves it from the processor that it is on. */
void dispatcher_admit(struct dispatcher *dispatcher, struct entry *entry);
void dispatcher_dismiss(struct entry *entry);

/* Ends a task's wait. */
void dispatcher_ready(struct dispatcher *dispatcher, struct entry *entry, enum ready_queue queue);

/* Puts a running task back on a ready queue. One that is being pre-empted keeps its turn. */
void dispatcher_requeue(struct dispatcher *dispatcher, struct entry *entry, enum ready_queue queue);

/* Takes the best ready task for a processor, or NULL. Its last task has been requeued, or waits.
 * `from` is set to the queue that it was on. */
struct entry *dispatcher_pick(struct dispatcher *dispatcher, int processor, enum ready_queue *from);

/* Sets the reschedule bit of each processor whose task should now give way. */
void dispatcher_review(struct dispatcher *dispatcher);

void dispatcher_notice(struct dispatcher *dispatcher, struct entry *entry, enum happening happening,
                       unsigned units);

/* The periodic system time-out. */
void dispatcher_time_out(struct dispatcher *dispatcher);

/* Call these after changing what a task was given, or whether it is urgent. */
void dispatcher_rate(struct dispatcher *dispatcher, struct entry *entry);
void dispatcher_reorder(struct dispatcher *dispatcher, struct entry *entry);

void dispatcher_set_policy(struct dispatcher *dispatcher, const struct policy *policy);

static inline bool entry_is_in_wayt(const struct entry *entry)
{
    return entry->wayt_byte && *entry->wayt_byte & entry->wayt_mask;
}
