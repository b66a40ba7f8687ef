/* The clock page, which every job can read, so that telling the time takes no SVC. */
#pragma once

#include <stdint.h>

#define CLOCK_PAGE_ADDRESS 0x200000UL
#define MICROSECOND 1000ULL
#define MILLISECOND 1000000ULL
#define SECOND 1000000000ULL

struct clock_page {
    uint64_t boot_cycles;
    uint64_t nanoseconds_per_cycle; /* with 32 bits of fraction */
    volatile int64_t boot_time;     /* nanoseconds since 1970, local time; DR and TR move it */
};

static inline uint64_t clock_page_elapsed(const struct clock_page *page)
{
    unsigned __int128 cycles = __builtin_ia32_rdtsc() - page->boot_cycles;
    return (uint64_t)(cycles * page->nanoseconds_per_cycle >> 32);
}
