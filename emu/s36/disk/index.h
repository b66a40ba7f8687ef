/* The index of a file: entries of one size, in the order of their bytes. An entry is a key and
 * then a record number, so records with equal keys come in order of arrival. They are kept in
 * blocks, so that adding one moves no more than a block. */
#pragma once

#include "emu/s36/bytes.h"

struct s36_index_block {
    uint8_t *entries;
    size_t count; /* never 0 */
};

/* Start it as `{.entry_size = n}`. */
struct s36_index {
    size_t entry_size, count;
    struct s36_index_block *blocks;
    size_t block_count;
};

/* False if there is no storage. */
bool s36_index_insert(struct s36_index *index, const uint8_t *entry);
void s36_index_remove(struct s36_index *index, const uint8_t *entry);

/* The first entry that is not below the probe, and the last that is; or NULL. */
const uint8_t *s36_index_from(const struct s36_index *index, const uint8_t *probe);
const uint8_t *s36_index_before(const struct s36_index *index, const uint8_t *probe);

void s36_index_free(struct s36_index *index);
