/* The System/36's dispatcher. Priority comes from the group and its work stations. MSP-time shares
 * the processor among equals; R-time, which I/O uses up too, ages a NORMAL task by 4 until it sinks
 * to the level of batch work. A long wait, for a person, restores it. */
#include "kernel/sched/rules/policy.h"

#define STEP 4
#define PREEMPTING_LEAD 32
#define NORMAL_FLOOR 69
#define MSP_TIME_UNITS 13
#define R_TIME_MICROSECONDS 400000

static const uint8_t base_priorities[] = {
    [GROUP_LOW] = 64,
    [GROUP_NORMAL] = 129,
    [GROUP_MEDIUM] = 128,
    [GROUP_HIGH] = 192,
};

static uint8_t original_priority(const struct entry *entry)
{
    return base_priorities[entry_group(entry)] + STEP * entry->stations;
}

static void rate(struct entry *entry)
{
    entry->priority = entry->system_priority ? entry->system_priority : original_priority(entry);
    entry->r_time = R_TIME_MICROSECONDS;
}

static void charge_r_time(struct entry *entry, unsigned units)
{
    int64_t left = entry->r_time - (int64_t)(units * (TIMER_UNIT / MICROSECOND));
    entry->r_time = (int32_t)MAX(left, 0);
}

static void time_out(struct entry *entry)
{
    if (entry->msp_time >= MSP_TIME_UNITS) {
        entry->msp_time = 0;
        entry->slice_is_over = true;
    }
    if (entry->r_time > 0)
        return;
    entry->r_time = R_TIME_MICROSECONDS;
    if (entry_group(entry) == GROUP_NORMAL && entry->priority - STEP >= NORMAL_FLOOR)
        entry->priority -= STEP;
}

static void end_long_wait(struct entry *entry)
{
    enum priority_group group = entry_group(entry);

    if (group != GROUP_NORMAL || entry->priority <= base_priorities[group])
        rate(entry);
}

static void notice(struct entry *entry, enum happening happening, unsigned units)
{
    int step = entry->system_priority ? 0 : STEP;

    switch (happening) {
    case RAN:
        entry->msp_time += units;
        charge_r_time(entry, units);
        break;
    case IO_ENDED:
        charge_r_time(entry, units);
        break;
    case TIMED_OUT:
        time_out(entry);
        break;
    case LONG_WAIT_BEGAN:
    case STATION_RELEASED:
        entry->priority -= step;
        break;
    case STATION_ATTACHED:
        entry->priority += step;
        break;
    case LONG_WAIT_ENDED:
        end_long_wait(entry);
        break;
    }
}

static bool preempts(const struct entry *ready, const struct entry *running)
{
    return ready->priority >= running->priority + PREEMPTING_LEAD;
}

const struct policy policy_s36 = {
    .time_out = 200 * MILLISECOND,
    .timer_grain = 1,
    .rate = rate,
    .notice = notice,
    .preempts = preempts,
};
