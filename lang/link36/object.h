/* A subroutine member: what one assembly gives the overlay linkage editor. */
#pragma once

#include "emu/s36/program.h"

#define LINK36_SYMBOL_MAX 8
#define LINK36_SYMBOL_SIZE (LINK36_SYMBOL_MAX + 1)
#define LINK36_SYMBOLS_MAX 2000 /* entries, and externals */

/* The unit of overlay. Its first byte was assembled as if at `origin`. */
struct link36_section {
    char name[LINK36_SYMBOL_SIZE];
    uint32_t origin, size, alignment;
    uint8_t *bytes;
};

struct link36_place {
    uint32_t section, offset;
};

struct link36_symbol {
    char name[LINK36_SYMBOL_SIZE];
    struct link36_place place; /* of an entry */
    uint32_t line;             /* where an external was declared */
};

enum link36_use {
    LINK36_DATA,
    LINK36_CALL, /* the address of a BC */
    LINK36_JUMP, /* that of a BD */
};

/* Two bytes, which hold an offset from the start of a section or from an external symbol. */
struct link36_relocation {
    struct link36_place place;
    uint32_t target;
    bool is_external;
    enum link36_use use;
};

struct link36_line {
    struct link36_place place;
    uint32_t line;
};

struct link36_object {
    char source[S36_TITLE_SIZE];
    struct s36_attributes attributes;
    struct link36_place start;
    struct link36_section *sections;
    struct link36_symbol *entries, *externals;
    struct link36_relocation *relocations;
    struct link36_line *lines;
    size_t section_count, entry_count, external_count, relocation_count, line_count;
};

void link36_object_write(const struct link36_object *object, struct s36_writer *writer);

/* Returns NULL, or what is wrong. Either way the caller frees the object. */
const char *link36_object_read(struct link36_object *object, const uint8_t *bytes, size_t size);

void link36_object_free(struct link36_object *object);
