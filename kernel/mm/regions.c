/* Regions, and the System/36's swapper. Each 2 KB page has a frame to itself, anywhere in real
 * storage. Swapping out unmaps pages; the owner's next touch of one stops it until all its regions
 * are in again. */
#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/mm/backing.h"
#include "kernel/mm/code.h"
#include "kernel/mm/frames.h"
#include "kernel/svc.h"

#include <string.h>

#define TRANSIENT_PAGES (TRANSIENT_BYTES / REGION_PAGE_BYTES)

struct region_page {
    void *frame; /* NULL while it is out */
    uint32_t slot;
};

struct region {
    struct link link;
    struct area *area;
    enum storage_attribute storage;
    enum execution_attribute execution;
    struct code *code; /* its image, if it has one */
    bool is_attached;  /* to the one copy of a re-entrant program */
    bool is_pinned, has_been_out;
    bool *use; /* the mark of the reusable program, or the transient area, that it holds */
    size_t page_count;
    struct region_page pages[];
};

static _Alignas(PAGE_BYTES) char transient_area[TRANSIENT_PAGES][PAGE_BYTES];
static bool transient_area_is_taken;
static struct wait_queue program_given_up;

static uintptr_t page_address(const struct region *region, size_t page)
{
    return region->area->start + page * PAGE_BYTES;
}

static void charge_pages(const struct region *region, long count)
{
    long bytes = count * (long)REGION_PAGE_BYTES;
    core_charge(holdings_of(region->area->space), CORE_REGIONS, bytes, bytes);
}

/* Swapping out */

static long write_pages(struct region *region, struct batch *batch)
{
    long result = backing_write(batch);

    for (size_t i = 0; i < batch->count; i++) {
        struct region_page *page = owner_of(batch->slots[i], struct region_page, slot);
        if (result < 0) {
            area_map(region->area, page_address(region, page - region->pages), page->frame, 0);
            continue;
        }
        frame_free(page->frame);
        page->frame = NULL;
        charge_pages(region, -1);
    }
    batch->count = 0;
    return result;
}

/* Takes pages from the top down, until `*left` bytes have gone. */
static long swap_out_region(struct region *region, long *left)
{
    struct batch batch = {0};
    long result = 0;

    region->has_been_out = true;
    if (region->is_attached) {
        code_detach(region->code, region->area, region->area->start);
        region->is_attached = false;
        *left -= (long)region->code->size;
    }
    for (size_t index = region->page_count; result >= 0 && *left > 0 && index-- > 0;) {
        struct region_page *page = &region->pages[index];
        if (!page->frame)
            continue;
        space_unmap(region->area->space, page_address(region, index));
        *left -= REGION_PAGE_BYTES;
        if (region->storage != STORAGE_REFRESHABLE) {
            result = batch_add(&batch, page->frame, &page->slot) ? write_pages(region, &batch) : 0;
            continue;
        }
        frame_free(page->frame);
        page->frame = NULL;
        charge_pages(region, -1);
    }
    return result < 0 ? result : write_pages(region, &batch);
}

static long swap_out(struct holdings *holdings, long left)
{
    long result = 0;

    list_each_reverse (struct region, region, &holdings->regions, link)
        if (result >= 0 && left > 0 && !region->is_pinned)
            result = swap_out_region(region, &left);
    core_counts.swap_outs += result >= 0;
    return result;
}

static size_t swappable_bytes(const struct holdings *holdings)
{
    return holdings->bytes[CORE_REGIONS] - holdings->pinned_bytes;
}

long regions_evict(struct claim *claim, size_t needed)
{
    unsigned step;
    struct holdings *victim = core_choose_victim(claim, CORE_REGIONS, &step);

    if (!victim)
        return 0;
    size_t amount = swapper_amount(ROUND_UP(needed, REGION_PAGE_BYTES), swappable_bytes(victim));
    core_trace(victim, "swapped out at step %u, %u KB", step, amount / 1024);
    long result = swap_out(victim, (long)amount);
    return result < 0 ? result : 1;
}

long regions_roll_out(struct holdings *holdings)
{
    return swappable_bytes(holdings) ? swap_out(holdings, (long)swappable_bytes(holdings)) : 0;
}

/* Swapping in */

