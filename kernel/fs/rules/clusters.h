/* The pack as the disk sees it. A sector lies in a 256-byte slot with its number and a CRC, and
 * sixteen slots make a cluster of 4 KB, which is the unit of writing and of allocation. No cluster
 * holds parts of two files, so a torn write cannot touch a neighbour.
 *
 * A cluster that holds nothing of value yet is simply written. Any other changes only through the
 * journal, along with all the others of its transaction or not at all. */
#pragma once

#include "kernel/io/disk.h"
#include "lib/rules/pack_layout.h"

#define SLOT_BYTES 256UL
#define CLUSTER_SECTORS 16
#define CLUSTER_DISK_BYTES (CLUSTER_SECTORS * SLOT_BYTES)
#define CLUSTER_BYTES ((size_t)CLUSTER_SECTORS * SECTOR_BYTES)
#define RUN_CLUSTERS 16
#define TRANSACTION_CLUSTERS (RUN_CLUSTERS - 1)
#define CACHE_CLUSTERS 256

enum fixed_cluster {
    CLUSTER_LABEL,
    CLUSTER_IDENTITY, /* written once, when the pack is made */
    CLUSTER_DIRECTORY,
    CLUSTER_AVAILABLE, /* the start of that table; the rest follows the journal */
    CLUSTER_JOURNAL,
    CLUSTERS_FIXED = CLUSTER_JOURNAL + RUN_CLUSTERS
};

struct cache {
    uint8_t bytes[CACHE_CLUSTERS][CLUSTER_BYTES];
};

struct clusters {
    struct disk *disk;
    uint32_t count;
    struct cache *cache;
    uint32_t cached[CACHE_CLUSTERS]; /* each the cluster's number plus 1 */
    void (*report_error)(void);      /* optional */

    /* After a disk error the journal is put right before anything else is written. */
    enum {
        JOURNAL_SETTLED,
        JOURNAL_DOUBTFUL,
        JOURNAL_UNAPPLIED
    } state;
    uint32_t target_count, targets[TRANSACTION_CLUSTERS];
    uint8_t images[TRANSACTION_CLUSTERS][CLUSTER_BYTES];
    _Alignas(8) uint8_t slots[RUN_CLUSTERS][CLUSTER_DISK_BYTES];
};

static inline uint32_t cluster_of(uint32_t sector)
{
    return sector / CLUSTER_SECTORS;
}

/* For up to RUN_CLUSTERS neighbours. One that was never written reads as ERROR_DAMAGED. */
long clusters_read(struct clusters *clusters, uint32_t first, uint32_t count, void *bytes);
long clusters_write(struct clusters *clusters, uint32_t first, uint32_t count, const void *bytes);

/* Through the disk cache. The bytes hold until the next call here. */
long cluster_cached(struct clusters *clusters, uint32_t cluster, const uint8_t **bytes);

/* Straight from the disk, as a directory_reader. */
long sector_read(void *clusters, uint32_t sector, uint8_t bytes[SECTOR_BYTES]);

/* The slots of a cluster as they are, unchecked. They hold until the next call here. */
long cluster_read_raw(struct clusters *clusters, uint32_t cluster, const uint8_t **slots);

long journal_begin(struct clusters *clusters);

/* The cluster's image in the transaction, to be changed. A new one starts as zeros. */
long journal_image(struct clusters *clusters, uint32_t cluster, bool is_new, uint8_t **image);

/* All that was written before is on disk too, if this succeeds. */
long journal_commit(struct clusters *clusters);

/* At start-up: finishes the last transaction, if the journal holds a whole one. */
long journal_replay(struct clusters *clusters);
