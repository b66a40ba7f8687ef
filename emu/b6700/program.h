/* A compiled program, and its code file. docs/b6700.md has the file's layout. */
#pragma once

#include "emu/b6700/word.h"

#include <stddef.h>
#include <stdio.h>

#define SEGMENT_WORDS_MAX 8192
#define POOL_WORDS_MAX 65535
#define SEGMENTS_IN_PROGRAM_MAX 4000

/* The segment dictionary, at level 1: the outer block's PCW, then a descriptor for each segment.
 * The first segment is the pool of constants. */
#define DICTIONARY_ENTRY 2
#define DICTIONARY_POOL 3

enum segment_use {
    USE_CODE,
    USE_CHARACTERS,
    USE_SINGLES,
    USE_DOUBLES
};

struct program_segment {
    enum segment_use use;
    uint32_t length;
    b6700_word *words; /* with their tags */
};

/* Holds from its place to the next mark's. They are in order of segment and place. */
struct program_mark {
    uint32_t segment, place, line, scope, level;
};

struct b6700_program {
    char *source_name;
    b6700_word entry;
    struct program_segment *segments;
    struct program_mark *marks;
    char **scopes; /* a procedure's or block's name, then a name for each cell, parted by blanks */
    uint32_t segment_count, mark_count, scope_count;
};

void b6700_program_free(struct b6700_program *program);

/* NULL for the MCP's code. */
const struct program_mark *b6700_mark_at(const struct b6700_program *program, unsigned sdi,
                                         uint32_t place);

bool b6700_is_code_file(const uint8_t *bytes, size_t size);
void b6700_write_code_file(const struct b6700_program *program, FILE *file);

/* Returns NULL, or why it is refused. Either way the program is to be freed. */
const char *b6700_read_code_file(struct b6700_program *program, const uint8_t *bytes, size_t size);
