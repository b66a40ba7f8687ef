/* The condition code is not worked out when it is set. The register CONDITION holds a 64-bit number
 * that an instruction has nearly for nothing, such as a difference or twice a sum, and a branch
 * asks of it only what it needs:
 *
 *     0     zero
 *     1     from -2^32 to -1
 *     2     from 1 to 2^32 - 1
 *     3     anything else
 *
 * All of these functions spoil RCX and RDX, and no other spare register. */
#pragma once

#include "emu/s370/translate/conventions.h"

#define CONDITION_3 (1ULL << 32)

/* Sets of condition codes, as in a branch's mask. */
enum s370_conditions {
    ON_0 = 8,
    ON_1 = 4,
    ON_2 = 2,
    ON_3 = 1,
    COMPARED = ON_0 | ON_1 | ON_2,
    ANY_CONDITION = COMPARED | ON_3,
};

/* To and from the code itself, in RCX. `possible` is what it is known to be among. */
void s370_decode_condition(struct x86_code *code, unsigned possible);
void s370_encode_condition(struct x86_code *code);

/* Sets the flags so that the result holds if the condition code is in `mask`. */
enum x86_condition s370_test_condition(struct x86_code *code, unsigned mask, unsigned possible);

/* From the flags of a comparison: 1 if `low` holds, else 0 if equal, else 2. */
void s370_set_comparison(struct x86_code *code, enum x86_condition low);
