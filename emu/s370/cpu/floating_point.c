/* The floating-point instructions: where their operands come from and their results go. The
 * arithmetic is in hexadecimal.h. */
#include "emu/s370/cpu/hexadecimal.h"
#include "emu/s370/cpu/instruction.h"

#define OPCODE_RX_BIT 0x40
#define LEFT_WORD 0xFFFFFFFF00000000ULL

/* Registers are 0, 2, 4 and 6; an extended number takes 0 and 2, or 4 and 6. */
SPECIALIZED uint64_t *floating_register(struct s370_cpu *cpu, unsigned r, enum precision precision)
{
    require(cpu, !(r & ~(precision == EXTENDED ? 4U : 6U)), S370_SPECIFICATION);
    return &cpu->fpr[r / 2];
}

/* The second operand of an RR or RX instruction, short or long, left-aligned. */
SPECIALIZED uint64_t operand_bits(struct s370_cpu *cpu, uint64_t text, enum precision precision)
{
    if (!(field_opcode(text) & OPCODE_RX_BIT)) {
        uint64_t bits = *floating_register(cpu, field_r2(text), precision);
        return precision == SHORT ? bits & LEFT_WORD : bits;
    }
    uint32_t address = indexed_address(cpu, text);
    return precision == SHORT ? fetch(cpu, address, 4) << 32 : fetch(cpu, address, 8);
}

SPECIALIZED struct hexadecimal from_register(const uint64_t *bits, enum precision precision)
{
    return hexadecimal_unpack(bits[0], precision == EXTENDED ? bits[1] : 0, precision);
}

SPECIALIZED struct hexadecimal operand(struct s370_cpu *cpu, uint64_t text,
                                       enum precision precision)
{
    if (precision == EXTENDED)
        return from_register(floating_register(cpu, field_r2(text), precision), precision);
    return hexadecimal_unpack(operand_bits(cpu, text, precision), 0, precision);
}

/* A short result leaves the right half of its register as it was. */
SPECIALIZED void set_register(uint64_t *target, uint64_t bits, enum precision precision)
{
    *target = precision == SHORT ? (bits & LEFT_WORD) | (*target & ~LEFT_WORD) : bits;
}

static inline uint8_t sign_condition(bool zero, bool negative)
{
    return zero ? 0 : negative ? 1 : 2;
}

/* Stores a result whose characteristic may be out of range, and then interrupts if it is. */
SPECIALIZED void deliver(struct s370_cpu *cpu, uint64_t *target, struct hexadecimal result,
                         enum precision precision)
{
    if (result.characteristic < 0 && !(cpu->psw.program_mask & S370_MASK_EXPONENT_UNDERFLOW))
        result = TRUE_ZERO;
    set_register(target, hexadecimal_high_part(result, precision), precision);
    if (precision == EXTENDED)
        target[1] = hexadecimal_low_part(result);
    if (result.characteristic < 0)
        s370_complete(cpu, S370_EXPONENT_UNDERFLOW);
    if (result.characteristic > CHARACTERISTIC_MAX)
        s370_complete(cpu, S370_EXPONENT_OVERFLOW);
}

SPECIALIZED void load(struct s370_cpu *cpu, uint64_t text, enum precision precision)
{
    uint64_t *target = floating_register(cpu, field_r1(text), precision);
    set_register(target, operand_bits(cpu, text, precision), precision);
}

enum sign_change {
    KEEP_SIGN = 0,
    CLEAR_SIGN = 1,
    INVERT_SIGN = 2, /* after clearing it */
};

SPECIALIZED void load_signed(struct s370_cpu *cpu, uint64_t text, enum precision precision,
                             unsigned change)
{
    uint64_t *target = floating_register(cpu, field_r1(text), precision);
    uint64_t bits = operand_bits(cpu, text, precision);
    bits = (change & CLEAR_SIGN ? bits & ~SIGN_BIT : bits) ^ (change & INVERT_SIGN ? SIGN_BIT : 0);
    set_register(target, bits, precision);
    cpu->psw.condition = sign_condition(!(bits & LONG_FRACTION), bits & SIGN_BIT);
}

enum addition {
    ADD = 0,
    SUBTRACT = 1,
    UNNORMALIZED = 2,
};

SPECIALIZED void add(struct s370_cpu *cpu, uint64_t text, enum precision precision, unsigned how)
{
    uint64_t *target = floating_register(cpu, field_r1(text), precision);
    struct hexadecimal addend = operand(cpu, text, precision);
    addend.negative ^= how & SUBTRACT;
    struct hexadecimal sum =
        hexadecimal_guarded_sum(from_register(target, precision), addend, precision);
    if (!(how & UNNORMALIZED))
        sum = hexadecimal_normalize(sum, precision + 1);
    sum.fraction >>= 4;

    bool insignificant = sum.fraction == 0;
    unsigned mask = cpu->psw.program_mask;
    if (insignificant)
        sum.negative = false;
    if ((insignificant && !(mask & S370_MASK_SIGNIFICANCE)) ||
        (sum.characteristic < 0 && !(mask & S370_MASK_EXPONENT_UNDERFLOW)))
        sum = TRUE_ZERO;
    cpu->psw.condition = sign_condition(sum.fraction == 0, sum.negative);
    deliver(cpu, target, sum, precision);
    if (insignificant && (mask & S370_MASK_SIGNIFICANCE))
        s370_complete(cpu, S370_SIGNIFICANCE);
}

SPECIALIZED void compare(struct s370_cpu *cpu, uint64_t text, enum precision precision)
{
    const uint64_t *first = floating_register(cpu, field_r1(text), precision);
    struct hexadecimal second = operand(cpu, text, precision);
    second.negative = !second.negative;
    struct hexadecimal difference =
        hexadecimal_guarded_sum(from_register(first, precision), second, precision);
    cpu->psw.condition = sign_condition(difference.fraction == 0, difference.negative);
}

