/* The arithmetic, relational, conversion and scale operators. */
#include "emu/b6700/cpu/routines.h"

#define SCALE_MAX 12

static struct item calculate(unsigned code, struct item x, struct item y)
{
    switch (code) {
    case OP_ADD:
        return b6700_add(x, y);
    case OP_SUBT:
        return b6700_add(x, (struct item){y.first ^ NUMBER_SIGN, y.second});
    case OP_MULT:
        return b6700_multiply(x, y);
    case OP_MULX:
        return b6700_multiply(b6700_extend(x), y);
    case OP_DIVD:
        return b6700_divide(x, y);
    default:
        return b6700_integer_divide(x, y, code == OP_RDIV);
    }
}

void b6700_do_arithmetic(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item y = pop_operand(processor), x = pop_operand(processor);

    push_item(processor, checked(processor, calculate(instruction->code, x, y)));
}

void b6700_do_relation(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item y = pop_operand(processor), x = pop_operand(processor);

    push(processor, relation_holds(instruction->code, b6700_compare(x, y)));
}

static struct item convert(unsigned code, struct item x)
{
    switch (code) {
    case OP_CHSN:
        return (struct item){x.first ^ NUMBER_SIGN, x.second};
    case OP_XTND:
        return b6700_extend(x);
    case OP_SNGT:
    case OP_SNGL:
        return b6700_shorten(x, code == OP_SNGL);
    default:
        return b6700_integerize(x, code == OP_NTIA ? ROUND_TO_ZERO : ROUND_HALF_UP,
                                code == OP_NTGD);
    }
}

void b6700_do_convert(struct b6700_processor *processor, const struct instruction *instruction)
{
    push_item(processor, checked(processor, convert(instruction->code, pop_operand(processor))));
}

void b6700_do_halves(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item top = pop_operand(processor);

    if (instruction->code == OP_JOIN) {
        push_item(processor,
                  (struct item){tagged(TAG_DOUBLE, pop_operand(processor).first), top.first});
    } else {
        push(processor, tagged(TAG_SINGLE, top.first));
        push(processor, tagged(TAG_SINGLE, top.second));
    }
}

/* Takes the count, which an odd code has on the stack, and then the integer. Returns 10^count. */
static uint64_t pop_scaling(struct b6700_processor *processor,
                            const struct instruction *instruction, unsigned *count,
                            struct number *number)
{
    uint64_t power = 1;

    *count = at_most(processor,
                     instruction->code & 1 ? pop_integer(processor) : instruction->syllables[0],
                     SCALE_MAX);
    *number = b6700_unpack(pop_operand(processor));
    if (!b6700_make_whole(number, ROUND_HALF_UP))
        b6700_fault(processor, INTEGER_OVERFLOW, 0);
    for (unsigned i = 0; i < *count; i++)
        power *= 10;
    return power;
}

static void push_whole(struct b6700_processor *processor, bool is_negative, b6700_wide magnitude)
{
    push_item(processor, checked(processor, b6700_pack_integer(is_negative, magnitude,
                                                               magnitude > INTEGER_MAX)));
}

void b6700_do_scale_left(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct number number;
    unsigned count;
    uint64_t power = pop_scaling(processor, instruction, &count, &number);

    push_whole(processor, number.is_negative, number.mantissa * power);
}

void b6700_do_scale_right(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct number number;
    unsigned count, code = instruction->code & ~1U;
    uint64_t power = pop_scaling(processor, instruction, &count, &number);
    b6700_wide quotient = (number.mantissa + (code == OP_SCRR ? power / 2 : 0)) / power;
    uint64_t remainder = (uint64_t)(number.mantissa % power);
    b6700_word digits = 0;

    for (unsigned i = 0; i < count; i++, remainder /= 10)
        digits = digits >> 4 | remainder % 10 << (WORD_BITS - 4);
    if (code == OP_SCRS || code == OP_SCRF)
        push(processor, digits);
    if (code != OP_SCRF) {
        push_whole(processor, number.is_negative, quotient);
        return;
    }
    set_flip_flop(processor, FLIP_EXTERNAL_SIGN, number.is_negative);
    if (quotient)
        processor->state |= FLIP_OVERFLOW;
}
