#include "kernel/fs/rules/clusters.h"

#include "lib/abi/error.h"

#include <string.h>

#define CRC_POLYNOMIAL 0xEDB88320
#define JOURNAL_MARK 0x4C4E524A /* "JRNL" */

/* What follows a sector in its slot. The rest of the slot is zeros. */
struct seal {
    uint32_t sector, crc;
};

/* The first cluster of the journal. `crc` is of the targets and their images together. */
struct journal_head {
    uint32_t mark, count, crc;
    uint32_t targets[TRANSACTION_CLUSTERS];
};

/* CRC-32, four bytes at a step. Sizes are multiples of four. */
static uint32_t crc32(uint32_t crc, const void *bytes, size_t size)
{
    static uint32_t table[4][256];

    for (unsigned i = table[3][255] ? 1024 : 0; i < 1024; i++) {
        uint32_t value = i % 256;
        for (unsigned bit = 0; bit < 8 * (i / 256 + 1); bit++)
            value = value >> 1 ^ (value & 1 ? CRC_POLYNOMIAL : 0);
        table[i / 256][i % 256] = value;
    }
    crc = ~crc;
    for (const uint8_t *at = bytes; size; size -= 4, at += 4) {
        uint32_t word;
        __builtin_memcpy(&word, at, sizeof word);
        crc ^= word;
        crc = table[3][crc & 255] ^ table[2][crc >> 8 & 255] ^ table[1][crc >> 16 & 255] ^
              table[0][crc >> 24];
    }
    return ~crc;
}

static struct seal *seal_of(uint8_t *slot)
{
    return (struct seal *)(slot + SECTOR_BYTES);
}

static uint32_t slot_crc(const uint8_t *slot)
{
    return crc32(0, slot, SECTOR_BYTES + offsetof(struct seal, crc));
}

static void seal_cluster(uint8_t *slots, uint32_t cluster, const uint8_t *bytes)
{
    for (uint32_t i = 0; i < CLUSTER_SECTORS; i++, slots += SLOT_BYTES, bytes += SECTOR_BYTES) {
        memcpy(slots, bytes, SECTOR_BYTES);
        memset(slots + SECTOR_BYTES, 0, SLOT_BYTES - SECTOR_BYTES);
        seal_of(slots)->sector = cluster * CLUSTER_SECTORS + i;
        seal_of(slots)->crc = slot_crc(slots);
    }
}

static bool unseal(uint8_t *slot, uint32_t sector, uint8_t *bytes)
{
    memcpy(bytes, slot, SECTOR_BYTES);
    return seal_of(slot)->sector == sector && seal_of(slot)->crc == slot_crc(slot);
}

static bool unseal_cluster(uint8_t *slots, uint32_t cluster, uint8_t *bytes)
{
    for (uint32_t i = 0; i < CLUSTER_SECTORS; i++)
        if (!unseal(slots + i * SLOT_BYTES, cluster * CLUSTER_SECTORS + i,
                    bytes + i * SECTOR_BYTES))
            return false;
    return true;
}

static long noted(const struct clusters *clusters, long result)
{
    if (result < 0 && clusters->report_error)
        clusters->report_error();
    return result;
}

static long move_slots(struct clusters *clusters, bool is_write, uint32_t first, uint32_t count)
{
    struct disk_piece piece = {clusters->slots, count * CLUSTER_DISK_BYTES};

    if (first >= clusters->count || count > clusters->count - first)
        return -ERROR_DAMAGED;
    return noted(clusters, clusters->disk->transfer(clusters->disk, is_write,
                                                    first * CLUSTER_DISK_BYTES, &piece, 1));
}

static long flush(const struct clusters *clusters)
{
    return noted(clusters, clusters->disk->flush(clusters->disk));
}

static long write_run(struct clusters *clusters, uint32_t first, uint32_t count,
                      const uint8_t *bytes)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *cached = &clusters->cached[(first + i) % CACHE_CLUSTERS];
        if (*cached == first + i + 1)
            *cached = 0;
        seal_cluster(clusters->slots[i], first + i, bytes + i * CLUSTER_BYTES);
    }
    return move_slots(clusters, true, first, count);
}

/* The writes need no flush: the next commit's first one covers them, before the journal changes. */
static long settle(struct clusters *clusters)
{
    long result = 0;

    if (clusters->state == JOURNAL_DOUBTFUL) {
        memset(clusters->slots[0], 0, CLUSTER_DISK_BYTES);
        if ((result = move_slots(clusters, true, CLUSTER_JOURNAL, 1)) >= 0)
            result = flush(clusters);
    } else if (clusters->state == JOURNAL_UNAPPLIED) {
        for (uint32_t i = 0; result >= 0 && i < clusters->target_count; i++)
            result = write_run(clusters, clusters->targets[i], 1, clusters->images[i]);
    }
    if (result >= 0)
        clusters->state = JOURNAL_SETTLED;
    return result;
}

/* A read need wait only for a transaction that has yet to reach that very place. */
static long settle_for_reading(struct clusters *clusters, uint32_t first, uint32_t count)
{
    for (uint32_t i = 0; clusters->state == JOURNAL_UNAPPLIED && i < clusters->target_count; i++)
        if (clusters->targets[i] - first < count)
            return settle(clusters);
    return 0;
}

