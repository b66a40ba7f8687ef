/* Free space. While the pack is in use it is kept in memory, a bit to a cluster. The available
 * table on disk is written at shutdown, and after a power cut it is rebuilt from the files'
 * headers. */
#pragma once

#include "kernel/fs/rules/clusters.h"

struct available {
    uint64_t *taken;
    uint32_t count, first, free_count;
    uint32_t lowest_free;
};

/* The first cluster that files may have, on a pack of so many. */
uint32_t available_first(uint32_t count);

/* All free, but for the fixed part. False if there is no storage for the map. */
bool available_start(struct available *available, uint32_t count);
void available_stop(struct available *available);

/* The lowest run of that length, or 0. */
uint32_t available_take(struct available *available, uint32_t count);

bool available_is_taken(const struct available *available, uint32_t cluster);

/* Returns how many were so already. The run must lie within the files' part. */
uint32_t available_mark(struct available *available, uint32_t first, uint32_t count, bool is_taken);

static inline bool available_holds(const struct available *available, uint32_t first,
                                   uint32_t count)
{
    return first >= available->first && first < available->count &&
           count <= available->count - first;
}

long available_save(const struct available *available, struct clusters *clusters);
long available_load(struct available *available, struct clusters *clusters);
