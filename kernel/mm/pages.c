/* Pages: guest storage that comes in at x86 page faults. Victims are chosen by a clock over the
 * referenced and changed bits of the page tables. */
#include "kernel/mm/assign.h"
#include "kernel/mm/backing.h"
#include "kernel/mm/core.h"
#include "kernel/mm/frames.h"
#include "kernel/x86.h"
#include "lib/abi/error.h"

#define PAGED_BYTES_MAX (256UL << 20)
#define FAULTS_REMEMBERED 3

struct page {
    struct link link; /* on the clock, while it is in core */
    struct area *area;
    uint32_t slot;
    bool was_spared;
};

struct paged {
    struct page *last_faults[FAULTS_REMEMBERED];
    struct page pages[];
};

static struct list clock;
static size_t pages_in_core;

static uintptr_t address_of(const struct page *page)
{
    const struct paged *paged = page->area->object;
    return page->area->start + (size_t)(page - paged->pages) * PAGE_BYTES;
}

static void count_page(struct page *page, long change)
{
    list_remove(&page->link);
    if (change > 0)
        list_append(&clock, &page->link);
    pages_in_core += change;
    core_charge(holdings_of(page->area->space), CORE_PAGES, change * (long)PAGE_BYTES,
                change * (long)PAGE_BYTES);
}

/* A referenced page is passed over. So, once more, is a changed one, which would cost a write. */
static struct page *next_victim(void)
{
    for (;;) {
        struct page *page = list_first(&clock, struct page, link);
        uint64_t *entry = space_entry(page->area->space, address_of(page));
        uint64_t bits = __atomic_fetch_and(entry, ~(uint64_t)PAGE_REFERENCED, __ATOMIC_RELAXED);

        list_remove(&page->link);
        list_append(&clock, &page->link);
        if (bits & PAGE_REFERENCED)
            page->was_spared = false;
        else if (bits & PAGE_CHANGED && !page->was_spared)
            page->was_spared = true;
        else
            return page;
    }
}

/* An unchanged page is simply dropped; a changed one joins the batch. True when that is full. */
static bool take_out(struct page *page, struct batch *batch)
{
    uint64_t entry = space_unmap(page->area->space, address_of(page));
    void *frame = from_real(entry & PAGE_FRAME);

    count_page(page, -1);
    if (entry & PAGE_CHANGED)
        return batch_add(batch, frame, &page->slot);
    frame_free(frame);
    return false;
}

/* If the write fails the pages go back as they were, and nothing is lost. */
static long write_out(struct batch *batch)
{
    long result = backing_write(batch);

    for (size_t i = 0; i < batch->count; i++) {
        struct page *page = owner_of(batch->slots[i], struct page, slot);
        if (result < 0) {
            area_map(page->area, address_of(page), batch->frames[i], PAGE_CHANGED);
            count_page(page, 1);
        } else {
            core_trace(holdings_of(page->area->space), "page %X out",
                       address_of(page) - page->area->start, 0);
            core_counts.page_outs++;
            frame_free(batch->frames[i]);
        }
    }
    batch->count = 0;
    return result;
}

/* It takes a few more than it must, so that the PDP has a batch to write. */
long pages_evict(struct claim *claim, size_t needed)
{
    size_t wanted = MAX(ROUND_UP(needed, PAGE_BYTES) / PAGE_BYTES, pages_in_core / 16);
    struct batch batch = {0};

    (void)claim;
    for (wanted = MIN(wanted, BATCH_FRAMES); wanted && pages_in_core; wanted--)
        take_out(next_victim(), &batch);
    long result = write_out(&batch);
    return result < 0 ? result : 1;
}

long pages_roll_out(struct holdings *holdings)
{
    struct batch batch = {0};
    long result = 0;

    /* Only a turn changes the clock, so it is safe to wait in the middle of it. */
    list_each (struct page, page, &clock, link)
        if (holdings_of(page->area->space) == holdings && take_out(page, &batch) &&
            (result = write_out(&batch)) < 0)
            return result;
    return write_out(&batch);
}

static long bring_in(struct page *page)
{
    void *frame = frame_assign(FRAME_GUEST);
    long result = frame ? backing_copy(false, frame, &page->slot, 1) : -ERROR_NO_STORAGE;

    if (result >= 0)
        result = area_map(page->area, address_of(page), frame, PAGE_REFERENCED);
    if (result < 0) {
        if (frame)
            frame_free(frame);
        return result;
    }
    count_page(page, 1);
    if (page->slot) {
        core_counts.page_ins++;
        core_trace(holdings_of(page->area->space), "page %X in",
                   address_of(page) - page->area->start, 0);
    }
    return 0;
}

/* One x86 instruction may need several pages at once. If a page faults again at once, other jobs
 * are taking them as fast as they come, so the last few are brought in together. */
static long serve_fault(struct claim *claim, void *argument)
{
    struct page *page = argument;
    struct page **last = ((struct paged *)page->area->object)->last_faults;
    bool is_repeat = page == last[1] || page == last[2];

    if (link_is_listed(&page->link))
        return 0;
    long result = core_make_room(claim, (is_repeat ? FAULTS_REMEMBERED : 1) * PAGE_BYTES);
    if (result < 0)
        return result;
    if (!is_repeat && page != last[0]) {
        last[2] = last[1];
        last[1] = last[0];
        last[0] = page;
    }
    for (size_t i = 0; result >= 0 && i < (is_repeat ? FAULTS_REMEMBERED : 1); i++)
        if (last[i] && !link_is_listed(&last[i]->link))
            result = bring_in(last[i]);
    return result;
}

static long supply(struct area *area, uintptr_t address)
{
    struct page *page =
        &((struct paged *)area->object)->pages[(address - area->start) / PAGE_BYTES];

    page->area = area;
    return core_claim(area->space, serve_fault, page);
}

static void release(struct area *area)
{
    struct paged *paged = area->object;
    struct claim claim;

    core_enter_to_release(&claim, area->space);
    space_flush(area->space);
    for (struct page *page = paged->pages; page < paged->pages + area->size / PAGE_BYTES; page++) {
        if (link_is_listed(&page->link)) {
            frame_free(from_real(*space_entry(area->space, address_of(page)) & PAGE_FRAME));
            count_page(page, -1);
        }
        backing_free(&page->slot, 1);
    }
    core_leave(&claim);
    assign_free(paged);
}

long pages_add_area(struct space *space, size_t size)
{
    static const struct area_type paged_area = {"GUEST PAGES", false, supply, release};

    if (size > PAGED_BYTES_MAX)
        return -ERROR_TOO_LARGE;
    struct area model = {
        .type = &paged_area,
        .size = size,
        .is_writable = true,
        .is_releasable = true,
        .object = assign(sizeof(struct paged) + (size / PAGE_BYTES + 1) * sizeof(struct page)),
    };
    const struct area *area = model.object ? space_add(space, model) : NULL;

    if (!area) {
        assign_free(model.object);
        return -ERROR_NO_STORAGE;
    }
    holdings_of(space)->has_pages = true;
    return (long)area->start;
}
