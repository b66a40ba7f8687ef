/* Packed decimal arithmetic, and conversion to and from binary. Operands are fetched and checked
 * whole before anything is stored, so a data exception changes nothing. */
#include "emu/s370/cpu/instruction.h"
#include "emu/s370/cpu/packed.h"

#define LONGEST_MULTIPLIER 8

struct decimal {
    s370_quadword digits;
    bool negative;
};

struct field {
    uint32_t address;
    uint32_t length; /* 1 to 16 bytes */
};

static struct field first_field(const struct s370_cpu *cpu, uint64_t text)
{
    return (struct field){based_address(cpu, text), field_r1(text) + 1};
}

static struct field second_field(const struct s370_cpu *cpu, uint64_t text)
{
    return (struct field){second_address(cpu, text), field_r2(text) + 1};
}

static unsigned digits_in(uint32_t length)
{
    return 2 * length - 1;
}

static bool fits(s370_quadword digits, unsigned count)
{
    return digits >> 4 * count == 0;
}

SPECIALIZED struct decimal fetch_decimal(struct s370_cpu *cpu, struct field field)
{
    struct s370_span span = locate(cpu, field.address, field.length, S370_FETCH);
    s370_quadword bits = 0;
    for (uint32_t i = 0; i < field.length; i++)
        bits = bits << 8 | *span_byte(&span, i);
    unsigned sign = bits & 15;
    require(cpu, sign >= DECIMAL_FIRST_SIGN && digits_are_valid(bits >> 4), S370_DATA);
    return (struct decimal){.digits = bits >> 4, .negative = is_minus(sign)};
}

static s370_quadword signed_bits(struct decimal number)
{
    return number.digits << 4 | (number.negative ? DECIMAL_MINUS : DECIMAL_PLUS);
}

SPECIALIZED void store_field(struct s370_cpu *cpu, struct field field, s370_quadword bits)
{
    struct s370_span span = locate(cpu, field.address, field.length, S370_STORE);
    for (uint32_t i = field.length; i-- > 0; bits >>= 8)
        *span_byte(&span, i) = bits;
}

static uint8_t sign_condition(struct decimal number)
{
    return number.digits == 0 ? 0 : number.negative ? 1 : 2;
}

/* A zero is made positive, unless it is what an overflow left. */
SPECIALIZED void deliver(struct s370_cpu *cpu, struct field field, struct decimal result, bool lost)
{
    lost = lost || !fits(result.digits, digits_in(field.length));
    if (result.digits == 0 && !lost)
        result.negative = false;
    store_field(cpu, field, signed_bits(result));
    cpu->psw.condition = sign_condition(result);
    if (lost)
        overflow(cpu, S370_MASK_DECIMAL_OVERFLOW, S370_DECIMAL_OVERFLOW);
}

SPECIALIZED struct decimal sum_of_operands(struct s370_cpu *cpu, uint64_t text, bool subtract)
{
    struct decimal a = fetch_decimal(cpu, first_field(cpu, text));
    struct decimal b = fetch_decimal(cpu, second_field(cpu, text));
    b.negative ^= subtract;
    if (a.negative == b.negative)
        return (struct decimal){digits_add(a.digits, b.digits), a.negative};
    if (a.digits >= b.digits)
        return (struct decimal){digits_subtract(a.digits, b.digits), a.negative};
    return (struct decimal){digits_subtract(b.digits, a.digits), b.negative};
}

void s370_add_decimal(struct s370_cpu *cpu, uint64_t text)
{
    deliver(cpu, first_field(cpu, text), sum_of_operands(cpu, text, false), false);
}

void s370_subtract_decimal(struct s370_cpu *cpu, uint64_t text)
{
    deliver(cpu, first_field(cpu, text), sum_of_operands(cpu, text, true), false);
}

void s370_compare_decimal(struct s370_cpu *cpu, uint64_t text)
{
    cpu->psw.condition = sign_condition(sum_of_operands(cpu, text, true));
}

