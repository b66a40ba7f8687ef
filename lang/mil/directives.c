/* The statements that make no micro: segments, declarations, and those that write a program for an
 * S-machine field by field. */
#include "lang/mil/assembler.h"

#define LIBRARY_BITS (B1000_WORD_MASK - B1000_MICROCODE_LIBRARY)

void mil_begin_segments(struct mil_assembler *mil)
{
    mil->segments.count = 0;
    mil->library_bits = 0;
    B1000_APPEND(&mil->source, mil->segments, (struct mil_segment){0});
}

void mil_end_segment(struct mil_assembler *mil)
{
    struct mil_segment *segment = mil_segment(mil);

    if (segment->symbol) {
        mil->has_moved |= segment->symbol->length != segment->bits.count;
        segment->symbol->length = segment->bits.count;
    }
    mil->library_bits += segment->bits.count;
    if (mil->code.kind == CODE_MICROPROGRAM && mil->library_bits > LIBRARY_BITS)
        b1000_give_up(&mil->source, "a microprogram may have %u micros in all",
                      LIBRARY_BITS / B1000_MICRO_BITS);
    if (mil->code.kind == CODE_INTERPRETER && mil->segments.count == 1 &&
        (segment->origin || segment->bits.count > B1000_CONTROL_WORDS * B1000_MICRO_BITS))
        b1000_give_up(&mil->source,
                      "an interpreter's first segment is at 0, with %u micros at most",
                      B1000_CONTROL_WORDS);
}

/* SEGMENT name [AT word-address]. The name stands for the segment's number; in a microprogram,
 * which has no dictionary, for the address of its stored copy. */
static void segment(struct mil_assembler *mil, unsigned variant)
{
    struct b1000_source *source = &mil->source;
    uint32_t origin = mil->code.kind == CODE_S_PROGRAM ? 0 : mil_here(mil) / B1000_MICRO_BITS;

    (void)variant;
    if (source->token.kind != TOKEN_NAME)
        b1000_expected(source, "the segment's name");
    struct b1000_token name = b1000_advance(source);
    if (mil->code.kind != CODE_S_PROGRAM && b1000_take(source, "AT"))
        origin = mil_number(mil, 0, B1000_MICRO_ADDRESSES - 1);
    if (mil_segment(mil)->bits.count || mil_segment(mil)->symbol) {
        if (mil->segments.count == B1000_SEGMENTS_MAX)
            b1000_give_up(source, "a program may have %u segments at most", B1000_SEGMENTS_MAX);
        mil_end_segment(mil);
        B1000_APPEND(source, mil->segments, (struct mil_segment){0});
    }
    mil_segment(mil)->origin = origin;
    mil_segment(mil)->symbol =
        mil_define(mil, &name, MIL_CONSTANT,
                   mil->code.kind == CODE_MICROPROGRAM ? B1000_MICROCODE_LIBRARY + mil->library_bits
                                                       : mil->segments.count - 1);
}

/* LOAD-MSMA START|STOP bracketed what a cassette was to load. Here everything is loaded. */
static void load_msma(struct mil_assembler *mil, unsigned variant)
{
    (void)variant;
    if (!b1000_take(&mil->source, "START"))
        b1000_expect(&mil->source, "STOP");
}

static uint32_t declared_length(struct mil_assembler *mil)
{
    struct b1000_source *source = &mil->source;

    if (b1000_take(source, "FIXED"))
        return B1000_WORD_BITS;
    unsigned unit = b1000_take(source, "CHARACTER") ? 8 : 1;
    if (unit == 1 && !b1000_take(source, "BIT"))
        b1000_expected(source, "FIXED, BIT or CHARACTER");
    b1000_expect(source, "(");
    uint32_t length = unit * mil_number(mil, 0, B1000_WORD_MASK / unit);
    b1000_expect(source, ")");
    return length;
}

/* DECLARE [FROM n] name type, ... gives each name the next free bit address. */
static void declare(struct mil_assembler *mil, unsigned variant)
{
    struct b1000_source *source = &mil->source;

    (void)variant;
    if (b1000_take(source, "FROM"))
        mil->next_declared = mil_expression(mil);
    do {
        while (source->token.kind == TOKEN_LINE_END)
            b1000_advance(source);
        if (source->token.kind != TOKEN_NAME)
            b1000_expected(source, "a name");
        struct b1000_token name = b1000_advance(source);
        struct mil_symbol *symbol = mil_define(mil, &name, MIL_CONSTANT, mil->next_declared);
        symbol->length = declared_length(mil);
        mil->next_declared = (mil->next_declared + symbol->length) & B1000_WORD_MASK;
    } while (b1000_take(source, ","));
}

/* INTERPRETER | PROGRAM FOR "interpreter" */
static void set_kind(struct mil_assembler *mil, unsigned kind)
{
    if (mil->lines.count || mil_segment(mil)->symbol || mil->code.kind != CODE_MICROPROGRAM)
        b1000_fail(&mil->source, &mil->source.token,
                   "INTERPRETER or PROGRAM comes once, before any code");
    mil->code.kind = kind;
    if (kind == CODE_S_PROGRAM) {
        b1000_expect(&mil->source, "FOR");
        b1000_take_title(&mil->source, mil->code.interpreter);
    }
}

static void need_s_program(struct mil_assembler *mil)
{
    if (mil->code.kind != CODE_S_PROGRAM)
        b1000_fail(&mil->source, &mil->source.token,
                   "this statement belongs after PROGRAM FOR \"interpreter\"");
}

/* LOCAL n BITS */
static void local(struct mil_assembler *mil, unsigned variant)
{
    (void)variant;
    need_s_program(mil);
    mil->code.local_bits = mil_number(mil, 0, B1000_LOCAL_BITS_MAX);
    b1000_expect(&mil->source, "BITS");
}

/* EMIT w BITS value, in the code | DATA w BITS value, or DATA "text", in local data */
static void field(struct mil_assembler *mil, unsigned is_data)
{
    struct b1000_source *source = &mil->source;

    need_s_program(mil);
    if (is_data && (source->token.kind == TOKEN_STRING || source->token.kind == TOKEN_BITS)) {
        b1000_append_literal(source, &mil->data, source->token.bytes, source->token.value);
        b1000_advance(source);
        return;
    }
    unsigned width = mil_number(mil, 1, B1000_WORD_BITS);
    b1000_expect(source, "BITS");
    uint32_t value = mil_number(mil, 0, b1000_ones(width));
    if (is_data)
        b1000_append_bits(source, &mil->data, width, value);
    else
        mil_emit_bits(mil, width, value);
}

const struct mil_statement mil_directives[] = {
    {"SEGMENT", segment, 0},
    {"LOAD-MSMA", load_msma, 0},
    {"DECLARE", declare, 0},
    {"INTERPRETER", set_kind, CODE_INTERPRETER},
    {"PROGRAM", set_kind, CODE_S_PROGRAM},
    {"LOCAL", local, 0},
    {"EMIT", field, false},
    {"DATA", field, true},
    {NULL, NULL, 0},
};
