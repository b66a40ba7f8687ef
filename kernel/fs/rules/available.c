#include "kernel/fs/rules/available.h"

#include "kernel/mm/assign.h"
#include "lib/abi/error.h"

#include <string.h>

/* The table has room for the worst case, in which every other cluster is free. */
uint32_t available_first(uint32_t count)
{
    return CLUSTERS_FIXED + count / (2 * AVAILABLE_SLOTS * CLUSTER_SECTORS);
}

bool available_is_taken(const struct available *available, uint32_t cluster)
{
    return available->taken[cluster / 64] >> cluster % 64 & 1;
}

bool available_start(struct available *available, uint32_t count)
{
    uint32_t first = available_first(count);

    *available = (struct available){assign(count / 8 + 8), count, first, count - first, first};
    return available->taken;
}

void available_stop(struct available *available)
{
    assign_free(available->taken);
    available->taken = NULL;
}

uint32_t available_mark(struct available *available, uint32_t first, uint32_t count, bool is_taken)
{
    uint32_t already = 0;

    for (uint32_t cluster = first; cluster < first + count; cluster++) {
        if (available_is_taken(available, cluster) == is_taken) {
            already++;
            continue;
        }
        available->taken[cluster / 64] ^= 1ULL << cluster % 64;
        available->free_count += is_taken ? -1U : 1;
    }
    if (!is_taken && first < available->lowest_free)
        available->lowest_free = first;
    return already;
}

/* The first cluster at or after `from` that is taken, or free; the pack's end if there is none. */
static uint32_t next_that_is(const struct available *available, uint32_t from, bool is_taken,
                             uint32_t limit)
{
    while (from < limit && available_is_taken(available, from) != is_taken)
        from +=
            from % 64 == 0 && available->taken[from / 64] == (is_taken ? 0 : UINT64_MAX) ? 64 : 1;
    return from < limit ? from : limit;
}

uint32_t available_take(struct available *available, uint32_t count)
{
    uint32_t start = next_that_is(available, available->lowest_free, false, available->count);

    available->lowest_free = start;
    while (count <= available->count - start) {
        uint32_t end = next_that_is(available, start, true, start + count);
        if (end == start + count) {
            available_mark(available, start, count, true);
            return start;
        }
        start = next_that_is(available, end, false, available->count);
    }
    return 0;
}

static uint32_t table_sector(uint32_t index)
{
    return index < CLUSTER_SECTORS ? SECTOR_AVAILABLE + index
                                   : (CLUSTERS_FIXED - 1) * CLUSTER_SECTORS + index;
}

long available_save(const struct available *available, struct clusters *clusters)
{
    uint32_t start = next_that_is(available, available->first, false, available->count);
    uint8_t cluster[CLUSTER_BYTES] = {0};

    for (uint32_t index = 0;; index++) {
        uint8_t *sector = cluster + index % CLUSTER_SECTORS * SECTOR_BYTES;
        for (unsigned slot = 0; slot < AVAILABLE_SLOTS && start < available->count; slot++) {
            uint32_t end = next_that_is(available, start, true, available->count);
            field_set(sector, AVAILABLE_ADDRESS(slot), address_of_sector(start * CLUSTER_SECTORS));
            field_set(sector, AVAILABLE_SIZE(slot), (end - start) * CLUSTER_SECTORS);
            start = next_that_is(available, end, false, available->count);
        }
        bool is_last = start == available->count;
        field_set(sector, FORWARD_LINK, is_last ? 0 : address_of_sector(table_sector(index + 1)));
        field_set(sector, BACK_LINK, index ? address_of_sector(table_sector(index - 1)) : 0);
        field_set(sector, OWN_ADDRESS, address_of_sector(table_sector(index)));
        if (is_last || (index + 1) % CLUSTER_SECTORS == 0) {
            long result = clusters_write(clusters, cluster_of(table_sector(index)), 1, cluster);
            if (result < 0 || is_last)
                return result;
            memset(cluster, 0, sizeof cluster);
        }
    }
}

static long load_sector(void *available, uint32_t sector, const uint8_t *bytes)
{
    (void)sector;
    for (unsigned slot = 0; slot < AVAILABLE_SLOTS; slot++) {
        uint32_t first = cluster_of(sector_of_address(field_get(bytes, AVAILABLE_ADDRESS(slot))));
        uint32_t count = (uint32_t)field_get(bytes, AVAILABLE_SIZE(slot)) / CLUSTER_SECTORS;
        if (count && (!available_holds(available, first, count) ||
                      available_mark(available, first, count, false)))
            return -ERROR_DAMAGED;
    }
    return 0;
}

long available_load(struct available *available, struct clusters *clusters)
{
    struct directory_reader reader = {sector_read, clusters};

    available_mark(available, available->first, available->count - available->first, true);
    return directory_walk(&reader, SECTOR_AVAILABLE, 0, load_sector, available);
}