long clusters_read(struct clusters *clusters, uint32_t first, uint32_t count, void *bytes)
{
    long result = settle_for_reading(clusters, first, count);

    if (result >= 0)
        result = move_slots(clusters, false, first, count);
    for (uint32_t i = 0; result >= 0 && i < count; i++)
        if (!unseal_cluster(clusters->slots[i], first + i, (uint8_t *)bytes + i * CLUSTER_BYTES))
            result = -ERROR_DAMAGED;
    return result;
}

long clusters_write(struct clusters *clusters, uint32_t first, uint32_t count, const void *bytes)
{
    long result = settle(clusters);
    return result < 0 ? result : write_run(clusters, first, count, bytes);
}

long cluster_cached(struct clusters *clusters, uint32_t cluster, const uint8_t **bytes)
{
    size_t place = cluster % CACHE_CLUSTERS;
    long result = settle_for_reading(clusters, cluster, 1);

    *bytes = clusters->cache->bytes[place];
    if (result < 0 || clusters->cached[place] == cluster + 1)
        return result;
    result = clusters_read(clusters, cluster, 1, clusters->cache->bytes[place]);
    clusters->cached[place] = result < 0 ? 0 : cluster + 1;
    return result;
}

long cluster_read_raw(struct clusters *clusters, uint32_t cluster, const uint8_t **slots)
{
    long result = settle_for_reading(clusters, cluster, 1);

    *slots = clusters->slots[0];
    return result < 0 ? result : move_slots(clusters, false, cluster, 1);
}

long sector_read(void *clusters, uint32_t sector, uint8_t bytes[SECTOR_BYTES])
{
    const uint8_t *slots;
    long result = cluster_read_raw(clusters, cluster_of(sector), &slots);

    if (result >= 0 &&
        !unseal((uint8_t *)slots + sector % CLUSTER_SECTORS * SLOT_BYTES, sector, bytes))
        return -ERROR_DAMAGED;
    return result;
}

long journal_begin(struct clusters *clusters)
{
    long result = settle(clusters);

    if (result >= 0)
        clusters->target_count = 0;
    return result;
}

long journal_image(struct clusters *clusters, uint32_t cluster, bool is_new, uint8_t **image)
{
    uint32_t place = 0;
    const uint8_t *old = NULL;

    while (place < clusters->target_count && clusters->targets[place] != cluster)
        place++;
    if (place == TRANSACTION_CLUSTERS)
        return -ERROR_TOO_LARGE;
    *image = clusters->images[place];
    if (place < clusters->target_count)
        return 0;

    long result = is_new ? 0 : cluster_cached(clusters, cluster, &old);
    if (result < 0)
        return result;
    if (old)
        memcpy(*image, old, CLUSTER_BYTES);
    else
        memset(*image, 0, CLUSTER_BYTES);
    clusters->targets[clusters->target_count++] = cluster;
    return 0;
}

static uint32_t transaction_crc(const struct clusters *clusters)
{
    uint32_t crc = crc32(0, clusters->targets, clusters->target_count * sizeof(uint32_t));
    return crc32(crc, clusters->images, clusters->target_count * CLUSTER_BYTES);
}

long journal_commit(struct clusters *clusters)
{
    struct journal_head head = {
        JOURNAL_MARK, clusters->target_count, transaction_crc(clusters), {0}};
    long result = flush(clusters);

    if (result < 0)
        return result;
    memcpy(head.targets, clusters->targets, sizeof head.targets);
    memset(clusters->slots[0], 0, CLUSTER_DISK_BYTES);
    memcpy(clusters->slots[0], &head, sizeof head);
    for (uint32_t i = 0; i < head.count; i++)
        seal_cluster(clusters->slots[i + 1], head.targets[i], clusters->images[i]);
    if ((result = move_slots(clusters, true, CLUSTER_JOURNAL, head.count + 1)) >= 0)
        result = flush(clusters);

    clusters->state = result < 0 ? JOURNAL_DOUBTFUL : JOURNAL_UNAPPLIED;
    if (settle(clusters) < 0 || result < 0)
        return result;
    for (uint32_t i = 0; i < head.count; i++) {
        memcpy(clusters->cache->bytes[head.targets[i] % CACHE_CLUSTERS], clusters->images[i],
               CLUSTER_BYTES);
        clusters->cached[head.targets[i] % CACHE_CLUSTERS] = head.targets[i] + 1;
    }
    return 0;
}

long journal_replay(struct clusters *clusters)
{
    struct journal_head head;
    long result = move_slots(clusters, false, CLUSTER_JOURNAL, RUN_CLUSTERS);

    memcpy(&head, clusters->slots[0], sizeof head);
    if (result < 0 || head.mark != JOURNAL_MARK || head.count > TRANSACTION_CLUSTERS)
        return result;
    memcpy(clusters->targets, head.targets, sizeof head.targets);
    clusters->target_count = head.count;
    for (uint32_t i = 0; i < head.count; i++)
        if (head.targets[i] >= clusters->count ||
            !unseal_cluster(clusters->slots[i + 1], head.targets[i], clusters->images[i]))
            return 0;
    if (transaction_crc(clusters) != head.crc)
        return 0;
    clusters->state = JOURNAL_UNAPPLIED;
    return settle(clusters);
}
