/* The window's frames come as they are touched, and go when no segment lies in them. */
#include "kernel/mm/window.h"

#include "kernel/job/task.h"
#include "kernel/mm/assign.h"
#include "kernel/mm/backing.h"
#include "kernel/mm/frames.h"
#include "kernel/svc.h"
#include "kernel/x86.h"

#include <string.h>

static char *mapped_frame(const struct window *window, uintptr_t address)
{
    const uint64_t *entry = space_entry(window->area->space, address);
    return entry && *entry & PAGE_OWNED ? from_real(*entry & PAGE_FRAME) : NULL;
}

static long copy_part(struct window *window, uintptr_t address, char *buffer, size_t size,
                      bool is_to_buffer)
{
    for (size_t done = 0; done < size;) {
        uintptr_t at = address + done;
        size_t part = MIN(size - done, PAGE_BYTES - at % PAGE_BYTES);
        if (!is_to_buffer && buffer && !mapped_frame(window, at) &&
            area_map_zeros(window->area, at - at % PAGE_BYTES, FRAME_GUEST) < 0)
            return -ERROR_NO_STORAGE;

        char *frame = mapped_frame(window, at);
        if (is_to_buffer && frame)
            memcpy(buffer + done, frame + at % PAGE_BYTES, part);
        else if (is_to_buffer)
            memset(buffer + done, 0, part);
        else if (buffer)
            memcpy(frame + at % PAGE_BYTES, buffer + done, part);
        else if (frame)
            memset(frame + at % PAGE_BYTES, 0, part);
        done += part;
    }
    return 0;
}

long window_transfer(struct segment *segment, bool is_write)
{
    struct window *window = segment->window;
    char *bounce = backing_bounce();
    long result = 0;

    if (!segment->slots)
        return copy_part(window, segment_address(segment), NULL, segment->length, false);
    segment->is_in_process = true;
    for (size_t at = 0; result >= 0 && at < segment->length; at += BATCH_FRAMES * PAGE_BYTES) {
        size_t size = MIN(segment->length - at, BATCH_FRAMES * PAGE_BYTES);
        if (is_write)
            copy_part(window, segment_address(segment) + at, bounce, size, true);
        result = backing_copy(is_write, bounce, segment->slots + at / PAGE_BYTES,
                              ROUND_UP(size, PAGE_BYTES) / PAGE_BYTES);
        if (result >= 0 && !is_write)
            result = copy_part(window, segment_address(segment) + at, bounce, size, false);
    }
    segment->is_in_process = false;
    return result;
}

static void uncharge(const struct segment *segment)
{
    struct window *window = segment->window;

    if (segment->code)
        code_detach(segment->code, window->area, segment_address(segment));
    else
        core_charge(window->holdings, CORE_SEGMENTS, -(long)segment->length,
                    -(long)segment->length);
}

void window_vacate(struct segment *segment)
{
    struct window *window = segment->window;
    uintptr_t start = window->area->start;
    size_t first = segment->link.offset / PAGE_BYTES * PAGE_BYTES;
    size_t end = segment->link.offset + segment->link.size;

    if (!window->is_rolled_out)
        uncharge(segment);
    struct extent gap = links_remove(&window->links, &segment->link);
    for (size_t page = first; page < end; page += PAGE_BYTES) {
        if (page >= gap.offset && page + PAGE_BYTES <= gap.offset + gap.size) {
            space_unmap_and_free(window->area->space, start + page);
            backing_free(&window->page_slots[page / PAGE_BYTES], 1);
        }
    }
}

static uintptr_t page_of_slot(const struct window *window, const uint32_t *slot)
{
    return window->area->start + (size_t)(slot - window->page_slots) * PAGE_BYTES;
}

/* A page that cannot be written stays where it is. */
static long write_pages(struct window *window, struct batch *batch)
{
    long result = backing_write(batch);

    for (size_t i = 0; i < batch->count; i++) {
        if (result >= 0) {
            frame_free(batch->frames[i]);
            continue;
        }
        backing_free(batch->slots[i], 1);
        area_map(window->area, page_of_slot(window, batch->slots[i]), batch->frames[i], PAGE_OWNED);
    }
    batch->count = 0;
    return result;
}

long window_roll_out(struct holdings *holdings)
{
    struct window *window = holdings->window;
    struct batch batch = {0};
    long result = 0;

    if (!window || window->is_rolled_out)
        return 0;
    window->is_rolled_out = true;
    list_each (struct memory_link, link, &window->links.in_order, in_order) {
        if (link->descriptor) {
            overlay_delist(link->descriptor);
            uncharge(link->descriptor);
            core_counts.segment_outs++;
        }
    }
    for (size_t page = 0; result >= 0 && page < window->area->size / PAGE_BYTES; page++) {
        uintptr_t address = window->area->start + page * PAGE_BYTES;
        void *frame = mapped_frame(window, address);
        if (frame && space_unmap(window->area->space, address) &&
            batch_add(&batch, frame, &window->page_slots[page]))
            result = write_pages(window, &batch);
    }
    return result < 0 ? result : write_pages(window, &batch);
}

