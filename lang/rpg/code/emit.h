/* Writing assembler source: statements, labels and jumps, sections, constants and operands.
 *
 * Names in the output: #X is the field X, $X the subroutine X, @Ln a label, @Kn a constant, and
 * the other @ names are run-time routines and their storage. */
#pragma once

#include "lang/rpg/program.h"

enum rpg_register {
    RPG_DIRECT,
    RPG_XR1,
    RPG_XR2
};

/* In pairs, each with its opposite. */
enum rpg_jump_condition {
    IF_EQUAL,
    IF_NOT_EQUAL,
    IF_LOW,
    IF_NOT_LOW,
    IF_HIGH,
    IF_NOT_HIGH,
    IF_TRUE,
    IF_FALSE,
    ALWAYS,
};

struct rpg_symbol {
    char text[9];
};

/* Some bytes of storage. The leftmost lies `offset` from the symbol, or from the register. */
struct rpg_place {
    struct rpg_symbol symbol;
    enum rpg_register base;
    int offset;
    unsigned length;
};

struct rpg_spelling {
    char text[40];
};

struct rpg_label {
    unsigned number, section, address;
};

struct rpg_buffer {
    char *bytes;
    size_t length, capacity;
};

struct rpg_code {
    struct rpg_program *program;
    struct rpg_buffer text, constants;
    RPG_LIST(rpg_jump) jumps;
    unsigned labels, constant_count, sections;
    unsigned section, line;
    unsigned address;  /* grows at least as fast as the assembler's location counter */
    unsigned routines; /* a bit for each `enum rpg_routine` that is called */
    RPG_LIST(rpg_editor) editors;
    RPG_LIST(rpg_halt) halts;
};

#define RPG_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

struct rpg_symbol rpg_symbol(const char *format, ...) RPG_PRINTF(1);

/* `statement` is an operation, a blank and operands. */
void rpg_emit(struct rpg_code *code, const char *statement, ...) RPG_PRINTF(2);
void rpg_emit_named(struct rpg_code *code, const char *name, const char *statement, ...)
    RPG_PRINTF(3);
void rpg_remark(struct rpg_code *code, const char *format, ...) RPG_PRINTF(2);
void rpg_emit_lines(struct rpg_code *code, const char *lines);
void rpg_emit_bytes(struct rpg_code *code, const uint8_t *bytes, size_t length);

/* Defines a place that starts at its symbol, filled with one byte. */
void rpg_emit_area(struct rpg_code *code, struct rpg_place place, uint8_t byte);

/* What follows carries out this line of the source. */
void rpg_mark_line(struct rpg_code *code, unsigned line);

/* Sections are what the linkage editor overlays. The root has the cycle and the program's storage,
 * and nothing that is called. */
void rpg_new_section(struct rpg_code *code);
void rpg_resume_root(struct rpg_code *code);

/* A routine that is called by B, and may change the ARR. */
void rpg_begin_routine(struct rpg_code *code, struct rpg_symbol name);
void rpg_return(struct rpg_code *code, struct rpg_symbol name);

struct rpg_label *rpg_new_label(struct rpg_code *code);
void rpg_set_label(struct rpg_code *code, struct rpg_label *label);

/* It may change the ARR. Testing IF_TRUE or IF_FALSE clears the PSR's test-false bit. */
void rpg_jump(struct rpg_code *code, enum rpg_jump_condition condition, struct rpg_label *label);
const char *rpg_suffix(enum rpg_jump_condition condition);

/* The text with its jumps, for the caller to free. */
char *rpg_finish_text(struct rpg_code *code);

/* Constants are pooled. The first takes the operand of a DC; with a remark after that, it is a
 * cell shared only by those who give the same remark. */
struct rpg_place rpg_constant(struct rpg_code *code, unsigned length, const char *format, ...)
    RPG_PRINTF(3);
struct rpg_place rpg_bytes(struct rpg_code *code, const uint8_t *bytes, unsigned length);
struct rpg_place rpg_halfword(struct rpg_code *code, unsigned value);
struct rpg_place rpg_address(struct rpg_code *code, struct rpg_place place);

/* The `length` bytes that end at a symbol, as DC names them; and those that start at one. */
struct rpg_place rpg_ending(const char *symbol, unsigned length);
struct rpg_place rpg_starting(struct rpg_symbol symbol, unsigned length);

struct rpg_place rpg_slice(struct rpg_place place, int from, unsigned length);
struct rpg_place rpg_left(struct rpg_place place, unsigned length);
struct rpg_place rpg_right(struct rpg_place place, unsigned length);

/* As an operand without a length: by its rightmost byte. */
struct rpg_spelling rpg_bare(struct rpg_place place);

/* MVC, CLC, ALC, SLC and ED take the first's length; ZAZ, AZ and SZ both; MZZ and its kin none. */
void rpg_two(struct rpg_code *code, const char *operation, struct rpg_place first,
             struct rpg_place second);
void rpg_immediate(struct rpg_code *code, const char *operation, struct rpg_place place,
                   unsigned byte);

/* LA of the leftmost byte. */
void rpg_point(struct rpg_code *code, enum rpg_register base, struct rpg_place place);

/* These take any length. */
void rpg_copy_bytes(struct rpg_code *code, struct rpg_place to, struct rpg_place from);
void rpg_fill(struct rpg_code *code, struct rpg_place place, uint8_t byte);

/* ZAZ of as many low digits as fit. */
void rpg_copy_number(struct rpg_code *code, struct rpg_place to, struct rpg_place from);
