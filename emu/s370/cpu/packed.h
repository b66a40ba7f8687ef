/* Arithmetic on up to 32 decimal digits, four bits to a digit, as pure functions. All the digits
 * are worked on at once. */
#pragma once

#include "emu/s370/cpu/bytes.h"

#define EVERY_DIGIT ((s370_quadword)0x1111111111111111ULL << 64 | 0x1111111111111111ULL)

enum decimal_code {
    DECIMAL_FIRST_SIGN = 0xA,
    DECIMAL_OTHER_MINUS = 0xB,
    DECIMAL_PLUS = 0xC,
    DECIMAL_MINUS = 0xD,
    DECIMAL_ZONE = 0xF0,
};

static inline bool is_minus(unsigned sign)
{
    return sign == DECIMAL_MINUS || sign == DECIMAL_OTHER_MINUS;
}

/* A digit over 9 has its 8 bit, and its 4 or 2 bit. */
static inline bool digits_are_valid(s370_quadword digits)
{
    return !(digits >> 3 & (digits >> 2 | digits >> 1) & EVERY_DIGIT);
}

/* Of at most 31 digits each. With 6 added to every digit, binary carries are decimal carries; the
 * 6 is then taken back from each digit that gave none. */
static inline s370_quadword digits_add(s370_quadword a, s370_quadword b)
{
    s370_quadword biased = a + 6 * (EVERY_DIGIT >> 4);
    s370_quadword sum = biased + b;
    s370_quadword no_carry = ~(sum ^ biased ^ b) & EVERY_DIGIT;
    return sum - 6 * (no_carry >> 4);
}

/* `a` is not less than `b`. A digit that borrowed got 16, which is 6 too many. */
static inline s370_quadword digits_subtract(s370_quadword a, s370_quadword b)
{
    s370_quadword difference = a - b;
    s370_quadword borrowed = (difference ^ a ^ b) & EVERY_DIGIT;
    return difference - 6 * (borrowed >> 4);
}

#define TEN_TO_THE_16 10000000000000000ULL

/* Joins neighbours: digits into pairs, pairs into fours, and so on. */
static inline uint64_t sixteen_digits_to_binary(uint64_t digits)
{
    digits -= (digits >> 4 & 0x0F0F0F0F0F0F0F0FULL) * (16 - 10);
    digits -= (digits >> 8 & 0x00FF00FF00FF00FFULL) * (256 - 100);
    digits -= (digits >> 16 & 0x0000FFFF0000FFFFULL) * (65536 - 10000);
    return (digits >> 32) * 100000000 + (uint32_t)digits;
}

static inline s370_quadword digits_to_binary(s370_quadword digits)
{
    s370_quadword high = sixteen_digits_to_binary(digits >> 64);
    return high * TEN_TO_THE_16 + sixteen_digits_to_binary(digits);
}

static inline uint64_t sixteen_digits_from_binary(uint64_t value)
{
    uint64_t digits = 0;
    for (unsigned shift = 0; value != 0; shift += 4, value /= 10)
        digits |= value % 10 << shift;
    return digits;
}

static inline s370_quadword digits_from_binary(s370_quadword value)
{
    if (value < TEN_TO_THE_16)
        return sixteen_digits_from_binary(value);
    s370_quadword high = sixteen_digits_from_binary(value / TEN_TO_THE_16);
    return high << 64 | sixteen_digits_from_binary(value % TEN_TO_THE_16);
}
