/* A 9P2000.L client over virtio. A fid is the host's handle on a file or folder. Each routine makes
 * one request, and returns 0, a count or a negative `enum error`. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define NINEP_ROOT 0
#define NINEP_DATA_MAX 65536

/* Linux's values, which the protocol takes as they are. */
enum ninep_open_flags {
    NINEP_READ = 00,
    NINEP_WRITE = 01,
    NINEP_READ_WRITE = 02,
    NINEP_CREATE = 0100,
    NINEP_EXCLUSIVE = 0200,
    NINEP_TRUNCATE = 01000,
};

enum ninep_mode {
    NINEP_TYPE_MASK = 0170000,
    NINEP_TYPE_FOLDER = 0040000,
    NINEP_TYPE_FILE = 0100000,
};

struct ninep_attributes {
    uint32_t mode;
    uint64_t size;
    int64_t modified;
};

struct ninep;

/* The device with that mount tag, attached at NINEP_ROOT; or NULL. */
struct ninep *ninep_find(const char *tag);

/* Makes a new fid for `name` in a folder, or for the same thing again if `name` is NULL. It never
 * goes through a symbolic link. */
long ninep_walk(struct ninep *ninep, uint32_t from, const char *name, uint32_t *fid);
void ninep_clunk(struct ninep *ninep, uint32_t fid);

long ninep_attributes(struct ninep *ninep, uint32_t fid, struct ninep_attributes *attributes);
long ninep_open(struct ninep *ninep, uint32_t fid, unsigned flags);

/* Turns a folder's fid into that of a new, open file in it. */
long ninep_create(struct ninep *ninep, uint32_t fid, const char *name, unsigned flags,
                  uint32_t mode);

long ninep_read(struct ninep *ninep, uint32_t fid, uint64_t offset, void *buffer, size_t size);
long ninep_write(struct ninep *ninep, uint32_t fid, uint64_t offset, const void *bytes,
                 size_t size);
long ninep_truncate(struct ninep *ninep, uint32_t fid, uint64_t size);
long ninep_sync(struct ninep *ninep, uint32_t fid);

/* Gives the name at `*offset` in an open folder and moves the offset on; 0 at the end, else 1. */
long ninep_next_name(struct ninep *ninep, uint32_t fid, uint64_t *offset, char *name, size_t size);

long ninep_unlink(struct ninep *ninep, uint32_t folder, const char *name);
long ninep_rename(struct ninep *ninep, uint32_t folder, const char *name, uint32_t new_folder,
                  const char *new_name);
