/* The pack as a whole. None of this waits but for the disk, and none of it locks: the caller lets
 * in one task at a time. */
#pragma once

#include "kernel/fs/rules/directory.h"

#define PACK_IDENTITY "GLASSHOUSE PACK, FORMAT "
#define PACK_CLUSTERS_MIN 64
#define PACK_CLUSTERS_MAX (1U << 20)

struct pack {
    struct clusters clusters;
    struct available available;
    struct directory directory;
    struct list open_files;
    int64_t now; /* kept by the caller */
    bool was_new, was_recovered;
    bool is_damaged;     /* part of the directory is unreadable, so nothing may be changed */
    bool has_lost_space; /* which the next start must recover */
    uint8_t scratch[RUN_CLUSTERS][CLUSTER_BYTES];
};

/* Marks a blank disk as a pack. The launcher does the same for a new file. */
long pack_brand(struct pack *pack, struct disk *disk);

/* CLEAR/START, on a pack that starts as zeros but for `now`. It writes nothing to a disk that it
 * does not know for a pack of this format. */
long pack_mount(struct pack *pack, struct disk *disk, struct cache *cache);

/* With no file open, this writes the available table and spares the next start a recovery. */
long pack_dismount(struct pack *pack);
void pack_forget(struct pack *pack);

long pack_save_cold_start(struct pack *pack, const uint8_t bytes[SECTOR_BYTES]);

/* Sees that the directory is in memory. */
long pack_ready(struct pack *pack);

long pack_read_header(struct pack *pack, const struct indexed *indexed, struct header *header);

/* If the header is unreadable, `*indexed` is set all the same. */
long pack_find(struct pack *pack, const struct pack_title *title, struct indexed **indexed,
               struct header *header);

/* Reads every structure and every sector of every file from the disk. */
long pack_check(struct pack *pack, struct pack_check *report);
