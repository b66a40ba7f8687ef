/* The clock, and timers. The master serves them all; no processor ticks while it is idle. */
#pragma once

#include "kernel/list.h"
#include "lib/abi/clock.h"

struct timer {
    struct link link;
    uint64_t due;
    void (*expired)(struct timer *timer); /* called in an interrupt */
};

extern struct clock_page *clock_page;

/* Calibrates the clock, and sets it from the battery clock. */
void clock_start(void);

static inline uint64_t clock_now(void)
{
    return clock_page_elapsed(clock_page);
}

/* Seconds since 1970. */
int64_t clock_date(void);
void clock_set_date(int64_t seconds);

void timer_set(struct timer *timer, uint64_t due);

static inline void timer_cancel(struct timer *timer)
{
    list_remove(&timer->link);
}

static inline bool timer_is_set(const struct timer *timer)
{
    return link_is_listed(&timer->link);
}

void timers_expire(void);

/* Sees that this processor is interrupted by `due`, and the master by its first timer too. */
void timers_arm(uint64_t due);
