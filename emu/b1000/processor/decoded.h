/* A micro as the fast loop wants it: most come down to taking a field from a source and doing one
 * of a few things with it. It is one 64-bit word, so that it costs one load. */
#pragma once

#include "emu/b1000/processor/processor.h"

enum b1000_action {
    ACTION_UNDECODED,
    ACTION_STEP, /* left to b1000_step */

    /* With the source, rotated right by `shift` and masked by `operand`: */
    ACTION_COPY,  /* to the cell `target`, from a cell */
    ACTION_STORE, /* the same, from any source */
    ACTION_TO_FL,
    ACTION_TO_TAS,
    ACTION_TO_A,
    ACTION_TO_M,
    ACTION_TEST, /* `operand` is a distance over a truth table for the 16 values of a nibble */

    ACTION_BRANCH, /* by `operand` */
    ACTION_CALL,
    ACTION_READ, /* `shift` bits; `operand` is the signs for the start, FA and FL, a byte each */
    ACTION_WRITE,
    ACTION_COUNT,
    ACTION_EXCHANGE, /* F takes the source pair; unless `operand`, the target pair takes F */
    ACTION_RELATE,   /* the source times `operand` */
    ACTION_CHANGE,   /* in a nibble: `operand` is the bits to clear, to invert and to add */
    ACTION_BIAS_BY_F,
    ACTION_SHIFT_XY /* left by `shift`, or right by `operand` */
};

/* The sources that are not cells. */
enum b1000_source {
    SOURCE_SUM = B1000_CELLS,
    SOURCE_DIFFERENCE,
    SOURCE_LOGIC, /* plus a truth table: 8 for X and Y, 4 for X alone, 2 for Y alone, 1 neither */
    SOURCE_XYCN = SOURCE_LOGIC + 16,
    SOURCE_XYST,
    SOURCE_FLCN,
    SOURCE_TAS,
    SOURCE_NEXT_WORD /* under the top byte of `operand` */
};

#define DECODED_ACTION(decoded) ((uint8_t)(decoded))
#define DECODED_SOURCE(decoded) ((uint8_t)((decoded) >> 8))
#define DECODED_TARGET(decoded) ((uint8_t)((decoded) >> 16))
#define DECODED_SHIFT(decoded) ((uint8_t)((decoded) >> 24))
#define DECODED_OPERAND(decoded) ((uint32_t)((decoded) >> 32))

uint64_t b1000_decode(unsigned micro);
