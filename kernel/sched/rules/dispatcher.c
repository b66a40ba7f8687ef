#include "kernel/sched/rules/dispatcher.h"

#define URGENT_RANK 4096

static unsigned ready_rank(const struct entry *entry)
{
    return entry_rank(entry) + (entry->is_urgent ? URGENT_RANK : 0);
}

static void insert_active(struct dispatcher *dispatcher, struct entry *entry)
{
    struct link *successor = NULL;

    list_each_reverse (struct entry, other, &dispatcher->active, active_link) {
        if (entry_rank(other) >= entry_rank(entry))
            break;
        successor = &other->active_link;
    }
    list_insert(&dispatcher->active, successor, &entry->active_link);
}

static void insert_ready(struct dispatcher *dispatcher, struct entry *entry, enum ready_queue queue,
                         bool before_equals)
{
    struct list *list =
        &dispatcher->ready[dispatcher->policy->has_three_queues ? queue : READY_QUEUE];
    struct link *successor = NULL;

    list_each (struct entry, other, list, ready_link) {
        if (ready_rank(other) < ready_rank(entry) + before_equals) {
            successor = &other->ready_link;
            break;
        }
    }
    list_insert(list, successor, &entry->ready_link);
}

static bool may_run_on(const struct dispatcher *dispatcher, const struct entry *entry,
                       int processor)
{
    return processor == MASTER || (!entry->is_mcp && !dispatcher->slaves_are_blocked);
}

/* A task in WAYT stays on its queue, and its byte is tested here, at every dispatch. */
static struct entry *best_ready(const struct dispatcher *dispatcher, int processor,
                                enum ready_queue *from)
{
    struct entry *best = NULL;

    for (enum ready_queue queue = 0; queue < READY_QUEUES; queue++) {
        list_each (struct entry, entry, &dispatcher->ready[queue], ready_link) {
            if (entry_is_in_wayt(entry) || !may_run_on(dispatcher, entry, processor))
                continue;
            if (!best || ready_rank(entry) > ready_rank(best)) {
                best = entry;
                *from = queue;
            }
            break;
        }
    }
    return best;
}

/* Under every policy a system job outranks a user's. */
static bool preempts(const struct dispatcher *dispatcher, const struct entry *ready,
                     const struct entry *running)
{
    if (ready->is_urgent != running->is_urgent)
        return ready->is_urgent;
    if (!ready->system_priority != !running->system_priority)
        return ready->system_priority;
    return dispatcher->policy->preempts(ready, running);
}

/* Finds a processor for a ready task: an idle one, or else the one with the weakest task that it
 * pre-empts. */
static void offer(struct dispatcher *dispatcher, const struct entry *entry)
{
    int chosen = NO_PROCESSOR;

    for (int processor = 0; processor < dispatcher->processor_count; processor++) {
        const struct entry *running = dispatcher->running[processor];
        if (dispatcher->reschedule[processor] || !may_run_on(dispatcher, entry, processor))
            continue;
        if (!running) {
            chosen = processor;
            break;
        }
        if (preempts(dispatcher, entry, running) &&
            (chosen == NO_PROCESSOR ||
             ready_rank(running) < ready_rank(dispatcher->running[chosen])))
            chosen = processor;
    }
    if (chosen != NO_PROCESSOR)
        dispatcher->reschedule[chosen] = true;
}

/* A processor that has yet to reschedule will make the offer itself, when it has. */
static void offer_best(struct dispatcher *dispatcher)
{
    enum ready_queue from;

    for (int processor = 0; processor < dispatcher->processor_count; processor++)
        if (dispatcher->reschedule[processor])
            return;
    const struct entry *best = best_ready(dispatcher, MASTER, &from);
    if (best)
        offer(dispatcher, best);
    if (best && best->is_mcp && dispatcher->processor_count > 1 &&
        (best = best_ready(dispatcher, MASTER + 1, &from)))
        offer(dispatcher, best);
}

void dispatcher_admit(struct dispatcher *dispatcher, struct entry *entry)
{
    entry->processor = NO_PROCESSOR;
    dispatcher->policy->rate(entry);
    insert_active(dispatcher, entry);
}

void dispatcher_dismiss(struct entry *entry)
{
    list_remove(&entry->active_link);
}

