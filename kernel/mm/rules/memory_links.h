/* The placing of segments in a window. As on the Burroughs machines, each segment that is present
 * has a memory link, which points back to its descriptor. A link also owns the gap that follows it,
 * so freed space coalesces simply by joining the gap of the link before. */
#pragma once

#include "kernel/list.h"

#include <stdint.h>

struct memory_link {
    struct link in_order, with_gap;
    uint32_t offset, size, gap;
    void *descriptor; /* ML_POINTER */
};

struct memory_links {
    struct list in_order, with_gap;
    struct memory_link first; /* of no size, to own the gap at the start */
};

struct extent {
    uint32_t offset, size;
};

void links_start(struct memory_links *links, uint32_t window_size);

/* False if no gap is wide enough. */
bool links_place(struct memory_links *links, struct memory_link *link, uint32_t size,
                 uint32_t alignment, void *descriptor);

/* Returns the whole gap of which its space is now part. */
struct extent links_remove(struct memory_links *links, struct memory_link *link);
