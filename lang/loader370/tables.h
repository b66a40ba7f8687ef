/* What the loader remembers: shared by its reader of cards and its linker. */
#pragma once

#include "lang/loader370/deck.h"
#include "lang/loader370/loader.h"

#define LOADER370_SYMBOLS_MAX 100000
#define LOADER370_RELOCATIONS_MAX (1U << 22)
#define LOADER370_LINES_MAX (1U << 20)
#define LOADER370_BUCKETS 1024
#define LOADER370_FILE_NAME_SIZE 1024
#define LOADER370_ALIGNMENT 8

/* A later kind takes the place of an earlier one of the same name. */
enum global_kind {
    GLOBAL_WEAK,
    GLOBAL_UNDEFINED,
    GLOBAL_RESIDENT,
    GLOBAL_COMMON,
    GLOBAL_ENTRY,
    GLOBAL_SECTION,
};

struct global {
    char name[DECK_NAME_BYTES + 1]; /* Latin-1; empty for private code and blank common */
    enum global_kind kind;
    bool is_referenced;
    uint32_t address, length;
    uint32_t next; /* in its bucket, from 1 */
};

/* What an ID of the present deck stands for. */
struct identifier {
    uint32_t global; /* from 1; 0 if the ID is unused */
    uint32_t assembled_address;
    bool is_section;
    bool is_unmeasured; /* its length is on the END card */
};

/* The constant at `address` is to gain, or lose, the global's address less `assembled_address`. */
struct relocation {
    uint32_t address, global, assembled_address;
    uint8_t length;
    bool subtracts;
};

struct source_line {
    uint32_t address, length, number, file;
    char text[DECK_LIN_TEXT_BYTES + 1];
};

#define LOADER370_LIST(type)                                                                       \
    struct {                                                                                       \
        type *items; /* NOLINT(bugprone-macro-parentheses) */                                      \
        size_t count, room;                                                                        \
    }

struct source_file {
    char name[LOADER370_FILE_NAME_SIZE];
};

struct loader370 {
    uint8_t *storage;
    uint32_t origin, limit, end;
    uint32_t entry_global, entry_offset; /* the global counts from 1 */
    unsigned long cards;
    bool in_deck, has_named_file;
    uint32_t buckets[LOADER370_BUCKETS];
    LOADER370_LIST(struct global) globals;
    LOADER370_LIST(struct identifier) identifiers;
    LOADER370_LIST(struct relocation) relocations;
    LOADER370_LIST(struct source_line) lines;
    LOADER370_LIST(struct source_file) files;
    char problem[256];
};

/* Notes the first problem, and returns false. */
bool loader370_refuse(struct loader370 *loader, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Adds an item of zeros to a list. Null, with the problem noted, past `limit`. */
#define LOADER370_ADD(loader, list, limit)                                                         \
    loader370_add(loader, &(loader)->list.items, &(loader)->list.count, &(loader)->list.room,      \
                  sizeof *(loader)->list.items, limit, #list)
void *loader370_add(struct loader370 *loader, void *items, size_t *count, size_t *room, size_t size,
                    size_t limit, const char *what);

/* Enters a name, or finds it, and returns its number from 1; 0 if it cannot. */
uint32_t loader370_enter(struct loader370 *loader, const char *name, enum global_kind kind);

static inline struct global *loader370_global(const struct loader370 *loader, uint32_t number)
{
    return &loader->globals.items[number - 1];
}

/* Gives the global its place, after all that has been loaded. */
bool loader370_allot(struct loader370 *loader, struct global *global, uint32_t length);
