/* Areas, and the descriptors that point at them. Moms lie only in stacks and dope vectors, which
 * are never overlaid, and copies only in stacks; so when an area goes, a search of the stacks finds
 * every descriptor that must be told. A data area lies between two memory links, which have tag 3.
 */
#include "emu/b6700/mcp/mcp.h"

#include <stdlib.h>
#include <string.h>

uint32_t b6700_new_area(struct mcp *mcp, struct area area)
{
    uint32_t number = mcp->free_area;

    if (number) {
        mcp->free_area = mcp->areas[number].segment;
    } else {
        if (mcp->area_count + 1 >= mcp->area_room) {
            uint32_t room = mcp->area_room ? 2 * mcp->area_room : 64;
            struct area *areas =
                room > MEMORY_WORDS ? NULL : realloc(mcp->areas, room * sizeof *areas);
            if (!areas)
                return 0;
            areas[0] = (struct area){0};
            mcp->areas = areas;
            mcp->area_room = room;
        }
        number = ++mcp->area_count;
    }
    mcp->areas[number] = area;
    return number;
}

static bool holds_moms(const struct area *area)
{
    return area->use == AREA_DOPE_VECTOR || area->use == AREA_PAGE_TABLE;
}

void b6700_free_area(struct mcp *mcp, uint32_t number)
{
    const struct b6700_storage *storage = &mcp->host->storage;
    struct area area = mcp->areas[number];

    if (area.use == AREA_FREE)
        return;
    mcp->areas[number] = (struct area){.segment = mcp->free_area};
    mcp->free_area = number;
    for (uint32_t i = 0; area.base && holds_moms(&area) && i < area.words; i++)
        b6700_free_area(mcp, b6700_area_of(mcp, mcp->memory[area.base + i]));
    if (area.segment)
        storage->release(storage->context, area.segment);
    if (area.owns_shape)
        free(area.shape);
}

uint32_t b6700_area_of(struct mcp *mcp, b6700_word descriptor)
{
    if (tag_of(descriptor) != TAG_DESCRIPTOR && tag_of(descriptor) != TAG_CONTROL)
        return 0;
    if (descriptor & DESCRIPTOR_COPY && !(descriptor & DESCRIPTOR_PRESENT))
        descriptor = mcp->memory[address_of(descriptor)];
    if (descriptor & DESCRIPTOR_PRESENT)
        descriptor = mcp->memory[(address_of(descriptor) - 1) % MEMORY_WORDS];
    return address_of(descriptor) <= mcp->area_count ? address_of(descriptor) : 0;
}

uint32_t b6700_stack_base(const struct mcp *mcp, const struct task *task)
{
    return mcp->areas[task->area].base;
}

uint32_t b6700_stack_top(const struct mcp *mcp, const struct task *task)
{
    uint32_t base = b6700_stack_base(mcp, task);

    for (unsigned i = 0; i < PROCESSORS; i++)
        if (mcp->processors[i].snr == task->stack)
            return mcp->processors[i].s;
    return base + field_of(mcp->memory[base], TOSCW_HEIGHT);
}

/* Moves the copies whose presence bit is `from_bit`, and whose address is in a range. */
static void redirect_copies(struct mcp *mcp, b6700_word from_bit, uint32_t from, uint32_t length,
                            uint32_t to)
{
    const b6700_word kind = tagged(TAG_DESCRIPTOR, DESCRIPTOR_COPY | from_bit) >> 46;

    for (uint32_t number = STACK_FIRST_TASK; number < mcp->stack_limit; number++) {
        const struct task *task = mcp->tasks[number];
        if (!task)
            continue;
        b6700_word *top = &mcp->memory[b6700_stack_top(mcp, task)];
        for (b6700_word *word = &mcp->memory[b6700_stack_base(mcp, task)]; word <= top; word++)
            if (*word >> 46 == kind && address_of(*word) - from < length)
                *word = with_field(*word & ~DESCRIPTOR_PRESENT, DESCRIPTOR_ADDRESS,
                                   address_of(*word) - from + to);
    }
}

