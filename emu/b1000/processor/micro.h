/* The 16-bit micro-instructions and the register matrix, for the processor, the assembler and the
 * disassembler alike. Bit 15 of a micro is its leftmost. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define B1000_MICRO_BITS 16U
#define B1000_MICRO_ADDRESSES 16384U
#define B1000_CONTROL_WORDS 2048U
#define B1000_PAD_WORDS 16U

/* A register's number is its row times four, plus its column. */
// clang-format off
#define B1000_MATRIX(R)                     \
    R(TA) R(FU)        R(X)    R(SUM)       \
    R(TB) R(FT)        R(Y)    R(CMPX)      \
    R(TC) R(FLC)       R(T)    R(CMPY)      \
    R(TD) R(FLD)       R(L)    R(XANY)      \
    R(TE) R(FLE)       R(A)    R(XEOY)      \
    R(TF) R(FLF)       R(M)    R(MSKX)      \
    R(CA) R(BICN)      R(BR)   R(MSKY)      \
    R(CB) R(FLCN)      R(LR)   R(XORY)      \
    R(LA) R(TOPM)      R(FA)   R(DIFF)      \
    R(LB) R(RESERVED1) R(FB)   R(MAXS)      \
    R(LC) R(RESERVED2) R(FL)   R(MAXM)      \
    R(LD) R(RESERVED3) R(TAS)  R(U)         \
    R(LE) R(XYCN)      R(CP)   R(MBR)       \
    R(LF) R(XYST)      R(MSM)  R(DATA)      \
    R(CC) R(INCN)      R(READ) R(CMND)      \
    R(CD) R(CPU)       R(WRIT) R(NULL)

#define B1000_REGISTER_NUMBER(name) REG_##name,
enum b1000_register {
    B1000_MATRIX(B1000_REGISTER_NUMBER)
    B1000_REGISTERS
};
// clang-format on

extern const char *const b1000_register_names[B1000_REGISTERS];

bool b1000_is_writable(enum b1000_register which);

static inline enum b1000_register b1000_register_at(unsigned row, unsigned column)
{
    return (enum b1000_register)(row * 4 + column);
}

static inline bool b1000_is_nibble(enum b1000_register which)
{
    return which % 4 < 2;
}

enum b1000_condition {
    BICN_LSUY = 8,
    BICN_CYF = 4,
    BICN_CYD = 2,
    BICN_CYL = 1,
    XYCN_MSBX = 8,
    XYCN_EQUAL = 4,
    XYCN_LESS = 2,
    XYCN_GREATER = 1,
    XYST_LSUX = 8,
    XYST_INTERRUPT = 4,
    XYST_Y = 2,
    XYST_X = 1,
    FLCN_EQUAL = 8,
    FLCN_GREATER = 4,
    FLCN_LESS = 2,
    FLCN_NOT_ZERO = 1,
    CC_TIMER = 4,
    CC_BUS = 2,
    CC_CONSOLE = 1,
    CD_PARITY = 8,
    CD_OVERRIDE = 4,
    CD_READ_OUTSIDE = 2,
    CD_WRITE_OUTSIDE = 1,
    INCN_MISSING = 8,
    INCN_PORT = 2,
    INCN_LOCKOUT = 1,
    CP_CYF = 0x80,
    CP_CPU = 0x60,
    CP_CPL = 0x1F,
};

/* Each is its micro with every other field zero. */
enum b1000_micro {
    MICRO_MOVE = 0x1000,
    MICRO_PAD_MOVE = 0x2000,
    MICRO_MANIPULATE = 0x3000,
    MICRO_BRANCH_IF_0 = 0x4000,
    MICRO_BRANCH_IF_1 = 0x5000,
    MICRO_SKIP = 0x6000,
    MICRO_MEMORY = 0x7000,
    MICRO_LITERAL = 0x8000,
    MICRO_LONG_LITERAL = 0x9000,
    MICRO_SHIFT_T = 0xA000,
    MICRO_EXTRACT = 0xB000,
    MICRO_BRANCH = 0xC000,
    MICRO_BRANCH_BACK = 0xD000,
    MICRO_CALL = 0xE000,
    MICRO_CALL_BACK = 0xF000,
    MICRO_SWAP = 0x0200,
    MICRO_CLEAR = 0x0300,
    MICRO_SHIFT = 0x0400,
    MICRO_SHIFT_XY = 0x0500,
    MICRO_COUNT = 0x0600,
    MICRO_EXCHANGE = 0x0700,
    MICRO_RELATE = 0x0800,
    MICRO_MONITOR = 0x0900,
    MICRO_DISPATCH = 0x0010,
    MICRO_CASSETTE = 0x0020,
    MICRO_BIAS = 0x0030,
    MICRO_STORE_F = 0x0040,
    MICRO_LOAD_F = 0x0050,
    MICRO_CARRY = 0x0060,
    MICRO_NO_OPERATION = 0x0000,
    MICRO_HALT = 0x0001,
    MICRO_OVERLAY = 0x0002,
    MICRO_NORMALIZE = 0x0003,
};

