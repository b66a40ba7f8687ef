/* The instruction set. An op code's high half gives the modes of its two operands, two bits each,
 * and its low half the operation. The Q byte and the operands' addresses follow. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define S36_ABSENT 3 /* the mode of an operand that is not there */
#define S36_INSTRUCTION_MAX 6
#define S36_ALWAYS 0x87

enum s36_low_half {
    /* with two operands */
    S36_ZAZ = 0x4,
    S36_AZ = 0x6,
    S36_SZ,
    S36_MVX,
    S36_ED = 0xA,
    S36_ITC,
    S36_MVC,
    S36_CLC,
    S36_ALC,
    S36_SLC,
    /* with the first alone */
    S36_ST = 0x4,
    S36_L,
    S36_A,
    S36_S,
    S36_TBN,
    S36_TBF,
    S36_SBN,
    S36_SBF,
    S36_MVI,
    S36_CLI,
    S36_SRC,
    S36_SLI,
    /* with the second alone */
    S36_BC = 0x0,
    S36_LA = 0x2,
    /* with neither, but an R byte */
    S36_BC_ARR = 0x0,
    S36_JC_BACK,
    S36_JC,
    S36_SVC = 0x4,
    S36_XFER,
    S36_LPMR,
    S36_SVC_OTHER = 0xC,
};

/* A register, as the Q byte of L, ST, A, S and LA selects it. */
enum s36_selector {
    S36_SELECT_XR1 = 0x01,
    S36_SELECT_XR2 = 0x02,
    S36_SELECT_PSR = 0x04,
    S36_SELECT_ARR = 0x08,
    S36_SELECT_IAR = 0x10,
    S36_SELECT_WR4 = 0x44,
    S36_SELECT_PREFIXED = 0xA0, /* plus a mode: its prefix and register together */
};

/* How an instruction is written, which also says what its Q byte means. */
enum s36_form {
    S36_FORM_LENGTH,    /* a(length),b */
    S36_FORM_ZONED,     /* a(length),b(length) */
    S36_FORM_HALVES,    /* a(q),b */
    S36_FORM_REGISTER,  /* a,register */
    S36_FORM_IMMEDIATE, /* a,byte */
    S36_FORM_NEGATED,   /* a,byte, with Q the byte's complement */
    S36_FORM_SHIFT,     /* a(length),bits */
    S36_FORM_BRANCH,    /* b,q */
    S36_FORM_JUMP,      /* label,q */
    S36_FORM_COMMAND,   /* r,q */
};

#define S36_ANY_Q (-1)

struct s36_mnemonic {
    char name[5];
    uint8_t code; /* with direct addresses */
    uint8_t form;
    int16_t q; /* that an extended mnemonic stands for, or S36_ANY_Q */
};

static inline unsigned s36_first_mode(unsigned code)
{
    return code >> 6;
}

static inline unsigned s36_second_mode(unsigned code)
{
    return code >> 4 & 3;
}

/* Without an SVC's inline bytes. */
unsigned s36_instruction_length(uint8_t code);

/* Each gives NULL if there is none. */
const struct s36_mnemonic *s36_mnemonic_named(const char *name);
const struct s36_mnemonic *s36_mnemonic_of(uint8_t code, uint8_t q);

/* Writes the instruction at `address` as the assembler takes it, and returns its length. */
unsigned s36_disassemble(const uint8_t bytes[S36_INSTRUCTION_MAX], uint16_t address, char *text,
                         size_t size);
