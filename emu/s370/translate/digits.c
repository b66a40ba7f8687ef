#include "emu/s370/translate/digits.h"

#define EACH_DIGIT 0x1111111111111111ULL

/* The right half of each field of 8, 16, 32 and 64 bits. */
static const uint64_t right_halves[] = {0x0F0F0F0F0F0F0F0FULL, 0x00FF00FF00FF00FFULL,
                                        0x0000FFFF0000FFFFULL, 0x00000000FFFFFFFFULL};

/* Takes 6 from each digit whose neighbour on the left has its low bit set in `marks`. */
static void take_sixes(struct x86_code *code, x86_operand number, x86_operand marks)
{
    x86_shr(code, marks, 4);
    x86_combine_wide(code, X86_AND, marks, EACH_DIGIT >> 4, RDX);
    x86_multiply(code, 8, marks, x86_number(6));
    x86_sub(code, 8, number, marks);
}

void s370_add_digits(struct x86_code *code, x86_operand to, x86_operand addend)
{
    x86_combine_wide(code, X86_ADD, to, 6 * (EACH_DIGIT >> 4), RDX);
    x86_move(code, 8, RAX, to);
    x86_add(code, 8, to, addend);
    x86_xor(code, 8, addend, RAX);
    x86_xor(code, 8, addend, to);
    x86_unary(code, X86_NOT, 8, addend);
    take_sixes(code, to, addend);
}

void s370_subtract_digits(struct x86_code *code, x86_operand from, x86_operand subtrahend)
{
    x86_move(code, 8, RAX, from);
    x86_sub(code, 8, from, subtrahend);
    x86_xor(code, 8, subtrahend, RAX);
    x86_xor(code, 8, subtrahend, from);
    take_sixes(code, from, subtrahend);
}

void s370_digits_to_binary(struct x86_code *code, x86_operand number)
{
    uint64_t ten_power = 10;
    for (unsigned level = 0; level < 4; level++, ten_power *= ten_power) {
        unsigned half = 4U << level;
        x86_move(code, 8, RAX, number);
        x86_shr(code, RAX, half);
        x86_combine_wide(code, X86_AND, RAX, right_halves[level], RDX);
        x86_constant(code, RDX, (1ULL << half) - ten_power);
        x86_multiply(code, 8, RAX, RDX);
        x86_sub(code, 8, number, RAX);
    }
}

/* Splits each field of 8 or 16 bits into a quotient and a remainder by 10 or 100. The division is a
 * multiplication that needs twice the room, so the even and the odd fields take turns. */
static void split_fields(struct x86_code *code, x86_operand number, unsigned level)
{
    static const struct {
        uint32_t divisor, reciprocal, shift;
        uint64_t quotients;
    } levels[] = {{10, 103, 10, 0x000F000F000F000FULL}, {100, 5243, 19, 0x0000007F0000007FULL}};
    unsigned field = 8U << level;
    for (unsigned offset = 0; offset <= field; offset += field) {
        x86_move(code, 8, RAX, number);
        x86_shr(code, RAX, offset);
        x86_combine_wide(code, X86_AND, RAX, right_halves[level + 1], RDX);
        x86_multiply(code, 8, RAX, x86_number(levels[level].reciprocal));
        x86_shr(code, RAX, levels[level].shift);
        x86_combine_wide(code, X86_AND, RAX, levels[level].quotients, RDX);
        x86_multiply(code, 8, RAX,
                     x86_number(((1U << field / 2) - levels[level].divisor) << offset));
        x86_add(code, 8, number, RAX);
    }
}

/* First into four fields, each under 10,000. */
void s370_digits_from_binary(struct x86_code *code, x86_operand number, x86_operand spare)
{
    const uint64_t reciprocal = 0x346DC5D63886594BULL; /* 2^75 / 10,000, rounded up */
    x86_move(code, 8, spare, number);
    for (unsigned field = 0; field < 3; field++) {
        x86_constant(code, RAX, reciprocal);
        x86_unary(code, X86_MUL, 8, spare);
        x86_shr(code, RDX, 75 - 64);
        x86_move(code, 8, spare, RDX);
        x86_multiply(code, 8, RDX, x86_number(65536 - 10000));
        x86_shl(code, RDX, 16 * field);
        x86_add(code, 8, number, RDX);
    }
    split_fields(code, number, 1);
    split_fields(code, number, 0);
}

static void fold(struct x86_code *code, x86_operand number, enum x86_shift how, unsigned count,
                 uint64_t mask)
{
    x86_move(code, 8, RAX, number);
    x86_shift(code, how, 8, RAX, x86_number(count));
    x86_or(code, 8, number, RAX);
    x86_combine_wide(code, X86_AND, number, mask, RDX);
}

void s370_gather_digits(struct x86_code *code, x86_operand number)
{
    x86_combine_wide(code, X86_AND, number, right_halves[0], RDX);
    for (unsigned level = 0; level < 3; level++)
        fold(code, number, X86_SHR, 4U << level, right_halves[level + 1]);
}

void s370_scatter_digits(struct x86_code *code, x86_operand number)
{
    x86_move(code, 4, number, number);
    for (unsigned level = 3; level-- > 0;)
        fold(code, number, X86_SHL, 4U << level, right_halves[level]);
}