enum b1000_micro_flag {
    PAD_IS_SOURCE = 0x20,
    PAD_RIGHT_HALF = 0x10,
    TEST_BACKWARD = 0x10,
    MEMORY_WRITE = 0x800,
    MEMORY_REVERSE = 0x20,
    SHIFT_T_ROTATES = 0x20,
    SHIFT_ROTATES = 0x80,
    SHIFT_RIGHT = 0x40,
    SHIFT_Y = 0x20,
    RELATE_SUBTRACTS = 0x10,
    BRANCH_BACKWARD = 0x1000,
};

enum b1000_manipulation {
    NIBBLE_SET,
    NIBBLE_AND,
    NIBBLE_OR,
    NIBBLE_EOR,
    NIBBLE_INC,
    NIBBLE_INC_TEST,
    NIBBLE_DEC,
    NIBBLE_DEC_TEST
};

enum b1000_skip_test {
    SKIP_ANY,
    SKIP_ALL,
    SKIP_EQUAL,
    SKIP_ALL_CLEAR,
    SKIP_ON_FAILURE
};

enum b1000_bias {
    BIAS_BY_UNIT,
    BIAS_BY_F,
    BIAS_BY_S,
    BIAS_BY_F_AND_S,
    BIAS_BY_CP,
    BIAS_BY_F_AND_CP,
    BIAS_UNDEFINED = 7
};

enum b1000_dispatch {
    DISPATCH_LOCK,
    DISPATCH_WRITE,
    DISPATCH_READ,
    DISPATCH_READ_AND_CLEAR
};

/* What each count variant does to FA and to FL: 1, 0 or -1. */
struct b1000_count {
    int8_t address, length;
};

extern const struct b1000_count b1000_counts[8];

/* The registers that 3D clears, from bit 0 up. */
extern const enum b1000_register b1000_cleared[8];

static inline unsigned micro_field(unsigned micro, unsigned high, unsigned low)
{
    return micro >> low & ((2U << (high - low)) - 1);
}

/* The first nibble that is not zero names the micro. */
static inline enum b1000_micro micro_kind(unsigned micro)
{
    return (enum b1000_micro)(micro & (micro >> 12  ? 0xF000
                                       : micro >> 8 ? 0xF00
                                       : micro >> 4 ? 0xF0
                                                    : 0xF));
}

/* The register in bits 11-6, as 1C, 2C and 10C have it. */
static inline enum b1000_register micro_register(unsigned micro)
{
    return (enum b1000_register)micro_field(micro, 11, 6);
}

static inline enum b1000_register micro_destination(unsigned micro)
{
    return b1000_register_at(micro_field(micro, 3, 0), micro_field(micro, 5, 4));
}

static inline enum b1000_register micro_nibble(unsigned micro)
{
    return b1000_register_at(micro_field(micro, 11, 8), micro_field(micro, 7, 7));
}

static inline enum b1000_register micro_literal_register(unsigned micro)
{
    return b1000_register_at(micro_field(micro, 11, 8), 2);
}

/* In words, from the next micro. */
static inline int micro_distance(unsigned micro)
{
    if (micro >= MICRO_BRANCH)
        return (int)micro_field(micro, 11, 0) * (micro & BRANCH_BACKWARD ? -1 : 1);
    return (int)micro_field(micro, 3, 0) * (micro & TEST_BACKWARD ? -1 : 1);
}

/* Writes a micro at `address` in MIL, and returns its length in words. */
unsigned b1000_disassemble(unsigned address, unsigned micro, unsigned next, char *text,
                           size_t size);
