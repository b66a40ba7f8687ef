/* The operators, and the one decoder that the processor, the listing and the monitor share. */
#pragma once

#include "emu/b6700/word.h"

#include <stddef.h>

#define VARIANT_PREFIX 0x95
#define VARIANT 0x100
#define OPERATOR_CODES 0x200
#define UPDATE_FORM 8 /* added to a string operator's code */
#define DISASSEMBLY_SIZE 64

enum opcode {
#define OPERATOR(name, code, form, routine) OP_##name = (code),
#define EDIT(name, code, has_count, characters) EDIT_##name = (code),
#include "emu/b6700/operators.def"
#undef OPERATOR
#undef EDIT
};

enum operator_form {
    FORM_PLAIN,
    FORM_ONE_SYLLABLE,
    FORM_TWO_SYLLABLES,
    FORM_THREE_SYLLABLES,
    FORM_COUPLE,
    FORM_BRANCH,
    FORM_LONG_LITERAL,
    FORM_WORD,
};

struct edit_operator {
    const char *name; /* NULL if the code is unassigned */
    bool has_count;
    uint8_t characters;
};

struct instruction {
    unsigned code;
    uint32_t next;
    uint8_t
        syllables[4]; /* those that follow the code; after EXSD and its kin, the edit operator */
    b6700_word value; /* a literal, a couple's 14 bits, or the place of a branch's target */
};

/* False if the operator runs off the end of the segment, or into a word that is not code. */
bool b6700_decode(const b6700_word *code, uint32_t words, uint32_t place,
                  struct instruction *instruction);

struct edit_operator b6700_edit_operator(unsigned code);

void b6700_disassemble(const struct instruction *instruction, unsigned level,
                       char text[DISASSEMBLY_SIZE]);

/* Whether an order (below, at or above zero) satisfies the relation in a code's low three bits. */
static inline bool relation_holds(unsigned code, int order)
{
    bool holds = (code & 6) == 0 ? order < 0 : (code & 6) == 2 ? order > 0 : order == 0;
    return holds != (code & 1);
}