void s370_zero_and_add(struct s370_cpu *cpu, uint64_t text)
{
    deliver(cpu, first_field(cpu, text), fetch_decimal(cpu, second_field(cpu, text)), false);
}

/* The operands of MP and DP. `spare` is the bytes by which the first is the longer. */
struct factors {
    struct decimal first;
    struct decimal second;
    uint32_t spare;
};

static struct factors fetch_factors(struct s370_cpu *cpu, uint64_t text)
{
    struct field first = first_field(cpu, text);
    struct field second = second_field(cpu, text);
    require(cpu, second.length <= LONGEST_MULTIPLIER && second.length < first.length,
            S370_SPECIFICATION);
    struct factors factors = {.spare = first.length - second.length};
    factors.first = fetch_decimal(cpu, first);
    factors.second = fetch_decimal(cpu, second);
    return factors;
}

void s370_multiply_decimal(struct s370_cpu *cpu, uint64_t text)
{
    struct factors factors = fetch_factors(cpu, text);
    require(cpu, fits(factors.first.digits, digits_in(factors.spare)), S370_DATA);
    struct decimal product = {
        .digits = digits_from_binary(digits_to_binary(factors.first.digits) *
                                     digits_to_binary(factors.second.digits)),
        .negative = factors.first.negative != factors.second.negative,
    };
    store_field(cpu, first_field(cpu, text), signed_bits(product));
}

/* The quotient goes on the left, and the remainder, as long as the divisor, on the right. */
void s370_divide_decimal(struct s370_cpu *cpu, uint64_t text)
{
    struct factors factors = fetch_factors(cpu, text);
    s370_quadword dividend = digits_to_binary(factors.first.digits);
    s370_quadword divisor = digits_to_binary(factors.second.digits);
    if (divisor == 0)
        s370_suppress(cpu, S370_DECIMAL_DIVIDE);
    struct decimal quotient = {digits_from_binary(dividend / divisor),
                               factors.first.negative != factors.second.negative};
    struct decimal remainder = {digits_from_binary(dividend % divisor), factors.first.negative};
    require(cpu, fits(quotient.digits, digits_in(factors.spare)), S370_DECIMAL_DIVIDE);
    store_field(cpu, first_field(cpu, text),
                signed_bits(quotient) << 8 * second_field(cpu, text).length |
                    signed_bits(remainder));
}

/* The count is six bits in two's complement: 0 to 31 places left, or 1 to 32 right. */
void s370_shift_and_round_decimal(struct s370_cpu *cpu, uint64_t text)
{
    struct field field = first_field(cpu, text);
    struct decimal number = fetch_decimal(cpu, field);
    unsigned rounding = field_r3(text);
    unsigned count = shift_count(cpu, second_operand(text));
    require(cpu, rounding <= 9, S370_DATA);
    bool lost = false;
    if (count < 32) {
        lost = !fits(number.digits, 31 - count);
        number.digits <<= 4 * count;
    } else {
        number.digits = digits_add(number.digits >> 4 * (63 - count), rounding) >> 4;
    }
    deliver(cpu, field, number, lost);
}

/* A number that does not fit leaves its low 32 bits, and then interrupts. */
void s370_convert_to_binary(struct s370_cpu *cpu, uint64_t text)
{
    struct decimal number = fetch_decimal(cpu, (struct field){indexed_address(cpu, text), 8});
    int64_t magnitude = sixteen_digits_to_binary(number.digits);
    int64_t value = number.negative ? -magnitude : magnitude;
    cpu->gr[field_r1(text)] = value;
    if (value != (int32_t)value)
        s370_complete(cpu, S370_FIXED_POINT_DIVIDE);
}

void s370_convert_to_decimal(struct s370_cpu *cpu, uint64_t text)
{
    int64_t value = (int32_t)cpu->gr[field_r1(text)];
    struct decimal number = {sixteen_digits_from_binary(value < 0 ? -value : value), value < 0};
    store(cpu, indexed_address(cpu, text), 8, signed_bits(number));
}
