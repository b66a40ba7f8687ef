/* Hexadecimal floating-point arithmetic, as pure functions. A number is a sign, a characteristic
 * (a power of 16, plus 64) and a fraction of 6, 14 or 28 digits. Results are truncated. Their
 * characteristics are exact, and so may lie outside 0 to 127. */
#pragma once

#include "emu/s370/cpu/bytes.h"

#define SIGN_BIT (1ULL << 63)
#define LONG_FRACTION ((1ULL << 56) - 1)
#define CHARACTERISTIC_BIAS 64
#define CHARACTERISTIC_MAX 127
#define TRUE_ZERO ((struct hexadecimal){.true_zero = true})

/* Each use has a constant precision, and is far shorter for being compiled with it. */
#define ARITHMETIC static inline __attribute__((always_inline))

/* The digits in a fraction. */
enum precision {
    SHORT = 6,
    LONG = 14,
    EXTENDED = 28,
};

struct hexadecimal {
    bool negative;
    bool true_zero; /* made so, and not a zero whose characteristic happens to be 0 */
    int characteristic;
    s370_quadword fraction; /* right-aligned */
};

/* `high` is left-aligned. Of `low`, only an extended number uses the fraction. */
ARITHMETIC struct hexadecimal hexadecimal_unpack(uint64_t high, uint64_t low,
                                                 enum precision precision)
{
    s370_quadword fraction = (s370_quadword)(high & LONG_FRACTION) << 56 | (low & LONG_FRACTION);
    return (struct hexadecimal){
        .negative = high & SIGN_BIT,
        .characteristic = high >> 56 & CHARACTERISTIC_MAX,
        .fraction = fraction >> 4 * (EXTENDED - precision),
    };
}

ARITHMETIC uint64_t hexadecimal_high_part(struct hexadecimal number, enum precision precision)
{
    uint64_t fraction = number.fraction << 4 * (EXTENDED - precision) >> 56;
    uint64_t characteristic = number.characteristic & CHARACTERISTIC_MAX;
    return (number.negative ? SIGN_BIT : 0) | characteristic << 56 | fraction;
}

/* The second doubleword of an extended number: a long number worth its last 14 digits. */
ARITHMETIC uint64_t hexadecimal_low_part(struct hexadecimal number)
{
    if (number.true_zero)
        return 0;
    number.characteristic -= LONG;
    number.fraction &= LONG_FRACTION;
    return hexadecimal_high_part(number, LONG);
}

/* Shifts out leading zeros from a fraction of `digits` digits, unless it is all zeros. */
ARITHMETIC struct hexadecimal hexadecimal_normalize(struct hexadecimal number, unsigned digits)
{
    while (number.fraction != 0 && number.fraction >> 4 * (digits - 1) == 0) {
        number.fraction <<= 4;
        number.characteristic--;
    }
    return number;
}

/* Shifts in a carry out of a fraction of `digits` digits. */
ARITHMETIC struct hexadecimal hexadecimal_carry(struct hexadecimal number, unsigned digits)
{
    if (number.fraction >> 4 * digits) {
        number.fraction >>= 4;
        number.characteristic++;
    }
    return number;
}

ARITHMETIC s370_quadword hexadecimal_aligned(struct hexadecimal number, int characteristic)
{
    int shift = characteristic - number.characteristic;
    return shift > EXTENDED ? 0 : number.fraction << 4 >> 4 * shift;
}

/* The intermediate sum, which has one digit more than the precision: the guard digit. */
ARITHMETIC struct hexadecimal hexadecimal_guarded_sum(struct hexadecimal a, struct hexadecimal b,
                                                      enum precision precision)
{
    struct hexadecimal sum = {
        .negative = a.negative,
        .characteristic = a.characteristic > b.characteristic ? a.characteristic : b.characteristic,
    };
    s370_quadword first = hexadecimal_aligned(a, sum.characteristic);
    s370_quadword second = hexadecimal_aligned(b, sum.characteristic);
    if (a.negative == b.negative) {
        sum.fraction = first + second;
    } else if (first >= second) {
        sum.fraction = first - second;
    } else {
        sum.fraction = second - first;
        sum.negative = b.negative;
    }
    return hexadecimal_carry(sum, precision + 1);
}

/* The first 29 of the 56 digits in a product of two extended fractions. */
ARITHMETIC s370_quadword hexadecimal_wide_product(s370_quadword a, s370_quadword b)
{
    s370_quadword low = (a & LONG_FRACTION) * (b & LONG_FRACTION);
    s370_quadword middle = (a >> 56) * (b & LONG_FRACTION) + (a & LONG_FRACTION) * (b >> 56);
    return ((a >> 56) * (b >> 56) << 4) + ((middle + (low >> 56)) >> 52);
}

ARITHMETIC struct hexadecimal hexadecimal_product(struct hexadecimal a, struct hexadecimal b,
                                                  enum precision factors, enum precision result)
{
    if (a.fraction == 0 || b.fraction == 0)
        return TRUE_ZERO;
    a = hexadecimal_normalize(a, factors);
    b = hexadecimal_normalize(b, factors);
    struct hexadecimal product = {
        .negative = a.negative != b.negative,
        .characteristic = a.characteristic + b.characteristic - CHARACTERISTIC_BIAS,
    };
    if (factors == EXTENDED)
        product.fraction = hexadecimal_wide_product(a.fraction, b.fraction);
    else
        product.fraction = (s370_quadword)(uint64_t)a.fraction * (uint64_t)b.fraction
                           << 4 * (EXTENDED + 1 - 2 * factors);
    product = hexadecimal_normalize(product, EXTENDED + 1);
    product.fraction >>= 4 * (EXTENDED + 1 - result);
    return product;
}

/* Short or long. The divisor's fraction is not zero. */
ARITHMETIC struct hexadecimal hexadecimal_quotient(struct hexadecimal a, struct hexadecimal b,
                                                   enum precision precision)
{
    if (a.fraction == 0)
        return TRUE_ZERO;
    a = hexadecimal_normalize(a, precision);
    b = hexadecimal_normalize(b, precision);
    struct hexadecimal quotient = {
        .negative = a.negative != b.negative,
        .characteristic = a.characteristic - b.characteristic + CHARACTERISTIC_BIAS,
        .fraction = (a.fraction << 4 * precision) / b.fraction,
    };
    return hexadecimal_carry(quotient, precision);
}

/* The bit that is shifted out goes into a guard digit, and normalizing may bring it back. */
ARITHMETIC struct hexadecimal hexadecimal_half(struct hexadecimal number, enum precision precision)
{
    if (number.fraction == 0)
        return TRUE_ZERO;
    number.fraction <<= 3;
    number = hexadecimal_normalize(number, precision + 1);
    number.fraction >>= 4;
    return number;
}

ARITHMETIC struct hexadecimal hexadecimal_round(struct hexadecimal number, enum precision from,
                                                enum precision to)
{
    number.fraction = ((number.fraction >> (4 * (from - to) - 1)) + 1) >> 1;
    return hexadecimal_carry(number, to);
}
