#include "emu/s36/disk/index.h"

#include <stdlib.h>
#include <string.h>

#define BLOCK_ENTRIES 256

/* Where the probe belongs. Only in the last block can `entry` be one past the end. */
struct position {
    size_t block, entry;
};

static uint8_t *entry_at(const struct s36_index *index, size_t block, size_t entry)
{
    return index->blocks[block].entries + entry * index->entry_size;
}

static bool is_below(const struct s36_index *index, size_t block, size_t entry,
                     const uint8_t *probe)
{
    return memcmp(entry_at(index, block, entry), probe, index->entry_size) < 0;
}

static struct position search(const struct s36_index *index, const uint8_t *probe)
{
    struct position low = {0, 0};

    for (size_t high = index->block_count - 1; low.block < high;) {
        size_t middle = (low.block + high) / 2;
        if (is_below(index, middle, index->blocks[middle].count - 1, probe))
            low.block = middle + 1;
        else
            high = middle;
    }
    for (size_t high = index->blocks[low.block].count; low.entry < high;) {
        size_t middle = (low.entry + high) / 2;
        if (is_below(index, low.block, middle, probe))
            low.entry = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool add_block(struct s36_index *index, size_t place)
{
    uint8_t *entries = malloc(BLOCK_ENTRIES * index->entry_size);

    if (!entries || !S36_APPEND(index->blocks, index->block_count)) {
        free(entries);
        return false;
    }
    memmove(&index->blocks[place + 1], &index->blocks[place],
            (index->block_count - 1 - place) * sizeof *index->blocks);
    index->blocks[place] = (struct s36_index_block){entries, 0};
    return true;
}

/* Keys that arrive in order leave full blocks behind them. */
static bool split(struct s36_index *index, struct position *at)
{
    size_t kept = at->entry == BLOCK_ENTRIES ? BLOCK_ENTRIES : BLOCK_ENTRIES / 2;

    if (!add_block(index, at->block + 1))
        return false;
    memcpy(entry_at(index, at->block + 1, 0), entry_at(index, at->block, kept),
           (BLOCK_ENTRIES - kept) * index->entry_size);
    index->blocks[at->block].count = kept;
    index->blocks[at->block + 1].count = BLOCK_ENTRIES - kept;
    if (at->entry >= kept)
        *at = (struct position){at->block + 1, at->entry - kept};
    return true;
}

bool s36_index_insert(struct s36_index *index, const uint8_t *entry)
{
    struct position at = {0, 0};

    if (index->block_count)
        at = search(index, entry);
    else if (!add_block(index, 0))
        return false;
    if (index->blocks[at.block].count == BLOCK_ENTRIES && !split(index, &at))
        return false;
    uint8_t *place = entry_at(index, at.block, at.entry);
    memmove(place + index->entry_size, place,
            (index->blocks[at.block].count++ - at.entry) * index->entry_size);
    memcpy(place, entry, index->entry_size);
    index->count++;
    return true;
}

void s36_index_remove(struct s36_index *index, const uint8_t *entry)
{
    const uint8_t *found = s36_index_from(index, entry);

    if (!found || memcmp(found, entry, index->entry_size) != 0)
        return;
    struct position at = search(index, entry);
    struct s36_index_block *block = &index->blocks[at.block];
    memmove(entry_at(index, at.block, at.entry), found + index->entry_size,
            (--block->count - at.entry) * index->entry_size);
    index->count--;
    if (!block->count) {
        free(block->entries);
        memmove(block, block + 1, (--index->block_count - at.block) * sizeof *block);
    }
}

const uint8_t *s36_index_from(const struct s36_index *index, const uint8_t *probe)
{
    if (!index->block_count)
        return NULL;
    struct position at = search(index, probe);
    return at.entry < index->blocks[at.block].count ? entry_at(index, at.block, at.entry) : NULL;
}

const uint8_t *s36_index_before(const struct s36_index *index, const uint8_t *probe)
{
    if (!index->block_count)
        return NULL;
    struct position at = search(index, probe);
    if (at.entry)
        return entry_at(index, at.block, at.entry - 1);
    return at.block ? entry_at(index, at.block - 1, index->blocks[at.block - 1].count - 1) : NULL;
}

void s36_index_free(struct s36_index *index)
{
    for (size_t i = 0; i < index->block_count; i++)
        free(index->blocks[i].entries);
    free(index->blocks);
    *index = (struct s36_index){0};
}
