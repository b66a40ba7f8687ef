/* The opcode table, opcodes.def, as data: for the interpreter, the disassembler and assemblers. */
#pragma once

#include <stddef.h>

#include "emu/s370/cpu/cpu.h"

/* The manual's formats, told apart further by the operands that a programmer writes. */
enum s370_format {
    S370_FORMAT_RR,           /* R1,R2 */
    S370_FORMAT_RR_R1,        /* R1 */
    S370_FORMAT_I,            /* I */
    S370_FORMAT_RRE,          /* R1,R2 in the fourth byte */
    S370_FORMAT_RRE_R1,       /* R1 in the fourth byte */
    S370_FORMAT_RX,           /* R1,D2(X2,B2) */
    S370_FORMAT_RS,           /* R1,R3,D2(B2) */
    S370_FORMAT_RS_R1,        /* R1,D2(B2) */
    S370_FORMAT_SI,           /* D1(B1),I2 */
    S370_FORMAT_S,            /* D2(B2) */
    S370_FORMAT_S_BARE,       /* no operand */
    S370_FORMAT_SS,           /* D1(L,B1),D2(B2) */
    S370_FORMAT_SS_LENGTHS,   /* D1(L1,B1),D2(L2,B2) */
    S370_FORMAT_SS_ROUNDING,  /* D1(L1,B1),D2(B2),I3 */
    S370_FORMAT_SS_REGISTERS, /* D1(R1,B1),D2(B2),R3 */
    S370_FORMAT_SSE,          /* D1(B1),D2(B2) */
};

enum s370_opcode_flags {
    S370_PRIVILEGED = 0x01, /* always; a semiprivileged instruction makes its own check */
    S370_BRANCHES = 0x02,
    S370_FLOATING = 0x04,  /* R1 and R2 name floating-point registers */
    S370_SETS_R1 = 0x08,   /* whenever it completes */
    S370_SETS_PAIR = 0x10, /* R1 and R1 + 1, likewise */
};

/* S370_LR, S370_MVC and so on. */
enum s370_operation_code {
#define OPCODE(code, mnemonic, format, flags, function) S370_##mnemonic = (code),
#include "emu/s370/cpu/opcodes.def"
#undef OPCODE
};

struct s370_opcode {
    uint16_t code; /* one byte, or two if it is over 0xFF */
    char mnemonic[6];
    enum s370_format format;
    unsigned flags;
    s370_operation *function;
};

extern const struct s370_opcode s370_opcodes[];
extern const size_t s370_opcode_count;

/* The entry for a left-aligned instruction, or null. */
const struct s370_opcode *s370_decode(uint64_t text);

/* The entry for a mnemonic in upper case, or null. */
const struct s370_opcode *s370_find_mnemonic(const char *mnemonic);

/* In bytes: 2, 4, 4 or 6, by the first two bits. */
static inline uint32_t s370_instruction_length(uint64_t text)
{
    return ((uint32_t)(text >> 62) + 3) & 6;
}

#define OPCODE(code, mnemonic, format, flags, function) s370_operation s370_##function;
#include "emu/s370/cpu/opcodes.def" /* NOLINT(readability-duplicate-include) */
#undef OPCODE
