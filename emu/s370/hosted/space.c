#include "emu/s370/hosted/space.h"

#include <stdlib.h>

#define WORD_BITS 64

static bool is_set(const uint64_t *map, uint32_t grain)
{
    return map[grain / WORD_BITS] >> grain % WORD_BITS & 1;
}

static void set(uint64_t *map, uint32_t grain, uint32_t count, bool value)
{
    for (; count; grain++, count--) {
        uint64_t bit = 1ULL << grain % WORD_BITS;
        map[grain / WORD_BITS] =
            value ? map[grain / WORD_BITS] | bit : map[grain / WORD_BITS] & ~bit;
    }
}

static uint32_t grains(uint32_t length)
{
    return length / S370_GRAIN + (length % S370_GRAIN != 0);
}

void s370_space_close(struct s370_space *space)
{
    free(space->in_use);
    *space = (struct s370_space){0};
}

void s370_space_reset(struct s370_space *space, uint32_t start, uint32_t limit)
{
    s370_space_close(space);
    space->first = space->lowest_free = space->frontier = grains(start);
    space->limit = limit / S370_GRAIN;
}

static uint32_t next_free(const struct s370_space *space, uint32_t grain)
{
    while (grain < space->frontier && is_set(space->in_use, grain))
        grain += space->in_use[grain / WORD_BITS] == UINT64_MAX ? WORD_BITS - grain % WORD_BITS : 1;
    return grain;
}

static uint32_t find_hole(struct s370_space *space, uint32_t count)
{
    if (count >= space->too_long)
        return space->frontier;
    space->lowest_free = next_free(space, space->lowest_free);
    for (uint32_t hole = space->lowest_free; hole < space->frontier;) {
        uint32_t end = hole;
        while (end - hole < count && !is_set(space->in_use, end))
            end++;
        if (end - hole == count)
            return hole;
        hole = next_free(space, end);
    }
    space->too_long = count;
    return space->frontier;
}

uint32_t s370_space_get(struct s370_space *space, uint32_t length)
{
    uint32_t count = grains(length), words = space->limit / WORD_BITS + 1;

    if (!space->in_use) {
        space->in_use = calloc(2UL * words, sizeof *space->in_use);
        if (!space->in_use)
            return 0;
        space->starts = space->in_use + words;
    }
    uint32_t hole = find_hole(space, count);
    if (!count || count > space->limit - hole)
        return 0;
    set(space->in_use, hole, count, true);
    set(space->starts, hole, 1, true);
    if (hole == space->frontier)
        space->frontier += count;
    return hole * S370_GRAIN;
}

bool s370_space_free(struct s370_space *space, uint32_t address, uint32_t length)
{
    uint32_t first = address / S370_GRAIN, count = grains(length), end = first + 1;

    if (address % S370_GRAIN || first < space->first || first >= space->frontier ||
        !is_set(space->in_use, first))
        return false;
    while (end - first != count && is_set(space->in_use, end) && !is_set(space->starts, end))
        end++;
    if (count && end - first != count)
        return false;
    set(space->in_use, first, end - first, false);
    set(space->starts, first, 1, false);
    set(space->starts, end, 1, is_set(space->in_use, end));
    while (space->frontier > space->first && !is_set(space->in_use, space->frontier - 1))
        space->frontier--;
    if (first < space->lowest_free)
        space->lowest_free = first;
    if (space->frontier < space->lowest_free)
        space->lowest_free = space->frontier;
    space->too_long = UINT32_MAX;
    return true;
}
