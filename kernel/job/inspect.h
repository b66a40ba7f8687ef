/* Showing a job's storage, for DIS and DP. */
#pragma once

#include "kernel/io/stream.h"
#include "kernel/mm/space.h"

void inspect_map(struct stream *out, const struct space *space);

/* In hexadecimal, ASCII and EBCDIC. Returns an error at the first byte that cannot be read. */
long inspect_storage(struct stream *out, struct space *space, uintptr_t address, size_t size);

/* The current task's registers, map and top of stack, on its MSG device. */
void inspect_dump(void);
