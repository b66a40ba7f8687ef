/* Single-precision arithmetic: 13 octal digits and a power of 8, both sign and magnitude.
 *
 * Each result is the exact one, rounded half away from zero and normalised; sums and products of
 * integers stay integers while they fit. A result is cut to at least one spare digit before it is
 * rounded, which loses nothing, since only the first bit dropped decides. */
#pragma once

#include "emu/b6700/word.h"

#define SINGLE_DIGITS 13
#define SINGLE_EXPONENT_MAX 63

/* Results that are not numbers. Their tags tell them from any operand. */
#define RESULT_DIVIDE_BY_ZERO (BIT(48) | BIT(2))
#define RESULT_OVERFLOW (BIT(48) | BIT(3))
#define RESULT_UNDERFLOW (BIT(48) | BIT(4))
#define RESULT_INTEGER_OVERFLOW (BIT(48) | BIT(6))

#define ALWAYS_INLINE static inline __attribute__((always_inline))

struct single {
    uint64_t mantissa;
    int64_t exponent;
};

ALWAYS_INLINE int64_t octal_digits(uint64_t nonzero)
{
    return (66 - __builtin_clzll(nonzero)) * 43 >> 7; /* a division by 3 */
}

ALWAYS_INLINE int64_t single_exponent(b6700_word word)
{
    int64_t sign = -(int64_t)(word >> 45 & 1);
    return ((int64_t)field_of(word, NUMBER_EXPONENT) ^ sign) - sign;
}

ALWAYS_INLINE int64_t signed_mantissa(b6700_word word)
{
    int64_t sign = -(int64_t)(word >> 46 & 1);
    return ((int64_t)(word & INTEGER_MAX) ^ sign) - sign;
}

ALWAYS_INLINE bool is_integer(b6700_word word)
{
    return !(word & ~(INTEGER_MAX | NUMBER_SIGN));
}

/* Zero stays zero, with an exponent that means nothing. */
ALWAYS_INLINE struct single single_normalised(b6700_word word)
{
    int64_t spare = SINGLE_DIGITS - octal_digits((word & INTEGER_MAX) | 1);
    return (struct single){(word & INTEGER_MAX) << 3 * spare, single_exponent(word) - spare};
}

/* The mantissa is below 2^63. A result too small to normalise is kept if it is exact. */
ALWAYS_INLINE b6700_word single_round(b6700_word sign, uint64_t mantissa, int64_t exponent)
{
    if (!mantissa)
        return 0;
    int64_t digits = octal_digits(mantissa);
    mantissa = ((mantissa << (63 - 3 * digits) >> 23) + 1) >> 1;
    exponent += digits - SINGLE_DIGITS;
    if (__builtin_expect(mantissa > INTEGER_MAX, 0)) {
        mantissa >>= 3;
        exponent++;
    }
    if (__builtin_expect((uint64_t)(exponent + SINGLE_EXPONENT_MAX) > 2 * SINGLE_EXPONENT_MAX, 0)) {
        int64_t shift = 3 * (-SINGLE_EXPONENT_MAX - exponent);
        if (exponent > 0)
            return RESULT_OVERFLOW;
        if (shift > __builtin_ctzll(mantissa))
            return RESULT_UNDERFLOW;
        mantissa >>= shift;
        exponent = -SINGLE_EXPONENT_MAX;
    }
    return sign | (uint64_t)(exponent < 0 ? 64 - exponent : exponent) << 39 | mantissa;
}

ALWAYS_INLINE b6700_word single_add(b6700_word x, b6700_word y)
{
    enum {
        GUARD_DIGITS = 7
    };
    int64_t sum = signed_mantissa(x) + signed_mantissa(y);

    if (is_integer(x | y) && (uint64_t)(sum + (int64_t)INTEGER_MAX) <= 2 * INTEGER_MAX)
        return integer_word(sum);

    struct single large = single_normalised(x), small = single_normalised(y);
    b6700_word sign = x & NUMBER_SIGN;
    if (!large.mantissa || (small.mantissa && small.exponent > large.exponent)) {
        struct single other = large;
        large = small;
        small = other;
        sign = y & NUMBER_SIGN;
    }
    uint64_t distance = 3 * (uint64_t)(large.exponent - small.exponent);
    int64_t addend = (int64_t)(small.mantissa << 3 * GUARD_DIGITS);
    addend = ((x ^ y) & NUMBER_SIGN ? -addend : addend) >> (distance > 63 ? 63 : distance);
    sum = (int64_t)(large.mantissa << 3 * GUARD_DIGITS) + addend;
    return single_round(sum < 0 ? sign ^ NUMBER_SIGN : sign, (uint64_t)(sum < 0 ? -sum : sum),
                        large.exponent - GUARD_DIGITS);
}

ALWAYS_INLINE b6700_word single_multiply(b6700_word x, b6700_word y)
{
    unsigned __int128 product = (unsigned __int128)(x & INTEGER_MAX) * (y & INTEGER_MAX);
    b6700_word sign = (x ^ y) & NUMBER_SIGN;
    int64_t exponent = single_exponent(x) + single_exponent(y);
    uint64_t high = (uint64_t)(product >> 15 >> 48), mantissa = (uint64_t)product;

    if (high) {
        mantissa = (uint64_t)(product >> 15);
        exponent += 5;
    } else if (is_integer(x | y) && mantissa <= INTEGER_MAX) {
        return mantissa ? sign | mantissa : 0;
    }
    return single_round(sign, mantissa, exponent);
}

ALWAYS_INLINE b6700_word single_divide(b6700_word x, b6700_word y)
{
    struct single dividend = single_normalised(x), divisor = single_normalised(y);

    if (!divisor.mantissa)
        return RESULT_DIVIDE_BY_ZERO;
    uint64_t scaled = dividend.mantissa << 24;
    uint64_t quotient = scaled / divisor.mantissa << 24;
    quotient |= (scaled % divisor.mantissa << 24) / divisor.mantissa;
    return single_round((x ^ y) & NUMBER_SIGN, quotient, dividend.exponent - divisor.exponent - 16);
}

/* An integer that is ordered as the numbers are. */
ALWAYS_INLINE int64_t single_rank(b6700_word word)
{
    struct single number = single_normalised(word);
    int64_t rank = number.mantissa ? (number.exponent + 128) << 39 | (int64_t)number.mantissa : 0;

    return word & NUMBER_SIGN ? -rank : rank;
}
