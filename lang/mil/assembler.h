/* The assembler's parts. The source is read once, with its DEFINEs expanded. Then passes go over
 * the tokens until no label moves: a conditional branch starts short, and is made long for good
 * when its label proves too far. */
#pragma once

#include "lang/mil/mil.h"

enum mil_symbol_kind {
    MIL_UNDEFINED,
    MIL_LABEL,
    MIL_CONSTANT
};

struct mil_symbol {
    enum mil_symbol_kind kind;
    uint32_t value; /* a label's is in bits, as A holds it */
    uint32_t length;
    unsigned defined_in;        /* the pass */
    bool is_target;             /* something branches to it */
    unsigned points, points_in; /* how many point labels of this name the pass has met */
};

struct mil_segment {
    struct b1000_bits bits;
    uint32_t origin;
    struct mil_symbol *symbol;
};

/* What a statement keeps from pass to pass, by the order in which such things are met. */
struct mil_site {
    struct mil_symbol label;
    bool is_long;
};

struct mil_assembler {
    struct b1000_source source;
    struct b1000_tokens tokens;
    struct b1000_code code;
    struct b1000_image image;

    unsigned pass;
    bool has_moved, is_final, makes_all_long;
    bool mentions_symbol; /* the last expression did */
    bool follows_skip;
    uint32_t next_declared, library_bits;
    struct b1000_bits data;
    size_t next_site;
    struct {
        struct mil_site **items;
        size_t count, capacity;
    } sites;
    struct {
        struct mil_segment *items;
        size_t count, capacity;
    } segments;
    struct {
        struct b1000_line *items;
        size_t count, capacity;
    } lines;
};

/* A test of a 4-bit register, as a 6C micro has it. If it is of one bit, 4C or 5C will do too. */
struct mil_condition {
    enum b1000_register nibble;
    unsigned test, mask;
    bool is_bit;
};

/* symbols.c */
struct mil_symbol *mil_symbol(struct mil_assembler *mil, struct b1000_name *name);
struct mil_site *mil_next_site(struct mil_assembler *mil);
void mil_set(struct mil_assembler *mil, struct mil_symbol *symbol, enum mil_symbol_kind kind,
             uint32_t value);
struct mil_symbol *mil_define(struct mil_assembler *mil, const struct b1000_token *name,
                              enum mil_symbol_kind kind, uint32_t value);
void mil_define_point(struct mil_assembler *mil, const struct b1000_token *name);
uint32_t mil_target(struct mil_assembler *mil);
uint32_t mil_expression(struct mil_assembler *mil);
uint32_t mil_number(struct mil_assembler *mil, uint32_t least, uint32_t most);

/* operands.c. The first two return -1, and pass nothing, if the token is not one. */
int mil_take_register(struct mil_assembler *mil);
int mil_take_pad_half(struct mil_assembler *mil);
unsigned mil_pad_word(struct mil_assembler *mil);
struct mil_condition mil_nibble_or_bit(struct mil_assembler *mil);
struct mil_condition mil_condition(struct mil_assembler *mil);

/* micros.c */
uint32_t mil_here(const struct mil_assembler *mil);
void mil_emit_bits(struct mil_assembler *mil, unsigned width, uint32_t value);
void mil_emit(struct mil_assembler *mil, unsigned micro);
void mil_emit_skip(struct mil_assembler *mil, struct mil_condition condition);
void mil_emit_branch(struct mil_assembler *mil, enum b1000_micro kind, uint32_t target);

struct mil_statement {
    const char *word;
    void (*assemble)(struct mil_assembler *mil, unsigned variant);
    unsigned variant;
};

/* Each table ends with an entry that has no word. */
extern const struct mil_statement mil_micro_statements[], mil_directives[];

/* statements.c */
void mil_statements(struct mil_assembler *mil);

/* directives.c */
void mil_begin_segments(struct mil_assembler *mil);
void mil_end_segment(struct mil_assembler *mil);

/* listing.c */
void mil_list(const struct mil_assembler *mil, FILE *out);

static inline struct mil_segment *mil_segment(const struct mil_assembler *mil)
{
    return &mil->segments.items[mil->segments.count - 1];
}

static inline unsigned mil_nibble_field(enum b1000_register nibble)
{
    return nibble / 4 << 8 | nibble % 4 << 7;
}

static inline struct mil_condition mil_negated(struct mil_condition condition)
{
    condition.test ^= SKIP_ON_FAILURE;
    return condition;
}