static size_t bytes_out(const struct region *region)
{
    size_t bytes = 0;

    if (region->execution == PROGRAM_REENTRANT)
        return region->is_attached ? 0 : code_need(region->code);
    for (size_t index = 0; index < region->page_count; index++)
        bytes += region->pages[index].frame ? 0 : REGION_PAGE_BYTES;
    return bytes;
}

static long read_pages(struct region *region, struct batch *batch, const size_t *indexes)
{
    long result = backing_read(batch);

    for (size_t i = 0; i < batch->count; i++) {
        if (result >= 0)
            result = area_map(region->area, page_address(region, indexes[i]), batch->frames[i], 0);
        if (result < 0) {
            frame_free(batch->frames[i]);
            continue;
        }
        region->pages[indexes[i]].frame = batch->frames[i];
        charge_pages(region, 1);
    }
    batch->count = 0;
    return result;
}

/* A page that has never been written out comes from the image. */
static long swap_in_region(struct region *region)
{
    struct batch batch = {0};
    size_t indexes[BATCH_FRAMES];
    long result = 0;

    if (region->execution == PROGRAM_REENTRANT) {
        result =
            region->is_attached ? 0 : code_attach(region->code, region->area, region->area->start);
        region->is_attached = result >= 0;
        return result;
    }
    for (size_t index = 0; result >= 0 && index < region->page_count; index++) {
        struct region_page *page = &region->pages[index];
        void *frame = page->frame ? NULL : frame_assign(FRAME_GUEST);
        uint32_t *slot = page->slot || !region->code ? &page->slot : &region->code->slots[index];
        indexes[batch.count] = index;
        if (!page->frame && !frame)
            result = -ERROR_NO_STORAGE;
        else if (frame && batch_add(&batch, frame, slot))
            result = read_pages(region, &batch, indexes);
    }
    long last = read_pages(region, &batch, indexes);
    return result < 0 ? result : last;
}

static size_t all_bytes_out(const struct holdings *holdings)
{
    size_t bytes = 0;

    list_each (struct region, region, &holdings->regions, link)
        bytes += bytes_out(region);
    return bytes;
}

static long swap_in(struct claim *claim, void *unused)
{
    struct holdings *holdings = claim->holdings;
    bool is_a_return = false;
    size_t needed;
    long result;

    (void)unused;
    /* Making room may drop a re-entrant program that this job was going to share. */
    do {
        needed = all_bytes_out(holdings);
        if (holdings->bytes[CORE_REGIONS] + needed > core_size())
            return -ERROR_CORE_TOO_SMALL;
        if ((result = core_make_room(claim, needed)) < 0)
            return result;
    } while (all_bytes_out(holdings) > needed);

    list_each (struct region, region, &holdings->regions, link) {
        if ((result = swap_in_region(region)) < 0)
            return result;
        is_a_return |= region->has_been_out;
        region->has_been_out = false;
    }
    if (is_a_return) {
        core_counts.swap_ins++;
        core_trace(holdings, "swapped in, %u KB", needed / 1024, 0);
    }
    core_guarantee(holdings);
    return 0;
}

static long supply(struct area *area, uintptr_t address)
{
    const struct region *region = area->object;

    if (region->execution == PROGRAM_TRANSIENT)
        return area_map(area, address, transient_area[(address - area->start) / PAGE_BYTES], 0);
    return core_claim(area->space, swap_in, NULL);
}

/* Coming and going */

static void release(struct area *area)
{
    struct region *region = area->object;
    struct claim claim;

    core_enter_to_release(&claim, area->space);
    space_flush(area->space);
    if (region->is_attached)
        code_detach(region->code, area, area->start);
    for (struct region_page *page = region->pages; page < region->pages + region->page_count;
         page++) {
        if (page->frame) {
            frame_free(page->frame);
            charge_pages(region, -1);
        }
        backing_free(&page->slot, 1);
    }
    if (region->is_pinned)
        core_pin(holdings_of(area->space), -(long)(region->page_count * REGION_PAGE_BYTES));
    if (region->use) {
        *region->use = false;
        wake_all(&program_given_up);
    }
    if (region->code)
        code_drop(region->code);
    list_remove(&region->link);
    core_leave(&claim);
    assign_free(region);
}

struct creation {
    struct region *region;
    struct staged staged;
};

static long hold_image(struct claim *claim, void *argument)
{
    struct creation *creation = argument;

    (void)claim;
    return code_hold(&creation->staged, &creation->region->code);
}

