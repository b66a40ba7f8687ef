#include "kernel/mm/frames.h"

#include "boot/multiboot.h"
#include "kernel/job/task.h"
#include "kernel/panic.h"
#include "kernel/x86.h"

#include <string.h>

#define LOW_STORAGE_FRAMES 256 /* the first megabyte is the firmware's */
#define RESERVED_FOR_SYSTEM (8UL << 20)
#define RECENT_MAX 1024

extern char kernel_end[];

static uint8_t kinds[(1UL << 32) / PAGE_BYTES];
static size_t counts[FRAME_KINDS];
static size_t frame_limit;
static size_t lowest_free;

/* No frame above `cursor` is free, but for those in `recent`. */
static size_t cursor;
static uint32_t recent[RECENT_MAX];
static size_t recent_count;

static void set_kind(size_t frame, enum frame_kind kind)
{
    counts[kinds[frame]]--;
    counts[kind]++;
    kinds[frame] = kind;
}

static void claim(struct real_range range, enum frame_kind kind)
{
    for (size_t frame = range.start / PAGE_BYTES; frame * PAGE_BYTES < range.end; frame++)
        set_kind(frame, kind);
}

void frames_start(void)
{
    for (size_t i = 0; i < boot.usable_count; i++) {
        size_t first =
            MAX(ROUND_UP(boot.usable[i].start, PAGE_BYTES) / PAGE_BYTES, LOW_STORAGE_FRAMES);
        size_t end = boot.usable[i].end / PAGE_BYTES;
        if (first >= end)
            continue;
        memset(&kinds[first], FRAME_FREE, end - first);
        counts[FRAME_FREE] += end - first;
        frame_limit = MAX(frame_limit, end);
    }
    cursor = frame_limit;
    claim((struct real_range){LOW_STORAGE_FRAMES * PAGE_BYTES, to_real(kernel_end)},
          FRAME_FIXED_NUCLEUS);
    claim(boot.itself, FRAME_FIXED_NUCLEUS);
    claim(boot.symbols, FRAME_FIXED_NUCLEUS);
    claim(boot.symbol_names, FRAME_FIXED_NUCLEUS);
    for (size_t i = 0; i < boot.module_count; i++)
        claim(boot.modules[i].range, FRAME_PROGRAM);
}

bool frames_are_spare(size_t bytes)
{
    return frames_bytes(FRAME_FREE) >= bytes + RESERVED_FOR_SYSTEM;
}

static bool may_take(size_t frames)
{
    bool for_user = current_task && !task_is_system(current_task);
    return for_user ? frames_are_spare(frames * PAGE_BYTES) : counts[FRAME_FREE] >= frames;
}

void *frame_assign(enum frame_kind kind)
{
    size_t frame;

    if (!may_take(1))
        return NULL;
    do
        frame = recent_count ? recent[--recent_count] : --cursor;
    while (kinds[frame] != FRAME_FREE);
    set_kind(frame, kind);
    return memset(from_real(frame * PAGE_BYTES), 0, PAGE_BYTES);
}

void *frames_assign_unset(size_t bytes, enum frame_kind kind)
{
    size_t wanted = ROUND_UP(bytes, PAGE_BYTES) / PAGE_BYTES;
    size_t run = 0;

    if (!may_take(wanted))
        return NULL;
    while (kinds[lowest_free] != FRAME_FREE)
        lowest_free++;
    for (size_t frame = lowest_free; frame < frame_limit; frame++) {
        run = kinds[frame] == FRAME_FREE ? run + 1 : 0;
        if (run == wanted) {
            uint64_t start = (frame + 1 - wanted) * PAGE_BYTES;
            claim((struct real_range){start, start + bytes}, kind);
            return from_real(start);
        }
    }
    return NULL;
}

void *frames_assign(size_t bytes, enum frame_kind kind)
{
    void *frames = frames_assign_unset(bytes, kind);
    return frames ? memset(frames, 0, ROUND_UP(bytes, PAGE_BYTES)) : NULL;
}

void frames_free(void *frames, size_t bytes)
{
    uint64_t start = to_real(frames);

    for (size_t frame = start / PAGE_BYTES; frame * PAGE_BYTES < start + bytes; frame++) {
        if (kinds[frame] == FRAME_RETIRED)
            continue;
        if (kinds[frame] == FRAME_FREE)
            panic("a frame was freed twice");
        set_kind(frame, FRAME_FREE);
        lowest_free = MIN(lowest_free, frame);
        if (frame < cursor)
            continue;
        if (recent_count < RECENT_MAX)
            recent[recent_count++] = frame;
        else
            cursor = frame + 1;
    }
}

bool frame_retire(uint64_t address)
{
    size_t frame = address / PAGE_BYTES;

    if (frame >= frame_limit || kinds[frame] == FRAME_ABSENT)
        return true;
    if (kinds[frame] >= FRAME_FIXED_NUCLEUS && kinds[frame] <= FRAME_RAM_DISK)
        return false;
    set_kind(frame, FRAME_RETIRED);
    return true;
}

uint64_t frames_bytes(enum frame_kind kind)
{
    return counts[kind] * PAGE_BYTES;
}