static long read_pages(struct window *window, struct batch *batch)
{
    long result = backing_read(batch);

    for (size_t i = 0; i < batch->count; i++) {
        if (result >= 0)
            result = area_map(window->area, page_of_slot(window, batch->slots[i]), batch->frames[i],
                              PAGE_OWNED);
        if (result >= 0)
            backing_free(batch->slots[i], 1);
        else
            frame_free(batch->frames[i]);
    }
    batch->count = 0;
    return result;
}

static long read_all_pages(struct window *window)
{
    struct batch batch = {0};
    long result = 0;

    for (size_t page = 0; result >= 0 && page < window->area->size / PAGE_BYTES; page++) {
        void *frame = window->page_slots[page] ? frame_assign(FRAME_GUEST) : NULL;
        if (window->page_slots[page] && !frame)
            result = -ERROR_NO_STORAGE;
        else if (frame && batch_add(&batch, frame, &window->page_slots[page]))
            result = read_pages(window, &batch);
    }
    long last = read_pages(window, &batch);
    return result < 0 ? result : last;
}

/* All of it or none: if one fails, those before it are detached again. */
static long attach_all_code(struct window *window)
{
    list_each (struct memory_link, link, &window->links.in_order, in_order) {
        const struct segment *segment = link->descriptor;
        long result = segment && segment->code
                          ? code_attach(segment->code, window->area, segment_address(segment))
                          : 0;
        if (result >= 0)
            continue;
        while ((link = list_previous(&window->links.in_order, link, in_order)))
            if ((segment = link->descriptor) && segment->code)
                uncharge(segment);
        return result;
    }
    return 0;
}

long window_roll_in(struct claim *claim, struct window *window)
{
    size_t data_bytes = 0, code_bytes = 0, count = 0;
    long result;

    if (!window->is_rolled_out)
        return 0;
    list_each (struct memory_link, link, &window->links.in_order, in_order) {
        const struct segment *segment = link->descriptor;
        if (segment)
            *(segment->code ? &code_bytes : &data_bytes) += segment->length;
        count += segment != NULL;
    }
    /* If regions have been pinned since it left, it overdraws; the next claim puts that right. */
    if ((result = core_make_room(claim, MIN(data_bytes + code_bytes, core_unpinned()))) < 0 ||
        (result = read_all_pages(window)) < 0 || (result = attach_all_code(window)) < 0)
        return result;
    core_charge(window->holdings, CORE_SEGMENTS, (long)data_bytes, (long)data_bytes);
    core_counts.segment_ins += count;
    window->is_rolled_out = false;
    list_each (struct memory_link, link, &window->links.in_order, in_order)
        if (link->descriptor)
            overlay_enlist(link->descriptor);
    core_guarantee(window->holdings);
    return 0;
}

static long roll_in_for_fault(struct claim *claim, void *window)
{
    return window_roll_in(claim, window);
}

static long supply(struct area *area, uintptr_t address)
{
    struct window *window = area->object;

    if (window->is_rolled_out)
        return core_claim(area->space, roll_in_for_fault, window);
    return area_map_zeros(area, address, FRAME_GUEST);
}

static void release(struct area *area)
{
    struct window *window = area->object;
    struct claim claim;

    core_enter_to_release(&claim, area->space);
    segments_destroy_all(window);
    backing_free(window->page_slots, area->size / PAGE_BYTES);
    window->holdings->window = NULL;
    core_leave(&claim);
    assign_free(window);
}

long svc_window(const struct svc_call *call)
{
    static const struct area_type window_area = {"SEGMENT WINDOW", false, supply, release};
    struct space *space = task_space(current_task);
    size_t size = ROUND_UP(call->first, PAGE_BYTES);

    if (!call->first || call->first > WINDOW_BYTES_MAX || holdings_of(space)->window)
        return -ERROR_ARGUMENT;
    struct window *window = assign(sizeof *window + size / PAGE_BYTES * sizeof(uint32_t));
    struct area model = {.type = &window_area, .size = size, .is_writable = true, .object = window};
    if (!window || !(window->area = space_add(space, model))) {
        assign_free(window);
        return -ERROR_NO_STORAGE;
    }
    window->holdings = holdings_of(space);
    window->holdings->window = window;
    links_start(&window->links, size);
    return (long)window->area->start;
}