static long wait_for_use(struct region *region, bool *is_taken)
{
    while (*is_taken)
        if (wait_unless_ending(&program_given_up, JOB_WAITING) < 0)
            return -ERROR_INTERRUPTED;
    *is_taken = true;
    region->use = is_taken;
    return 0;
}

static long load_first(struct claim *claim, void *argument)
{
    struct region *region = argument;

    list_append(&claim->holdings->regions, &region->link);
    long result = swap_in(claim, NULL);
    if (result >= 0 && region->storage == STORAGE_PINNED) {
        result = core_pin(claim->holdings, (long)(region->page_count * REGION_PAGE_BYTES));
        region->is_pinned = result >= 0;
    }
    if (result == CORE_AGAIN)
        list_remove(&region->link);
    return result;
}

static long create(struct creation *creation)
{
    struct region *region = creation->region;
    struct space *space = region->area->space;
    long result = 0;

    if (region->execution == PROGRAM_TRANSIENT) {
        if ((result = wait_for_use(region, &transient_area_is_taken)) < 0)
            return result;
        memset(transient_area, 0, sizeof transient_area);
        memcpy(transient_area, creation->staged.frames, region->page_count * PAGE_BYTES);
        return 0;
    }
    if (creation->staged.frames)
        result = core_claim(space, hold_image, creation);
    if (result >= 0 && region->execution == PROGRAM_REUSABLE)
        result = wait_for_use(region, &region->code->is_taken);
    return result < 0 ? result : core_claim(space, load_first, region);
}

static long check(const struct region_request *request)
{
    size_t most = request->execution == PROGRAM_TRANSIENT ? TRANSIENT_BYTES : REGION_BYTES_MAX;

    if (request->storage > STORAGE_REFRESHABLE || request->execution > PROGRAM_TRANSIENT ||
        !request->size || request->image_size > request->size)
        return -ERROR_ARGUMENT;
    if (request->size > most)
        return -ERROR_TOO_LARGE;
    return job_check((uintptr_t)request->pages,
                     ROUND_UP(request->size, REGION_PAGE_BYTES) / REGION_PAGE_BYTES *
                         sizeof(void *),
                     TOUCH_WRITE);
}

/* Until it is ready the area is hidden, so that no other task can touch or release it. */
static long add_area(struct creation *creation, const struct region_request *request)
{
    static const struct area_type region_area = {"REGION", false, supply, release};
    size_t count = ROUND_UP(request->size, REGION_PAGE_BYTES) / REGION_PAGE_BYTES;
    struct region *region = assign(sizeof *region + count * sizeof(struct region_page));
    struct area model = {
        .type = &region_area,
        .size = count * PAGE_BYTES,
        .is_writable =
            request->storage != STORAGE_REFRESHABLE && request->execution != PROGRAM_REENTRANT,
        .is_releasable = true,
        .is_hidden = true,
        .object = region,
    };

    if (!region || !(region->area = space_add(task_space(current_task), model))) {
        assign_free(region);
        return -ERROR_NO_STORAGE;
    }
    region->storage = request->storage;
    region->execution = request->execution;
    region->page_count = count;
    creation->region = region;
    long result = create(creation);
    if (result < 0) {
        space_remove(region->area);
        return result;
    }
    region->area->is_hidden = false;
    return (long)region->area->start;
}

long svc_region(const struct svc_call *call)
{
    struct region_request request;
    struct creation creation = {0};
    long result;

    if ((result = job_fetch(&request, call->first, sizeof request)) < 0 ||
        (result = check(&request)) < 0)
        return result;
    size_t size = ROUND_UP(request.size, REGION_PAGE_BYTES);
    if (request.image_size || request.execution != PROGRAM_RELOADABLE)
        result = code_stage(&creation.staged, CORE_REGIONS, (uintptr_t)request.image,
                            request.image_size, size);
    long start = result < 0 ? result : add_area(&creation, &request);
    code_unstage(&creation.staged);

    for (size_t page = 0; start >= 0 && result >= 0 && page < size / REGION_PAGE_BYTES; page++) {
        uintptr_t address = start + page * PAGE_BYTES;
        result = job_store((uintptr_t)(request.pages + page), &address, sizeof address);
    }
    return result < 0 ? result : start;
}
