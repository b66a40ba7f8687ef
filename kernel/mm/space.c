#include "kernel/mm/space.h"

#include "kernel/mm/assign.h"
#include "kernel/processor.h"
#include "kernel/x86.h"
#include "lib/abi/error.h"

#define TABLE_ENTRIES 512
#define TABLE_BITS (PAGE_PRESENT | PAGE_WRITABLE | PAGE_FOR_JOB)
#define TOP_SHIFT 30
#define PAGE_SHIFT 12
#define TABLE_SPAN (TABLE_ENTRIES * PAGE_BYTES)
#define FIRST_FREE_ADDRESS 0x10000000UL
#define AREA_ALIGNMENT 0x10000UL

static uint64_t *table_of(uint64_t entry)
{
    return from_real(entry & PAGE_FRAME);
}

static uint64_t *walk(const struct space *space, uintptr_t address, bool build)
{
    uint64_t *table = space->tables;

    for (int shift = TOP_SHIFT; shift > PAGE_SHIFT; shift -= 9) {
        uint64_t *entry = &table[address >> shift & (TABLE_ENTRIES - 1)];
        if (!*entry) {
            void *next = build ? frame_assign(FRAME_ASSIGN_FREE) : NULL;
            if (!next)
                return NULL;
            *entry = to_real(next) | TABLE_BITS;
        }
        table = table_of(*entry);
    }
    return &table[address >> PAGE_SHIFT & (TABLE_ENTRIES - 1)];
}

uint64_t *space_entry(const struct space *space, uintptr_t address)
{
    return address < SPACE_TOP ? walk(space, address, false) : NULL;
}

/* The entry of the next mapped page at or after `*address`, and before `end`. */
static uint64_t *next_mapped(const struct space *space, uintptr_t *address, uintptr_t end)
{
    while (*address < end) {
        uint64_t *entry = walk(space, *address, false);
        uintptr_t table_end = MIN(ROUND_UP(*address + 1, TABLE_SPAN), end);
        for (; entry && *address < table_end; entry++, *address += PAGE_BYTES)
            if (*entry & PAGE_PRESENT)
                return entry;
        *address = table_end;
    }
    return NULL;
}

long space_create(struct space *space)
{
    *space = (struct space){.tables = frame_assign(FRAME_ASSIGN_FREE)};
    return space->tables ? 0 : -ERROR_NO_STORAGE;
}

static void free_tables(uint64_t *table, int levels_below)
{
    for (int i = 0; levels_below && i < TABLE_ENTRIES; i++)
        if (table[i])
            free_tables(table_of(table[i]), levels_below - 1);
    frame_free(table);
}

void space_destroy(struct space *space)
{
    for (struct area *area; (area = list_first(&space->areas, struct area, link));)
        space_remove(area);
    for (int number = 0; number < processor_count; number++) {
        if (processors[number].space == space) {
            processors[number].space = NULL;
            processors[number].root[0] = 0;
        }
    }
    free_tables(space->tables, 2);
}

void space_enter(const struct space *space)
{
    if (this_processor->space == space && !this_processor->must_flush)
        return;
    this_processor->space = space;
    this_processor->must_flush = false;
    this_processor->root[0] = to_real(space->tables) | TABLE_BITS;
    load_page_tables(to_real(this_processor->root));
}

/* The supervisor reaches a job's storage only through the direct map. So a processor that is out of
 * ring 3 is harmless until it returns there, and by then it has seen its mark. */
static void flush_others(const struct space *space)
{
    for (struct processor *other = processors; other < processors + processor_count; other++) {
        if (other->space != space || other == this_processor)
            continue;
        other->must_flush = true;
        if (other->in_job)
            processor_signal(other);
        while (other->in_job)
            spin_pause();
    }
}

void space_flush(const struct space *space)
{
    this_processor->must_flush |= this_processor->space == space;
    flush_others(space);
}

uint64_t space_unmap(struct space *space, uintptr_t address)
{
    uint64_t *entry = space_entry(space, address);

    if (!entry || !*entry)
        return 0;
    if (this_processor->space == space)
        flush_page(address);
    flush_others(space);
    uint64_t last = *entry;
    *entry = 0;
    return last;
}