void dispatcher_ready(struct dispatcher *dispatcher, struct entry *entry, enum ready_queue queue)
{
    entry->slice_is_over = false;
    insert_ready(dispatcher, entry, queue, false);
    offer(dispatcher, entry);
}

void dispatcher_requeue(struct dispatcher *dispatcher, struct entry *entry, enum ready_queue queue)
{
    bool keeps_its_turn = dispatcher->reschedule[entry->processor] && !entry->slice_is_over;

    entry->slice_is_over = false;
    insert_ready(dispatcher, entry, queue, keeps_its_turn && queue == READY_QUEUE);
}

struct entry *dispatcher_pick(struct dispatcher *dispatcher, int processor, enum ready_queue *from)
{
    struct entry *entry = best_ready(dispatcher, processor, from);

    if (dispatcher->running[processor])
        dispatcher->running[processor]->processor = NO_PROCESSOR;
    dispatcher->running[processor] = entry;
    dispatcher->reschedule[processor] = false;
    if (entry) {
        list_remove(&entry->ready_link);
        entry->processor = processor;
    }
    offer_best(dispatcher);
    return entry;
}

void dispatcher_review(struct dispatcher *dispatcher)
{
    for (int processor = 0; processor < dispatcher->processor_count; processor++) {
        struct entry *running = dispatcher->running[processor];
        if (running && !may_run_on(dispatcher, running, processor)) {
            dispatcher->reschedule[processor] = true;
        } else if (running && running->slice_is_over) {
            enum ready_queue from;
            const struct entry *rival = best_ready(dispatcher, processor, &from);
            running->slice_is_over = rival && ready_rank(rival) >= ready_rank(running);
            dispatcher->reschedule[processor] |= running->slice_is_over;
        }
    }
    offer_best(dispatcher);
}

void dispatcher_reorder(struct dispatcher *dispatcher, struct entry *entry)
{
    if (link_is_listed(&entry->ready_link)) {
        list_remove(&entry->ready_link);
        dispatcher_ready(dispatcher, entry, READY_QUEUE);
    }
}

static void follow_priority(struct dispatcher *dispatcher, struct entry *entry, uint8_t from)
{
    if (entry->priority == from)
        return;
    list_remove(&entry->active_link);
    insert_active(dispatcher, entry);
    dispatcher_reorder(dispatcher, entry);
    if (dispatcher->priority_changed)
        dispatcher->priority_changed(entry, from);
}

void dispatcher_notice(struct dispatcher *dispatcher, struct entry *entry, enum happening happening,
                       unsigned units)
{
    uint8_t from = entry->priority;

    entry->stations += (happening == STATION_ATTACHED) - (happening == STATION_RELEASED);
    if (happening == LONG_WAIT_BEGAN || happening == LONG_WAIT_ENDED)
        entry->in_long_wait = happening == LONG_WAIT_BEGAN;
    dispatcher->policy->notice(entry, happening, units);
    follow_priority(dispatcher, entry, from);
}

/* From the bottom up, since a time-out can only lower a task: none is met twice. */
void dispatcher_time_out(struct dispatcher *dispatcher)
{
    list_each_reverse (struct entry, entry, &dispatcher->active, active_link)
        dispatcher_notice(dispatcher, entry, TIMED_OUT, 0);
    dispatcher_review(dispatcher);
}

void dispatcher_rate(struct dispatcher *dispatcher, struct entry *entry)
{
    uint8_t from = entry->priority;

    dispatcher->policy->rate(entry);
    if (entry->in_long_wait)
        dispatcher->policy->notice(entry, LONG_WAIT_BEGAN, 0);
    follow_priority(dispatcher, entry, from);
    dispatcher_review(dispatcher);
}

void dispatcher_set_policy(struct dispatcher *dispatcher, const struct policy *policy)
{
    struct list unrated = {0};

    dispatcher->policy = policy;
    list_each (struct entry, entry, &dispatcher->active, active_link) {
        list_remove(&entry->active_link);
        list_append(&unrated, &entry->active_link);
    }
    list_each (struct entry, entry, &unrated, active_link) {
        list_remove(&entry->active_link);
        insert_active(dispatcher, entry);
        dispatcher_rate(dispatcher, entry);
    }
    /* Only now are the ratings that the queues go by all new. */
    list_each (struct entry, entry, &dispatcher->active, active_link)
        dispatcher_reorder(dispatcher, entry);
}
