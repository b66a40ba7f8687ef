/* Storage that is freed all at once, and tables of names kept in it. An assembly that runs out of
 * storage is abandoned, so no caller looks for a null. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct assembly;

/* Start it as `{.assembly = assembly}`. */
struct store {
    struct assembly *assembly;
    struct store_chunk *chunks;
    size_t left;  /* in the first chunk */
    size_t total; /* of all chunks */
};

/* Some characters of a longer string. */
struct slice {
    const char *text;
    size_t length;
};

struct table_entry {
    struct table_entry *next;
    const char *name;
    uint32_t hash;
    void *value;
};

/* Start it as `{.store = store}`. */
struct table {
    struct store *store;
    struct table_entry **buckets;
    size_t bucket_count, count;
};

/* Zeros. */
void *asm370_allocate(struct store *store, size_t size);
char *asm370_keep(struct store *store, struct slice text);
void asm370_release(struct store *store);

/* Names match in any letter case. Null if there is no such entry. */
void *asm370_find(const struct table *table, struct slice name);

/* Finds the entry, or makes one with a null value. */
struct table_entry *asm370_enter(struct table *table, struct slice name);
