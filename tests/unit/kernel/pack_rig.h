/* A pack on a disk in memory, a plain model of its files, and a seeded workload that does the same
 * to both. */
#pragma once

#include "kernel/fs/rules/file.h"

#define MODEL_FILES 48
#define MODEL_FILE_BYTES 40000

struct model {
    struct model_file {
        bool exists;
        size_t length;
        uint8_t bytes[MODEL_FILE_BYTES];
    } files[MODEL_FILES];
};

struct memory_disk {
    struct disk disk;
    uint8_t *bytes;
    long operations, fails_from, fails_until; /* counted over reads, writes and flushes */
    /* Optional. Called before each write, and with no bytes for a flush. */
    void (*observe)(uint64_t offset, const uint8_t *bytes, size_t size);
};

struct rig {
    struct memory_disk disk;
    struct pack *pack;
    struct cache cache;
    struct model model;   /* what has been acknowledged */
    struct model pending; /* the same, with the step that is under way */
    uint64_t seed;
};

struct rig *rig_make(uint32_t clusters);
void rig_free(struct rig *rig);

/* As after a power cut: all that was in memory is forgotten. */
long rig_mount(struct rig *rig);

struct pack_title rig_title(unsigned file);

/* Replaces, alters, extends, truncates, renames or removes a file, or shuts down and starts again.
 * The model follows only if that succeeds. */
long rig_step(struct rig *rig);

bool rig_matches(struct rig *rig, const struct model *model);
bool rig_is_clean(struct rig *rig);
