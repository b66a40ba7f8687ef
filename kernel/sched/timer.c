#include "kernel/sched/timer.h"

#include "drivers/apic.h"
#include "drivers/rtc.h"
#include "kernel/processor.h"
#include "kernel/sched/rules/dispatcher.h"
#include "lib/abi/storage.h"

/* Jobs can read the whole page, so nothing else shares it. */
static _Alignas(PAGE_BYTES) union {
    struct clock_page clock;
    char bytes[PAGE_BYTES];
} page;

struct clock_page *clock_page = &page.clock;

static struct list timers;

void clock_start(void)
{
    clock_page->boot_cycles = __builtin_ia32_rdtsc();
    clock_page->nanoseconds_per_cycle = apic_calibrate();
    clock_set_date(rtc_seconds_since_1970());
}

int64_t clock_date(void)
{
    return (clock_page->boot_time + (int64_t)clock_now()) / (int64_t)SECOND;
}

void clock_set_date(int64_t seconds)
{
    clock_page->boot_time = seconds * (int64_t)SECOND - (int64_t)clock_now();
}

void timer_set(struct timer *timer, uint64_t due)
{
    struct link *successor = NULL;

    timer_cancel(timer);
    timer->due = due;
    list_each (struct timer, other, &timers, link) {
        if (other->due > due) {
            successor = &other->link;
            break;
        }
    }
    list_insert(&timers, successor, &timer->link);
    if (due < processors[MASTER].timer_due)
        processor_signal(&processors[MASTER]);
}

void timers_expire(void)
{
    uint64_t now = clock_now();

    for (struct timer *timer;
         (timer = list_first(&timers, struct timer, link)) && timer->due <= now;) {
        timer_cancel(timer);
        timer->expired(timer);
    }
}

/* Setting the APIC is dear under emulation, so a timer that will fire early is left to do so. */
void timers_arm(uint64_t due)
{
    const struct timer *first = list_first(&timers, struct timer, link);

    if (this_processor->number == MASTER && first)
        due = MIN(due, first->due);
    if (due == UINT64_MAX || (this_processor->timer_due && this_processor->timer_due <= due))
        return;
    uint64_t now = clock_now();
    this_processor->timer_due = MAX(due, now);
    apic_set_timer(this_processor->timer_due - now);
}