SPECIALIZED void multiply(struct s370_cpu *cpu, uint64_t text, enum precision factors,
                          enum precision product)
{
    uint64_t *target = floating_register(cpu, field_r1(text), product);
    struct hexadecimal multiplier = operand(cpu, text, factors);
    deliver(cpu, target,
            hexadecimal_product(from_register(target, factors), multiplier, factors, product),
            product);
}

SPECIALIZED void divide(struct s370_cpu *cpu, uint64_t text, enum precision precision)
{
    uint64_t *target = floating_register(cpu, field_r1(text), precision);
    struct hexadecimal divisor = operand(cpu, text, precision);
    if (divisor.fraction == 0)
        s370_suppress(cpu, S370_FLOATING_POINT_DIVIDE);
    deliver(cpu, target, hexadecimal_quotient(from_register(target, precision), divisor, precision),
            precision);
}

SPECIALIZED void halve(struct s370_cpu *cpu, uint64_t text, enum precision precision)
{
    uint64_t *target = floating_register(cpu, field_r1(text), precision);
    deliver(cpu, target, hexadecimal_half(operand(cpu, text, precision), precision), precision);
}

SPECIALIZED void load_rounded(struct s370_cpu *cpu, uint64_t text, enum precision from,
                              enum precision to)
{
    uint64_t *target = floating_register(cpu, field_r1(text), to);
    deliver(cpu, target, hexadecimal_round(operand(cpu, text, from), from, to), to);
}

void s370_store_short(struct s370_cpu *cpu, uint64_t text)
{
    uint64_t bits = *floating_register(cpu, field_r1(text), SHORT);
    store(cpu, indexed_address(cpu, text), 4, bits >> 32);
}

void s370_store_long(struct s370_cpu *cpu, uint64_t text)
{
    uint64_t bits = *floating_register(cpu, field_r1(text), LONG);
    store(cpu, indexed_address(cpu, text), 8, bits);
}

void s370_load_short(struct s370_cpu *cpu, uint64_t text)
{
    load(cpu, text, SHORT);
}

void s370_load_long(struct s370_cpu *cpu, uint64_t text)
{
    load(cpu, text, LONG);
}

void s370_load_and_test_short(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, SHORT, KEEP_SIGN);
}

void s370_load_and_test_long(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, LONG, KEEP_SIGN);
}

void s370_load_complement_short(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, SHORT, INVERT_SIGN);
}

void s370_load_complement_long(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, LONG, INVERT_SIGN);
}

void s370_load_positive_short(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, SHORT, CLEAR_SIGN);
}

void s370_load_positive_long(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, LONG, CLEAR_SIGN);
}

void s370_load_negative_short(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, SHORT, CLEAR_SIGN | INVERT_SIGN);
}

void s370_load_negative_long(struct s370_cpu *cpu, uint64_t text)
{
    load_signed(cpu, text, LONG, CLEAR_SIGN | INVERT_SIGN);
}

void s370_add_normalized_short(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, SHORT, ADD);
}

void s370_add_normalized_long(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, LONG, ADD);
}

void s370_add_normalized_extended(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, EXTENDED, ADD);
}

void s370_subtract_normalized_short(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, SHORT, SUBTRACT);
}

void s370_subtract_normalized_long(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, LONG, SUBTRACT);
}

void s370_subtract_normalized_extended(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, EXTENDED, SUBTRACT);
}

void s370_add_unnormalized_short(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, SHORT, ADD | UNNORMALIZED);
}

void s370_add_unnormalized_long(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, LONG, ADD | UNNORMALIZED);
}

void s370_subtract_unnormalized_short(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, SHORT, SUBTRACT | UNNORMALIZED);
}

void s370_subtract_unnormalized_long(struct s370_cpu *cpu, uint64_t text)
{
    add(cpu, text, LONG, SUBTRACT | UNNORMALIZED);
}

void s370_compare_short(struct s370_cpu *cpu, uint64_t text)
{
    compare(cpu, text, SHORT);
}

void s370_compare_long(struct s370_cpu *cpu, uint64_t text)
{
    compare(cpu, text, LONG);
}

void s370_divide_short(struct s370_cpu *cpu, uint64_t text)
{
    divide(cpu, text, SHORT);
}

void s370_divide_long(struct s370_cpu *cpu, uint64_t text)
{
    divide(cpu, text, LONG);
}

void s370_halve_short(struct s370_cpu *cpu, uint64_t text)
{
    halve(cpu, text, SHORT);
}

void s370_halve_long(struct s370_cpu *cpu, uint64_t text)
{
    halve(cpu, text, LONG);
}

void s370_multiply_short_to_long(struct s370_cpu *cpu, uint64_t text)
{
    multiply(cpu, text, SHORT, LONG);
}

void s370_multiply_long(struct s370_cpu *cpu, uint64_t text)
{
    multiply(cpu, text, LONG, LONG);
}

void s370_multiply_long_to_extended(struct s370_cpu *cpu, uint64_t text)
{
    multiply(cpu, text, LONG, EXTENDED);
}

void s370_multiply_extended(struct s370_cpu *cpu, uint64_t text)
{
    multiply(cpu, text, EXTENDED, EXTENDED);
}

void s370_load_rounded_short(struct s370_cpu *cpu, uint64_t text)
{
    load_rounded(cpu, text, LONG, SHORT);
}

void s370_load_rounded_long(struct s370_cpu *cpu, uint64_t text)
{
    load_rounded(cpu, text, EXTENDED, LONG);
}
