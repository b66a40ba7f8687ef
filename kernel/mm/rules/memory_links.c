#include "kernel/mm/rules/memory_links.h"

/* The gap that changed last is tried first, so slivers sink to the end of the search. */
static void set_gap(struct memory_links *links, struct memory_link *link, uint32_t gap)
{
    list_remove(&link->with_gap);
    link->gap = gap;
    if (gap)
        list_insert(&links->with_gap, link_after(&links->with_gap, &links->with_gap.ends),
                    &link->with_gap);
}

void links_start(struct memory_links *links, uint32_t window_size)
{
    *links = (struct memory_links){0};
    list_append(&links->in_order, &links->first.in_order);
    set_gap(links, &links->first, window_size);
}

bool links_place(struct memory_links *links, struct memory_link *link, uint32_t size,
                 uint32_t alignment, void *descriptor)
{
    list_each (struct memory_link, before, &links->with_gap, with_gap) {
        uint32_t start = before->offset + before->size;
        uint32_t padding = ROUND_UP(start, alignment) - start;
        if ((uint64_t)padding + size > before->gap)
            continue;

        uint32_t rest = before->gap - padding - size;
        *link =
            (struct memory_link){.offset = start + padding, .size = size, .descriptor = descriptor};
        list_insert(&links->in_order, link_after(&links->in_order, &before->in_order),
                    &link->in_order);
        set_gap(links, before, padding);
        set_gap(links, link, rest);
        return true;
    }
    return false;
}

struct extent links_remove(struct memory_links *links, struct memory_link *link)
{
    struct memory_link *before = owner_of(link->in_order.previous, struct memory_link, in_order);

    set_gap(links, before, before->gap + link->size + link->gap);
    list_remove(&link->with_gap);
    list_remove(&link->in_order);
    return (struct extent){before->offset + before->size, before->gap};
}
