/* The B1000's GISMO: the processor goes to the job of highest priority that needs it, at once, and
 * the MCP wins ties. The 0.1 s timer turns over jobs of equal priority and ends timed waits. */
#include "kernel/sched/rules/policy.h"

static void rate(struct entry *entry)
{
    entry->priority = entry->system_priority ? PRIORITY_MAX : entry->given_priority;
}

static void notice(struct entry *entry, enum happening happening, unsigned units)
{
    (void)units;
    if (happening == TIMED_OUT && entry->processor != NO_PROCESSOR)
        entry->slice_is_over = true;
}

static bool preempts(const struct entry *ready, const struct entry *running)
{
    return entry_rank(ready) > entry_rank(running);
}

const struct policy policy_gismo = {
    .time_out = 100 * MILLISECOND,
    .timer_grain = 100 * MILLISECOND,
    .has_three_queues = true,
    .rate = rate,
    .notice = notice,
    .preempts = preempts,
};