void b6700_repair(struct mcp *mcp)
{
    const struct b6700_storage *storage = &mcp->host->storage;

    for (uint32_t number; storage->next_overlaid(storage->context, &number);) {
        struct area *area = &mcp->areas[number];
        if (!area->base)
            continue;
        mcp->memory[area->mom] =
            with_field(mcp->memory[area->mom] & ~DESCRIPTOR_PRESENT, DESCRIPTOR_ADDRESS, number);
        if (area->use != AREA_CODE)
            redirect_copies(mcp, DESCRIPTOR_PRESENT, area->base, 1, area->mom);
        area->base = 0;
    }
}

const char *b6700_bring_in(struct mcp *mcp, uint32_t number)
{
    const struct b6700_storage *storage = &mcp->host->storage;
    struct area *area = &mcp->areas[number];
    bool is_code = area->use == AREA_CODE, is_new = !area->segment;
    const char *refusal = NULL;
    uint32_t address;

    if (is_new)
        refusal = storage->define(storage->context,
                                  is_code                 ? B6700_CODE
                                  : area->use == AREA_ROW ? B6700_DATA
                                                          : B6700_SAVE,
                                  area->words + (is_code ? 0 : 2), is_code ? area->contents : NULL,
                                  number, &area->segment);
    if (!refusal)
        refusal = storage->make_present(storage->context, area->segment, &address);
    b6700_repair(mcp);
    if (refusal && is_new && area->segment) {
        storage->release(storage->context, area->segment);
        area->segment = 0;
    }
    if (refusal)
        return refusal;
    area->base = address + !is_code;
    if (is_new && !is_code) {
        mcp->memory[address] = mcp->memory[area->base + area->words] = tagged(TAG_CONTROL, number);
        if (area->contents)
            memcpy(&mcp->memory[area->base], area->contents, area->words * sizeof(b6700_word));
    }
    if (area->mom)
        mcp->memory[area->mom] =
            with_field(mcp->memory[area->mom] | DESCRIPTOR_PRESENT, DESCRIPTOR_ADDRESS, area->base);
    return NULL;
}

void b6700_presence(struct mcp *mcp, uint32_t mom)
{
    if (mcp->memory[mom] & DESCRIPTOR_PRESENT)
        return;
    uint32_t number = b6700_area_of(mcp, mcp->memory[mom]);
    if (!number || mcp->areas[number].mom != mom)
        b6700_fault(mcp->processor, INVALID_OPERAND, mcp->memory[mom]);
    const char *refusal = b6700_bring_in(mcp, number);
    if (refusal)
        b6700_refuse(mcp, "NO MEMORY for a segment of %u words: %s", mcp->areas[number].words,
                     refusal);
    if (holds_moms(&mcp->areas[number]))
        b6700_fill_with_moms(mcp, number);
}

static void relocate(uint32_t *address, const struct area *old, uint32_t base)
{
    if (*address - old->base < old->words)
        *address += base - old->base;
}

/* Frames refer to one another by stack number and offset, so a stack can move. */
bool b6700_stretch_stack(struct mcp *mcp, struct task *task)
{
    struct area old = mcp->areas[task->area];
    uint32_t words = 4 * old.words;
    uint32_t number = words > STACK_WORDS_MAX
                          ? 0
                          : b6700_new_area(mcp, (struct area){.use = AREA_STACK, .words = words});

    if (!number || b6700_bring_in(mcp, number)) {
        b6700_free_area(mcp, number);
        return false;
    }
    uint32_t base = mcp->areas[number].base;
    redirect_copies(mcp, 0, old.base, old.words, base);
    memcpy(&mcp->memory[base], &mcp->memory[old.base], old.words * sizeof(b6700_word));
    for (uint32_t i = 1; i <= mcp->area_count; i++)
        relocate(&mcp->areas[i].mom, &old, base);
    for (struct b6700_processor *processor = mcp->processors;
         processor < mcp->processors + PROCESSORS; processor++) {
        for (unsigned level = 0; level < LEVELS; level++)
            relocate(&processor->display[level], &old, base);
        if (processor->snr != task->stack)
            continue;
        relocate(&processor->s, &old, base);
        relocate(&processor->f, &old, base);
        processor->bosr = base;
        processor->losr = base + words - STACK_SPARE_WORDS;
    }
    mcp->memory[mcp->vector + task->stack] =
        make_descriptor(DESCRIPTOR_PRESENT, words - STACK_SPARE_WORDS, base);
    b6700_free_area(mcp, task->area);
    task->area = number;
    return true;
}
