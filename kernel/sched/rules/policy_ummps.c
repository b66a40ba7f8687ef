/* UMMPS: one CPU queue, on which users' jobs take a time slice each in turn, whatever their
 * priorities. The length of the slice is our own. */
#include "kernel/sched/rules/policy.h"

#define SLICE_UNITS 6

static void rate(struct entry *entry)
{
    entry->priority = entry->system_priority;
}

static void notice(struct entry *entry, enum happening happening, unsigned units)
{
    if (happening != RAN)
        return;
    entry->msp_time += units;
    if (entry->msp_time >= SLICE_UNITS) {
        entry->msp_time = 0;
        entry->slice_is_over = true;
    }
}

static bool preempts(const struct entry *ready, const struct entry *running)
{
    (void)ready;
    (void)running;
    return false;
}

const struct policy policy_ummps = {
    .time_out = 200 * MILLISECOND,
    .timer_grain = 1,
    .rate = rate,
    .notice = notice,
    .preempts = preempts,
};
