/* What a dispatching policy is: a way to rate a task, and to rate it again as things happen to it.
 * The dispatcher keeps the lists, in order of the ratings. */
#pragma once

#include "kernel/list.h"
#include "lib/abi/clock.h"
#include "lib/abi/job.h"
#include "lib/abi/system.h"

#define TIMER_UNIT (8192 * MICROSECOND)
#define NO_PROCESSOR (-1)

/* The S/36's charge for one physical operation, in timer units. */
enum io_factor {
    IO_FACTOR_DISK = 3,
    IO_FACTOR_PRINTER = 11
};

/* A task, as the dispatcher sees it. */
struct entry {
    struct link active_link, ready_link;
    int processor;

    uint8_t given_priority;  /* 0 to 15 */
    uint8_t system_priority; /* 240 to 255, or 0 for a user's job */
    uint8_t stations;
    bool is_mcp;
    bool
        is_urgent; /* it is starting, ending or holding a lock: supervisor work, which goes first */
    bool in_long_wait;
    const volatile uint8_t *wayt_byte;
    uint8_t wayt_mask;

    /* The policy's own. */
    uint8_t priority;
    bool slice_is_over; /* it gives way if a task of equal or higher priority is ready */
    uint32_t msp_time;  /* units */
    int32_t r_time;     /* microseconds */
};

enum happening {
    RAN,      /* for some units */
    IO_ENDED, /* costing some units */
    TIMED_OUT,
    LONG_WAIT_BEGAN,
    LONG_WAIT_ENDED,
    STATION_ATTACHED,
    STATION_RELEASED,
};

/* Among equals, the earlier queue is served first. */
enum ready_queue {
    IOC_QUEUE,    /* its I/O is complete */
    M_COMM_QUEUE, /* the supervisor has served its overlapped SVC */
    READY_QUEUE,
    READY_QUEUES
};

struct policy {
    uint64_t time_out;    /* the period of TIMED_OUT */
    uint64_t timer_grain; /* users' timed waits end on a multiple of this */
    bool has_three_queues;
    void (*rate)(struct entry *entry);
    void (*notice)(struct entry *entry, enum happening happening, unsigned units);
    bool (*preempts)(const struct entry *ready, const struct entry *running);
};

extern const struct policy policy_s36, policy_gismo, policy_ummps;

static inline enum priority_group entry_group(const struct entry *entry)
{
    return entry->system_priority ? GROUP_SYSTEM : priority_group_of(entry->given_priority);
}

/* The order of the lists. On equal priority the MCP goes first, then other system jobs. */
static inline unsigned entry_rank(const struct entry *entry)
{
    return entry->priority * 4U + entry->is_mcp + (entry->system_priority > 0);
}