void space_unmap_and_free(struct space *space, uintptr_t address)
{
    uint64_t entry = space_unmap(space, address);

    if (entry & PAGE_OWNED)
        frame_free(table_of(entry));
}

struct area *space_add(struct space *space, struct area model)
{
    bool anywhere = !model.start;
    struct link *successor = NULL;

    model.size = ROUND_UP(model.size, PAGE_BYTES);
    if (anywhere)
        model.start = FIRST_FREE_ADDRESS;
    /* A gap follows each area, so that running off its end is a fault. */
    list_each (struct area, other, &space->areas, link) {
        if (other->start >= model.start + model.size + (anywhere ? PAGE_BYTES : 0)) {
            successor = &other->link;
            break;
        }
        if (anywhere)
            model.start =
                MAX(model.start, ROUND_UP(other->start + other->size + 1, AREA_ALIGNMENT));
    }
    if (model.start + model.size > SPACE_TOP || space->area_count == SPACE_AREAS_MAX)
        return NULL;

    struct area *area = assign(sizeof *area);
    if (area) {
        *area = model;
        area->space = space;
        list_insert(&space->areas, successor, &area->link);
        space->area_count++;
    }
    return area;
}

void space_remove(struct area *area)
{
    struct space *space = area->space;
    uintptr_t address = area->start;

    area->is_hidden = true;
    if (area->type->release)
        area->type->release(area);
    list_remove(&area->link);
    space->area_count--;
    space_flush(space);
    for (uint64_t *entry; (entry = next_mapped(space, &address, area->start + area->size));) {
        if (*entry & PAGE_OWNED)
            frame_free(table_of(*entry));
        *entry = 0;
    }
    assign_free(area);
}

struct area *space_area_at(const struct space *space, uintptr_t address)
{
    list_each (struct area, area, &space->areas, link)
        if (address - area->start < area->size)
            return area->is_hidden ? NULL : area;
    return NULL;
}

long area_map(struct area *area, uintptr_t address, const void *frame, uint64_t bits)
{
    uint64_t *entry = walk(area->space, address, true);

    if (!entry)
        return -ERROR_NO_STORAGE;
    *entry = to_real(frame) | bits | PAGE_PRESENT | PAGE_FOR_JOB |
             (area->is_writable ? PAGE_WRITABLE : 0) | (area->is_executable ? 0 : PAGE_NO_RUN);
    return 0;
}

long space_fault(struct space *space, uintptr_t address, enum touch touch)
{
    struct area *area = space_area_at(space, address);
    const uint64_t *entry = space_entry(space, address);

    if (!area || (touch == TOUCH_WRITE && !area->is_writable) ||
        (touch == TOUCH_RUN && !area->is_executable))
        return -ERROR_ADDRESS;
    if (entry && *entry & PAGE_PRESENT)
        return touch == TOUCH_WRITE && !(*entry & PAGE_WRITABLE) ? -ERROR_ADDRESS : 0;
    area->faults_in_progress++;
    long result = area->type->supply(area, address & ~(PAGE_BYTES - 1));
    area->faults_in_progress--;
    return result;
}

bool space_maps_frame(const struct space *space, uint64_t frame)
{
    list_each (struct area, area, &space->areas, link) {
        uintptr_t address = area->start;
        for (const uint64_t *entry;
             (entry = next_mapped(space, &address, area->start + area->size));
             address += PAGE_BYTES)
            if ((*entry & PAGE_FRAME) == frame)
                return true;
    }
    return false;
}

long area_map_zeros(struct area *area, uintptr_t address, enum frame_kind kind)
{
    void *frame = frame_assign(kind);
    long result = frame ? area_map(area, address, frame, PAGE_OWNED) : -ERROR_NO_STORAGE;

    if (frame && result < 0)
        frame_free(frame);
    return result;
}

static long supply_zeros(struct area *area, uintptr_t address)
{
    return area_map_zeros(area, address, FRAME_PRIVATE);
}

const struct area_type private_area = {"PRIVATE", true, supply_zeros, NULL};
