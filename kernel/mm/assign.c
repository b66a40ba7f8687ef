/* A frame is cut into blocks of one size, and goes back when they are all free. A large block has
 * a run of frames to itself. Either way a header at the start of its frame describes it. */
#include "kernel/mm/assign.h"

#include "kernel/list.h"
#include "kernel/mm/frames.h"

#include <string.h>

#define HEADER_BYTES 64

struct header {
    struct link link; /* listed while it has a free block */
    void **first_free;
    size_t in_use;
    size_t size_class; /* CLASSES for a large block */
    size_t bytes;
};

static const uint16_t class_bytes[] = {32, 64, 128, 256, 496, 1008, 2016};
#define CLASSES COUNT_OF(class_bytes)

static struct list with_room[CLASSES];

static struct header *cut_frame(size_t size_class)
{
    struct header *header = frames_assign_unset(PAGE_BYTES, FRAME_ASSIGN_FREE);
    size_t size = class_bytes[size_class];

    if (!header)
        return NULL;
    *header = (struct header){.size_class = size_class, .bytes = PAGE_BYTES};
    for (size_t at = HEADER_BYTES; at + size <= PAGE_BYTES; at += size) {
        void **block = (void **)((char *)header + at);
        *block = header->first_free;
        header->first_free = block;
    }
    list_append(&with_room[size_class], &header->link);
    return header;
}

static void *assign_large(size_t bytes)
{
    struct header *header = frames_assign(HEADER_BYTES + bytes, FRAME_ASSIGN_FREE);

    if (!header)
        return NULL;
    *header = (struct header){.in_use = 1, .size_class = CLASSES, .bytes = HEADER_BYTES + bytes};
    return (char *)header + HEADER_BYTES;
}

void *assign(size_t bytes)
{
    size_t size_class = 0;

    while (size_class < CLASSES && class_bytes[size_class] < bytes)
        size_class++;
    if (size_class == CLASSES)
        return assign_large(bytes);

    struct header *header = list_first(&with_room[size_class], struct header, link);
    if (!header && !(header = cut_frame(size_class)))
        return NULL;
    void **block = header->first_free;
    header->first_free = *block;
    header->in_use++;
    if (!header->first_free)
        list_remove(&header->link);
    return memset(block, 0, class_bytes[size_class]);
}

void assign_free(void *block)
{
    struct header *header = (struct header *)((uintptr_t)block & ~(PAGE_BYTES - 1));

    if (!block)
        return;
    if (--header->in_use == 0) {
        list_remove(&header->link);
        frames_free(header, header->bytes);
        return;
    }
    *(void **)block = header->first_free;
    header->first_free = block;
    if (!link_is_listed(&header->link))
        list_append(&with_room[header->size_class], &header->link);
}
