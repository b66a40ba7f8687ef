/* The directory: sixteen hashed chains of sectors, and a chain for each family. All of it is kept
 * in memory, behind an index, so that a family of any size is as quick as a small one.
 *
 * A change is made in memory and in the open transaction together. If the transaction then fails,
 * the copy in memory is thrown away and read again. */
#pragma once

#include "kernel/fs/rules/header.h"
#include "kernel/list.h"

#define INDEX_BUCKETS 8192
#define CHANGED_CLUSTERS_MAX 8

struct chain {
    struct list sectors, with_room;
    struct indexed *named_by; /* a family's entry in the main directory */
};

/* One entry of a directory sector. */
struct indexed {
    struct link link;
    struct directory_sector *in;
    struct directory_entry entry;
    struct chain *family;
};

struct directory_sector {
    struct link link, room_link;
    struct chain *chain;
    uint32_t address, used;
    uint64_t serial; /* rises along a chain */
    struct indexed slots[DIRECTORY_ENTRIES];
};

struct directory {
    struct clusters *clusters;
    struct available *available;
    bool is_loaded;
    uint32_t file_count;
    uint64_t last_serial, sectors_dropped;
    struct chain hashed[DIRECTORY_CHAINS];
    struct list index[INDEX_BUCKETS];

    /* The clusters that the open transaction has taken for directory sectors, and given up. */
    uint32_t taken[CHANGED_CLUSTERS_MAX], given[CHANGED_CLUSTERS_MAX];
    unsigned taken_count, given_count;
};

/* A place in a listing, which stays good however the directory changes. */
struct directory_cursor {
    unsigned hashed_chain, slot;
    uint64_t serial, sectors_dropped;
    const struct directory_sector *sector;
};

/* Does nothing if it is loaded. After an error, what could be read is there all the same. */
long directory_load(struct directory *directory);
void directory_unload(struct directory *directory);

/* The entries that may be the title's, in turn: long names can share an entry name. */
struct indexed *directory_find(struct directory *directory, const struct pack_title *title,
                               const struct indexed *after);
struct chain *directory_family(struct directory *directory, const char *family);

/* The next entry of a family, or with NULL of the main directory. NULL at the end. */
const struct indexed *directory_next(struct directory *directory, struct chain *family,
                                     struct directory_cursor *cursor);

/* These three need an open transaction. */
long directory_add(struct directory *directory, const struct pack_title *title, uint32_t header);
long directory_repoint(struct directory *directory, struct indexed *indexed, uint32_t header);
long directory_remove(struct directory *directory, struct indexed *indexed);

/* Commits the transaction, if `result` says that all has gone well so far. */
long directory_commit(struct directory *directory, long result);

/* Puts an empty directory in the transaction. */
long directory_format(struct clusters *clusters);
