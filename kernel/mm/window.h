/* A job's window, and the segments that are placed in it. window.c keeps the bytes and rolls them
 * out and in; segments.c brings segments in; overlay.c chooses those that go. */
#pragma once

#include "kernel/mm/code.h"
#include "kernel/mm/rules/memory_links.h"

#define RECENT_SEGMENTS 3
#define SEGMENTS_A_FRAME (PAGE_BYTES / sizeof(void *))

/* The supervisor's descriptor of a segment. */
struct segment {
    struct window *window; /* NULL while its number is free */
    uint32_t number, length;
    uint64_t tag;
    uint8_t kind;
    bool is_present;
    bool is_in_process; /* a transfer is under way, in either direction */
    bool is_wanted;     /* it is to be overlaid at its owner's next safe point */
    uint8_t priority, full_priority;

    struct memory_link link;
    struct link standing; /* by priority, or among the wanted, the moved or the free */
    struct link decay_link;
    struct code *code;
    uint32_t *slots; /* ML_DISK; NULL until data has been written out */
};

struct window {
    struct area *area;
    struct holdings *holdings;
    struct memory_links links;
    bool is_rolled_out, has_been_full;
    unsigned tasks_at_safe_point;
    struct list wanted, moved, free_numbers;
    uint64_t wanted_since;
    struct segment *recent[RECENT_SEGMENTS]; /* the latest first */

    uint32_t segment_count;
    struct segment **table[SEGMENTS_MAX / SEGMENTS_A_FRAME];
    uint32_t page_slots[]; /* where each page is while the window is rolled out */
};

static inline uintptr_t segment_address(const struct segment *segment)
{
    return segment->window->area->start + segment->link.offset;
}

long window_roll_in(struct claim *claim, struct window *window);

/* Copies between a data segment and its slots; with no slots, it is filled with zeros. */
long window_transfer(struct segment *segment, bool is_write);

/* Gives back a present segment's core and its place. */
void window_vacate(struct segment *segment);

void segments_destroy_all(struct window *window);

/* Makes a present segment a candidate for overlay, at its full priority; and no longer one. */
void overlay_enlist(struct segment *segment);
void overlay_delist(struct segment *segment);

/* These two are for a window whose owner is at a safe point. The second overlays one of its
 * segments to make a gap, and returns 1 if it did, 0 if it cannot, or an error. */
void overlay_wanted(struct window *window);
long overlay_for_place(struct claim *claim, struct window *window);
