/* The MCP's rules for letting jobs begin, over a copy of the job table. */
#pragma once

#include "lib/abi/job.h"

#include <stdbool.h>
#include <stddef.h>

#define MIX_LIMIT_DEFAULT 250
#define MIX_LIMIT_MAX 1000

struct mix_limits {
    uint16_t system;
    uint16_t queues[JOB_QUEUES];
};

struct admission {
    struct mix_limits limits;
    int64_t released_until; /* start times up to this have come */
    bool holds_batch, is_thrashing;
    unsigned running, running_from[JOB_QUEUES];
};

/* Why a scheduled job has not begun. */
enum obstacle {
    NO_OBSTACLE,
    OBSTACLE_HELD,
    OBSTACLE_START_TIME,
    OBSTACLE_MIX_LIMIT,
    OBSTACLE_QUEUE_LIMIT,
    OBSTACLE_LOAD,
    OBSTACLE_THRASHING,
};

/* Counts the jobs that hold a place in the mix. One that has ended keeps its place until the MCP,
 * whose number is `mcp`, has seen to its EOJ. */
void admission_count(struct admission *admission, const struct job_status *table, size_t count,
                     uint32_t mcp);

enum obstacle admission_obstacle(const struct admission *admission, const struct job_status *job);

/* Chooses the next job to begin, and counts it as begun: of those with no obstacle, the one of
 * highest priority, then the oldest. NULL if there is none. */
struct job_status *admission_next(struct admission *admission, struct job_status *table,
                                  size_t count);

/* Whether `job` is the next in its own queue, and another waits behind it. */
bool admission_heads_a_line(const struct job_status *table, size_t count,
                            const struct job_status *job);

/* Seconds from one N-SECOND to the next. */
unsigned n_second_interval(unsigned jobs_running);
