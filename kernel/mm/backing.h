/* The backing store, which holds pages, segments and regions alike, a frame to a slot. The
 * supervisor only queues transfers: the PDP, a problem-state task, does them all. These routines
 * are for the task whose turn it is at core. */
#pragma once

#include "lib/abi/storage.h"
#include "lib/abi/system.h"

#include <stdbool.h>
#include <stddef.h>

#define BATCH_FRAMES PDP_REQUESTS_MAX

struct batch {
    size_t count;
    void *frames[BATCH_FRAMES];
    uint32_t *slots[BATCH_FRAMES]; /* where each frame's slot number is kept; 0 is none yet */
};

void backing_start(void);
void backing_describe(struct storage_status *status);

/* True when the batch is full. */
bool batch_add(struct batch *batch, void *frame, uint32_t *slot);

/* Both wait for the transfers. Writing takes slots as need be; reading leaves a frame that has no
 * slot as it is. */
long backing_write(const struct batch *batch);
long backing_read(const struct batch *batch);

/* The same for consecutive frames and an array of slots. */
long backing_copy(bool is_write, void *frames, uint32_t *slot_numbers, size_t count);

void backing_free(uint32_t *slot_numbers, size_t count);

/* BATCH_FRAMES frames to copy through. */
char *backing_bounce(void);
