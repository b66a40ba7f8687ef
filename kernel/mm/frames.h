/* Real storage, in 4 KB frames. The nucleus grows up from the bottom in runs of frames, and jobs
 * take single frames down from the top. The last few megabytes are kept for system jobs. */
#pragma once

#include "lib/abi/storage.h"

#include <stdbool.h>
#include <stddef.h>

enum frame_kind {
    FRAME_ABSENT,
    FRAME_FREE,
    FRAME_RETIRED,
    FRAME_FIXED_NUCLEUS,
    FRAME_ASSIGN_FREE, /* the variable nucleus: control blocks, stacks and page tables */
    FRAME_DISK_CACHE,  /* the rest of the variable nucleus */
    FRAME_RAM_DISK,
    FRAME_PROGRAM, /* the job programs that GRUB loaded */
    FRAME_PRIVATE, /* a job's unpaged storage */
    FRAME_GUEST,   /* holds a page, or segments, or a page of a region */
    FRAME_KINDS
};

void frames_start(void);

/* Each returns NULL if there is no room. All but the `unset` one give zeros. */
void *frame_assign(enum frame_kind kind);
void *frames_assign(size_t bytes, enum frame_kind kind);
void *frames_assign_unset(size_t bytes, enum frame_kind kind);

void frames_free(void *frames, size_t bytes);

static inline void frame_free(void *frame)
{
    frames_free(frame, PAGE_BYTES);
}

/* Takes a frame out of use for good. False if the supervisor cannot go on without it. */
bool frame_retire(uint64_t address);

/* Whether more is free than is kept for system jobs. */
bool frames_are_spare(size_t bytes);

uint64_t frames_bytes(enum frame_kind kind);
