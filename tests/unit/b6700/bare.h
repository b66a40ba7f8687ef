/* A B6700 with no MCP, laid out by hand. It runs at level 2 from the start of one code segment,
 * until a HALT or an interrupt. Its frame has these cells:
 *
 *   (2,2) 7                       (2,7) an IRW to (2,2)          (2,12) the double 5, in two words
 *   (2,3) the row 10 20 30 40     (2,8) an SIW: 1 step 2 to 4    (2,14) a paged row; [256] is 20
 *   (2,4) the text 0012AB 9K      (2,9) an absent mom            (2,15) a linked list
 *   (2,5) 12 characters, all "."  (2,10) a dope vector of (2,3)
 *   (2,6) a PCW, to word 16       (2,11) 64 words for a table: the digits' set, from word 0
 *
 * Stack 3 is inactive, at level 2, with 99 on top. */
#pragma once

#include "emu/b6700/cpu/processor.h"

#include <stddef.h>

#define BARE_PROCEDURE_PLACE 96
#define BARE_CODE_BYTES 192
#define BARE_DESTINATION 0x820
#define BARE_TOP 0x410 /* S at the start */
#define BARE_WORDS 0x1100

struct bare {
    struct b6700_processor processor, other;
    b6700_word interrupt; /* P1, or 0 */
    uint32_t top;         /* S at the HALT, or before the interrupt */
};

/* `memory` has MEMORY_REACH_WORDS, and may have been used before. */
void bare_load(struct bare *bare, b6700_word *memory, const uint8_t code[BARE_CODE_BYTES]);
void bare_run(struct bare *bare, bool uses_steps, uint64_t operators);
