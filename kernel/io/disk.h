/* A disk, real or in RAM. Offsets and sizes are multiples of DISK_BLOCK_BYTES. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define DISK_BLOCK_BYTES 512
#define DISK_PIECES_MAX 16

struct disk_piece {
    void *bytes;
    size_t size;
};

/* Each routine returns 0 or a negative `enum error`. Until a flush, a power cut may lose, tear or
 * reorder what has been written. */
struct disk {
    uint64_t size;
    long (*transfer)(struct disk *disk, bool is_write, uint64_t offset,
                     const struct disk_piece *pieces, size_t count);
    long (*flush)(struct disk *disk);
    /* Optional: the page at that offset is no longer needed. */
    void (*forget)(struct disk *disk, uint64_t offset);
};

/* The virtio disk with that serial number, or NULL. */
struct disk *virtio_block_find(const char *serial);

/* Takes frames only as it is written. NULL if there is no storage. */
struct disk *ram_disk_make(uint64_t size);
