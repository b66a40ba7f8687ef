/* The state of the system as a whole. */
#pragma once

#include <stdint.h>

#define PROCESSORS_MAX 4
#define CORE_BYTES_MIN 65536

enum policy_kind {
    POLICY_S36,
    POLICY_GISMO,
    POLICY_UMMPS,
    POLICY_KINDS
};

#define POLICY_NAMES                                                                               \
    {                                                                                              \
        "S36", "GISMO", "UMMPS"                                                                    \
    }

struct processor_status {
    uint32_t job; /* 0 when idle */
    uint64_t busy_nanoseconds;
    uint64_t dispatches;
};

/* Sizes are in bytes. */
struct storage_status {
    uint64_t real, free, retired;
    uint64_t fixed_nucleus, assign_free, disk_cache;
    uint64_t job_private;
    uint64_t core, core_pages, core_segments, core_regions;
    uint64_t backing_store, backing_store_used;
    uint64_t page_ins, page_outs, segment_ins, segment_outs, swap_ins, swap_outs;
    uint64_t roll_ins, roll_outs;
};

struct system_status {
    uint32_t policy;
    uint32_t processor_count;
    uint32_t slaves_blocked;
    uint32_t jobs;
    uint32_t ready_user_jobs; /* running, or waiting only for a processor */
    uint64_t interrupt_queue_overflows;
    struct processor_status processors[PROCESSORS_MAX];
    struct storage_status storage;
};

enum system_setting {
    SET_POLICY,
    SET_TIME,           /* seconds since 1970 */
    SET_SLAVES_BLOCKED, /* 1 or 0 */
    SET_CORE, /* bytes: at most what the system started with, and less only while no guest runs */
};
