/* A job's address space: its page tables, and the areas that say what belongs at each address.
 * Nothing is mapped until it is touched; then the area's type supplies the frame. */
#pragma once

#include "kernel/list.h"
#include "kernel/mm/frames.h"

#define SPACE_TOP (1UL << 39)
#define SPACE_AREAS_MAX 2048

enum touch {
    TOUCH_READ,
    TOUCH_WRITE,
    TOUCH_RUN
};

enum page_bits {
    PAGE_PRESENT = 0x001,
    PAGE_WRITABLE = 0x002,
    PAGE_FOR_JOB = 0x004,
    PAGE_REFERENCED = 0x020,
    PAGE_CHANGED = 0x040,
    PAGE_OWNED = 0x200, /* the frame is freed with the area */
};

#define PAGE_NO_RUN (1UL << 63)
#define PAGE_FRAME 0x000FFFFFFFFFF000UL

struct area;

struct area_type {
    const char *name;
    bool is_pinned;
    /* Maps the page at `address`, and may wait to do so. */
    long (*supply)(struct area *area, uintptr_t address);
    /* Optional. Called before the area's pages are unmapped. */
    void (*release)(struct area *area);
};

struct area {
    struct link link;
    struct space *space;
    const struct area_type *type;
    uintptr_t start;
    size_t size;
    bool is_writable, is_executable, is_releasable;
    bool is_hidden; /* being made or taken away: it keeps its addresses, but nothing reaches it */
    unsigned faults_in_progress;
    void *object;
};

struct space {
    uint64_t *tables;
    struct list areas; /* by address */
    size_t area_count;
};

extern const struct area_type private_area;

long space_create(struct space *space);
void space_destroy(struct space *space);

/* Makes it this processor's space, with no stale translations. */
void space_enter(const struct space *space);

/* Adds a copy of `model`. A start of 0 asks for any address. NULL if there is no room. */
struct area *space_add(struct space *space, struct area model);
void space_remove(struct area *area);
struct area *space_area_at(const struct space *space, uintptr_t address);

/* Makes the page present if the area allows the touch; otherwise -ERROR_ADDRESS. */
long space_fault(struct space *space, uintptr_t address, enum touch touch);

/* The page table entry, or NULL if the tables do not reach that far. */
uint64_t *space_entry(const struct space *space, uintptr_t address);

long area_map(struct area *area, uintptr_t address, const void *frame, uint64_t bits);

long area_map_zeros(struct area *area, uintptr_t address, enum frame_kind kind);

/* Returns the entry as it last was: no processor can use it any more. 0 if it was not mapped. */
uint64_t space_unmap(struct space *space, uintptr_t address);

/* The same, and frees the frame if the area owned it. */
void space_unmap_and_free(struct space *space, uintptr_t address);

/* Makes processors forget what they know of the space's entries. */
void space_flush(const struct space *space);

bool space_maps_frame(const struct space *space, uint64_t frame);
