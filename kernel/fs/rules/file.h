/* Open files. A writer never changes what the file on disk holds: it copies an area before it
 * alters it, and its commit puts a new header in the directory. So after a power cut a file is
 * wholly old or wholly new, and a reader goes on seeing the version that it opened. */
#pragma once

#include "kernel/fs/rules/pack.h"

#define NO_CLUSTER UINT32_MAX

/* What the openers of one file share. */
struct open_file {
    struct link link;
    struct list openers;
    struct header committed;
    bool exists;
    bool is_removed; /* its title is free for another */
};

struct cluster_buffer {
    uint32_t cluster; /* of the file, or NO_CLUSTER */
    bool is_changed;
    uint8_t bytes[CLUSTER_BYTES];
};

struct pack_file {
    struct link link;
    struct pack *pack;
    struct open_file *shared;
    struct header header;
    bool is_writer, is_changed;
    long failure; /* once a write has failed, nothing more is committed */
    struct cluster_buffer buffer;

    /* The file's last, partly filled cluster, while it is only being added to. It goes to its place
     * through the journal, which saves copying a whole area for each line of a log. */
    struct cluster_buffer tail;
};

long file_open(struct pack *pack, const struct pack_title *title, enum open_flags flags,
               struct pack_file **opened);

/* Whatever has not been committed is dropped. */
void file_close(struct pack_file *file);

long file_commit(struct pack_file *file);
long file_remove(struct pack *pack, const struct pack_title *title);
long file_rename(struct pack *pack, const struct pack_title *from, const struct pack_title *to);

/* In file_data.c */
long file_read(struct pack_file *file, uint64_t position, void *into, size_t size);
long file_write(struct pack_file *file, uint64_t position, const void *bytes, size_t size);
long file_truncate(struct pack_file *file, uint64_t length);

/* Writes the buffer out, and puts the tail in a new transaction. */
long file_begin_commit(struct pack_file *file);

/* Frees an area unless the file on disk or one of its openers has it. */
void file_release_area(struct pack *pack, const struct open_file *shared, unsigned area,
                       uint32_t cluster);
