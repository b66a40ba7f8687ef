/* Which pages of the backing store are in use. The lowest free one is always taken, so that the
 * host's sparse file stays small. Slot 0 stands for "none", and is never given out. */
#pragma once

#include <stdint.h>

struct slots {
    uint64_t *bits; /* zeros at first */
    uint32_t count, used;
    uint32_t lowest_free;
};

/* 0 if all are in use. */
uint32_t slots_take(struct slots *slots);
void slots_give(struct slots *slots, uint32_t slot);
