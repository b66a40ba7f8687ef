/* Signed binary arithmetic, and the arithmetic shifts. */
#include "emu/s370/cpu/instruction.h"

/* Gives R1 the low word of an exact result. */
static inline void set_result(struct s370_cpu *cpu, unsigned r1, int64_t result)
{
    cpu->gr[r1] = result;
    if (result == (int32_t)result)
        cpu->psw.condition = comparison(result, 0);
    else
        overflow(cpu, S370_MASK_FIXED_OVERFLOW, S370_FIXED_POINT_OVERFLOW);
}

static inline int64_t signed_word(uint32_t word)
{
    return (int32_t)word;
}

void s370_load_and_test(struct s370_cpu *cpu, uint64_t text)
{
    set_result(cpu, field_r1(text), signed_word(cpu->gr[field_r2(text)]));
}

void s370_load_complement(struct s370_cpu *cpu, uint64_t text)
{
    set_result(cpu, field_r1(text), -signed_word(cpu->gr[field_r2(text)]));
}

void s370_load_positive(struct s370_cpu *cpu, uint64_t text)
{
    int64_t value = signed_word(cpu->gr[field_r2(text)]);
    set_result(cpu, field_r1(text), value < 0 ? -value : value);
}

void s370_load_negative(struct s370_cpu *cpu, uint64_t text)
{
    int64_t value = signed_word(cpu->gr[field_r2(text)]);
    set_result(cpu, field_r1(text), value > 0 ? -value : value);
}

static inline void add(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_result(cpu, r1, signed_word(cpu->gr[r1]) + signed_word(operand));
}

void s370_add_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, add);
}

void s370_add(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, add);
}

void s370_add_halfword(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 2, add);
}

static inline void subtract(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_result(cpu, r1, signed_word(cpu->gr[r1]) - signed_word(operand));
}

void s370_subtract_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, subtract);
}

void s370_subtract(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, subtract);
}

void s370_subtract_halfword(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 2, subtract);
}

static inline void compare(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    cpu->psw.condition = comparison(signed_word(cpu->gr[r1]), signed_word(operand));
}

void s370_compare_register(struct s370_cpu *cpu, uint64_t text)
{
    with_register(cpu, text, compare);
}

void s370_compare(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 4, compare);
}

void s370_compare_halfword(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 2, compare);
}

static inline void multiply(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    set_pair(cpu, r1, signed_word(cpu->gr[r1 + 1]) * signed_word(operand));
}

void s370_multiply_register(struct s370_cpu *cpu, uint64_t text)
{
    even_register(cpu, field_r1(text));
    with_register(cpu, text, multiply);
}

void s370_multiply(struct s370_cpu *cpu, uint64_t text)
{
    even_register(cpu, field_r1(text));
    with_storage(cpu, text, 4, multiply);
}

static inline void multiply_single(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    cpu->gr[r1] *= operand;
}

void s370_multiply_halfword(struct s370_cpu *cpu, uint64_t text)
{
    with_storage(cpu, text, 2, multiply_single);
}

static inline void divide(struct s370_cpu *cpu, unsigned r1, uint32_t operand)
{
    int64_t dividend = get_pair(cpu, r1);
    int64_t divisor = signed_word(operand);
    if (divisor == 0 || dividend == INT64_MIN)
        s370_suppress(cpu, S370_FIXED_POINT_DIVIDE);
    int64_t quotient = dividend / divisor;
    require(cpu, quotient == (int32_t)quotient, S370_FIXED_POINT_DIVIDE);
    cpu->gr[r1] = dividend % divisor;
    cpu->gr[r1 + 1] = quotient;
}

void s370_divide_register(struct s370_cpu *cpu, uint64_t text)
{
    even_register(cpu, field_r1(text));
    with_register(cpu, text, divide);
}

void s370_divide(struct s370_cpu *cpu, uint64_t text)
{
    even_register(cpu, field_r1(text));
    with_storage(cpu, text, 4, divide);
}

/* The sign stays, and a bit unlike it that is shifted out is an overflow. */
static inline int64_t shift_left(int64_t value, unsigned count, bool *overflowed)
{
    int64_t shifted = (uint64_t)value << count;
    *overflowed = shifted >> count != value;
    return (shifted & INT64_MAX) | (value & INT64_MIN);
}

static inline void set_shift_condition(struct s370_cpu *cpu, int64_t result, bool overflowed)
{
    cpu->psw.condition = comparison(result, 0);
    if (overflowed)
        overflow(cpu, S370_MASK_FIXED_OVERFLOW, S370_FIXED_POINT_OVERFLOW);
}

void s370_shift_left_single(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = field_r1(text);
    bool overflowed;
    int64_t result = shift_left((uint64_t)cpu->gr[r1] << 32, shift_count(cpu, text), &overflowed);
    cpu->gr[r1] = result >> 32;
    set_shift_condition(cpu, result, overflowed);
}

void s370_shift_left_double(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = even_register(cpu, field_r1(text));
    bool overflowed;
    int64_t result = shift_left(get_pair(cpu, r1), shift_count(cpu, text), &overflowed);
    set_pair(cpu, r1, result);
    set_shift_condition(cpu, result, overflowed);
}

void s370_shift_right_single(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = field_r1(text);
    set_result(cpu, r1, signed_word(cpu->gr[r1]) >> shift_count(cpu, text));
}

void s370_shift_right_double(struct s370_cpu *cpu, uint64_t text)
{
    unsigned r1 = even_register(cpu, field_r1(text));
    int64_t result = (int64_t)get_pair(cpu, r1) >> shift_count(cpu, text);
    set_pair(cpu, r1, result);
    cpu->psw.condition = comparison(result, 0);
}
