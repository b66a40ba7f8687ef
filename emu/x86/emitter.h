/* Writes x86-64 instructions. It knows no guest machine, and uses nothing that the first x86-64
 * processors lack. Operands come in Intel's order, after their size in bytes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define X86_PAGE 4096U

/* A register, or what x86_at(), x86_indexed() or x86_number() returns. */
typedef uint64_t x86_operand;

/* clang-format off */
enum x86_register {
    RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15,
    XMM0, /* and 15 more, which only x86_move() takes */
};

enum x86_condition {
    X86_BELOW = 2, X86_NOT_BELOW, X86_EQUAL, X86_NOT_EQUAL, X86_NOT_ABOVE, X86_ABOVE,
    X86_SIGN, X86_NO_SIGN, X86_LESS = 12, X86_NOT_LESS, X86_NOT_GREATER, X86_GREATER,
    X86_ALWAYS, X86_NEVER,
};

enum x86_arithmetic { X86_ADD = 0, X86_OR = 1, X86_AND = 4, X86_SUB, X86_XOR, X86_CMP };
enum x86_shift { X86_SHL = 4, X86_SHR, X86_SAR = 7 };
enum x86_unary { X86_NOT = 2, X86_NEG, X86_MUL, X86_DIV = 6, X86_IDIV };
/* clang-format on */

/* An operand's fields: base (bits 0-7), index (8-15), scale (16-23), kind, and a number (32-63). */
#define X86_IS_MEMORY (1U << 24)
#define X86_IS_NUMBER (1U << 25)
#define X86_NO_INDEX RSP

/* The index is shifted left by `scale`, 0 to 3. */
static inline x86_operand x86_indexed(x86_operand base, x86_operand index, unsigned scale,
                                      int32_t displacement)
{
    return (uint64_t)(uint32_t)displacement << 32 | X86_IS_MEMORY | scale << 16 | index << 8 | base;
}

static inline x86_operand x86_at(x86_operand base, int32_t displacement)
{
    return x86_indexed(base, X86_NO_INDEX, 0, displacement);
}

/* An instruction of 8 bytes extends it by its sign. */
static inline x86_operand x86_number(uint32_t value)
{
    return (uint64_t)value << 32 | X86_IS_NUMBER;
}

static inline bool x86_is_general(x86_operand operand)
{
    return operand < XMM0;
}

static inline enum x86_condition x86_opposite(enum x86_condition condition)
{
    return condition ^ 1;
}

/* When there is no more room, nothing more is written and `overflowed` is set. */
struct x86_code {
    uint8_t *next;
    uint8_t *end;
    bool overflowed;
};

/* It starts as zeros. Until it is placed, the jumps to it are chained through their offsets. */
struct x86_label {
    uint8_t *place;
    uint8_t *last_use;
};

/* A load of 1 or 2 bytes clears the rest of the register. No move changes the flags. */
void x86_move(struct x86_code *code, unsigned size, x86_operand to, x86_operand from);
void x86_move_signed(struct x86_code *code, unsigned from_size, x86_operand to, x86_operand from);
void x86_move_if(struct x86_code *code, enum x86_condition when, x86_operand to, x86_operand from);
void x86_constant(struct x86_code *code, x86_operand to, uint64_t value);
void x86_lea(struct x86_code *code, unsigned size, x86_operand to, x86_operand address);

void x86_combine(struct x86_code *code, enum x86_arithmetic how, unsigned size, x86_operand to,
                 x86_operand from);
void x86_test(struct x86_code *code, unsigned size, x86_operand first, x86_operand second);
void x86_unary(struct x86_code *code, enum x86_unary how, unsigned size, x86_operand operand);
void x86_multiply(struct x86_code *code, unsigned size, x86_operand to, x86_operand by);

/* The count is a number, or RCX. */
void x86_shift(struct x86_code *code, enum x86_shift how, unsigned size, x86_operand operand,
               x86_operand count);

/* Reverses the low 1, 2, 4 or 8 bytes of a register, and clears the rest unless there is only 1. */
void x86_swap_bytes(struct x86_code *code, unsigned size, x86_operand operand);

/* The number of the highest one in 64 bits that are not all zeros. */
void x86_highest_bit(struct x86_code *code, x86_operand to, x86_operand from);

void x86_place(struct x86_code *code, struct x86_label *label);
void x86_jump(struct x86_code *code, enum x86_condition when, struct x86_label *label);
void x86_jump_through(struct x86_code *code, x86_operand address);
void x86_call(struct x86_code *code, struct x86_label *label);
void x86_call_through(struct x86_code *code, x86_operand address);
void x86_return(struct x86_code *code);
void x86_push(struct x86_code *code, x86_operand operand);
void x86_pop(struct x86_code *code, x86_operand operand);

static inline void x86_add(struct x86_code *code, unsigned size, x86_operand to, x86_operand from)
{
    x86_combine(code, X86_ADD, size, to, from);
}

static inline void x86_sub(struct x86_code *code, unsigned size, x86_operand to, x86_operand from)
{
    x86_combine(code, X86_SUB, size, to, from);
}

static inline void x86_and(struct x86_code *code, unsigned size, x86_operand to, x86_operand from)
{
    x86_combine(code, X86_AND, size, to, from);
}

static inline void x86_or(struct x86_code *code, unsigned size, x86_operand to, x86_operand from)
{
    x86_combine(code, X86_OR, size, to, from);
}

static inline void x86_xor(struct x86_code *code, unsigned size, x86_operand to, x86_operand from)
{
    x86_combine(code, X86_XOR, size, to, from);
}

static inline void x86_cmp(struct x86_code *code, unsigned size, x86_operand first,
                           x86_operand second)
{
    x86_combine(code, X86_CMP, size, first, second);
}

/* These three shift all 64 bits. A count of zero makes no instruction. */
static inline void x86_shl(struct x86_code *code, x86_operand operand, unsigned count)
{
    x86_shift(code, X86_SHL, 8, operand, x86_number(count));
}

static inline void x86_shr(struct x86_code *code, x86_operand operand, unsigned count)
{
    x86_shift(code, X86_SHR, 8, operand, x86_number(count));
}

static inline void x86_sar(struct x86_code *code, x86_operand operand, unsigned count)
{
    x86_shift(code, X86_SAR, 8, operand, x86_number(count));
}

/* With a number too wide for an instruction, which passes through the register `spare`. */
static inline void x86_combine_wide(struct x86_code *code, enum x86_arithmetic how, x86_operand to,
                                    uint64_t value, x86_operand spare)
{
    x86_constant(code, spare, value);
    x86_combine(code, how, 8, to, spare);
}
