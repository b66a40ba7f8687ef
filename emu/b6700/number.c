/* Arithmetic on items of either precision, in 128-bit integers. */
#include "emu/b6700/number.h"

#include <math.h>

#define DOUBLE_DIGITS 26
#define DOUBLE_EXPONENT_MAX 32767
#define GUARD_DIGITS 15
#define ONE ((b6700_wide)1)

static int digits_of(b6700_wide value)
{
    if (value >> 63)
        return 21 + (int)octal_digits((uint64_t)(value >> 63));
    return value ? (int)octal_digits((uint64_t)value) : 0;
}

struct number b6700_unpack(struct item item)
{
    struct number number = {item.first & NUMBER_SIGN, item.first & INTEGER_MAX,
                            (int)single_exponent(item.first)};

    if (is_double(item)) {
        int high = (int)field_of(item.second, DOUBLE_EXPONENT) << 6;
        number.mantissa = number.mantissa << 39 | (item.second & INTEGER_MAX);
        number.exponent += (item.first & EXPONENT_SIGN ? -high : high) - SINGLE_DIGITS;
    }
    return number;
}

static struct number normalised(struct item item)
{
    struct number number = b6700_unpack(item);
    int spare = DOUBLE_DIGITS - digits_of(number.mantissa);

    number.mantissa <<= 3 * spare;
    number.exponent -= spare;
    return number;
}

static struct item double_item(bool is_negative, b6700_wide mantissa, int exponent)
{
    unsigned size = (unsigned)(exponent < 0 ? -exponent : exponent);
    b6700_word signs =
        (is_negative && mantissa ? NUMBER_SIGN : 0) | (exponent < 0 ? EXPONENT_SIGN : 0);

    return (struct item){
        tagged(TAG_DOUBLE, signs | in_field(NUMBER_EXPONENT, size) | (uint64_t)(mantissa >> 39)),
        tagged(TAG_DOUBLE,
               in_field(DOUBLE_EXPONENT, size >> 6) | ((uint64_t)mantissa & INTEGER_MAX))};
}

struct item b6700_pack(struct number number, bool as_double)
{
    int excess = digits_of(number.mantissa) - (DOUBLE_DIGITS + 1);
    b6700_wide mantissa =
        excess > 0 ? number.mantissa >> 3 * excess : number.mantissa << -3 * excess;
    int exponent = number.exponent + excess;

    if (!as_double)
        return single_item(single_round(number.is_negative ? NUMBER_SIGN : 0,
                                        (uint64_t)(mantissa >> 30), exponent + 10));
    if (!mantissa)
        return double_item(false, 0, 0);
    mantissa = (mantissa + 4) >> 3;
    exponent += 1 + SINGLE_DIGITS;
    if (mantissa >> 3 * DOUBLE_DIGITS) {
        mantissa >>= 3;
        exponent++;
    }
    if (exponent > DOUBLE_EXPONENT_MAX || exponent < -DOUBLE_EXPONENT_MAX)
        return single_item(exponent > 0 ? RESULT_OVERFLOW : RESULT_UNDERFLOW);
    return double_item(number.is_negative, mantissa, exponent);
}

/* A double integer has exponent 13, which puts the point after its second word. */
struct item b6700_pack_integer(bool is_negative, b6700_wide magnitude, bool as_double)
{
    if (magnitude >> (as_double ? 78 : 39))
        return single_item(RESULT_INTEGER_OVERFLOW);
    if (as_double)
        return double_item(is_negative, magnitude, SINGLE_DIGITS);
    return single_item((is_negative && magnitude ? NUMBER_SIGN : 0) | (uint64_t)magnitude);
}

struct item b6700_add(struct item x, struct item y)
{
    if (!is_double(x) && !is_double(y))
        return single_item(single_add(x.first, y.first));

    struct number large = normalised(x), small = normalised(y);
    if (!large.mantissa || (small.mantissa && small.exponent > large.exponent)) {
        large = small;
        small = normalised(x);
    }
    unsigned distance = 3 * (unsigned)(large.exponent - small.exponent);
    __int128 addend = (__int128)(small.mantissa << 3 * GUARD_DIGITS);
    addend = (large.is_negative != small.is_negative ? -addend : addend) >>
             (distance > 127 ? 127 : distance);
    __int128 sum = (__int128)(large.mantissa << 3 * GUARD_DIGITS) + addend;
    return b6700_pack((struct number){large.is_negative != (sum < 0), sum < 0 ? -sum : sum,
                                      large.exponent - GUARD_DIGITS},
                      true);
}

struct item b6700_multiply(struct item x, struct item y)
{
    if (!is_double(x) && !is_double(y))
        return single_item(single_multiply(x.first, y.first));

    struct number left = normalised(x), right = normalised(y);
    b6700_wide product = left.mantissa * (right.mantissa >> 39) +
                         (left.mantissa * (right.mantissa & INTEGER_MAX) >> 39);
    return b6700_pack((struct number){left.is_negative != right.is_negative, product,
                                      left.exponent + right.exponent + SINGLE_DIGITS},
                      true);
}

/* Long division, an octal digit at a time. Leaves the remainder in `dividend`. */
static b6700_wide long_divide(b6700_wide *dividend, b6700_wide divisor, int places)
{
    b6700_wide quotient = *dividend / divisor;

    for (*dividend %= divisor; places > 0; places--) {
        quotient <<= 3;
        for (*dividend <<= 3; *dividend >= divisor; *dividend -= divisor)
            quotient++;
    }
    return quotient;
}

struct item b6700_divide(struct item x, struct item y)
{
    const int places = DOUBLE_DIGITS + 2;

    if (!is_double(x) && !is_double(y))
        return single_item(single_divide(x.first, y.first));

    struct number left = normalised(x), right = normalised(y);
    if (!right.mantissa)
        return single_item(RESULT_DIVIDE_BY_ZERO);
    return b6700_pack((struct number){left.is_negative != right.is_negative,
                                      long_divide(&left.mantissa, right.mantissa, places),
                                      left.exponent - right.exponent - places},
                      true);
}

struct item b6700_integer_divide(struct item x, struct item y, bool wants_remainder)
{
    struct number left = normalised(x), right = normalised(y);
    bool as_double = is_double(x) || is_double(y);
    int places = left.mantissa ? left.exponent - right.exponent : -1;
    b6700_wide quotient = 0;

    if (!right.mantissa)
        return single_item(RESULT_DIVIDE_BY_ZERO);
    if (places > DOUBLE_DIGITS)
        return single_item(RESULT_INTEGER_OVERFLOW);
    if (places >= 0) {
        quotient = long_divide(&left.mantissa, right.mantissa, places);
        left.exponent = right.exponent;
    }
    struct item whole =
        b6700_pack_integer(left.is_negative != right.is_negative, quotient, as_double);
    if (!wants_remainder || is_failure(whole))
        return whole;
    if (is_integer(x.first | y.first))
        return b6700_integerize(b6700_pack(left, false), ROUND_TO_ZERO, false);
    return b6700_pack(left, as_double);
}

int b6700_compare(struct item x, struct item y)
{
    struct number left = normalised(x), right = normalised(y);
    int sign = !left.mantissa ? 0 : left.is_negative ? -1 : 1;
    int other_sign = !right.mantissa ? 0 : right.is_negative ? -1 : 1;

    if (sign != other_sign)
        return sign < other_sign ? -1 : 1;
    if (left.exponent != right.exponent)
        return left.exponent < right.exponent ? -sign : sign;
    return left.mantissa == right.mantissa ? 0 : left.mantissa < right.mantissa ? -sign : sign;
}

bool b6700_make_whole(struct number *number, enum rounding rounding)
{
    if (!number->mantissa || number->exponent < -(DOUBLE_DIGITS + 1)) {
        number->mantissa = 0;
    } else if (number->exponent >= 0) {
        if (digits_of(number->mantissa) + number->exponent > DOUBLE_DIGITS)
            return false;
        number->mantissa <<= 3 * number->exponent;
    } else {
        int shift = -3 * number->exponent;
        if (rounding == ROUND_HALF_UP)
            number->mantissa += (ONE << (shift - 1)) - number->is_negative;
        number->mantissa >>= shift;
    }
    number->exponent = 0;
    return true;
}

struct item b6700_integerize(struct item item, enum rounding rounding, bool as_double)
{
    struct number number = b6700_unpack(item);

    if (!b6700_make_whole(&number, rounding))
        return single_item(RESULT_INTEGER_OVERFLOW);
    return b6700_pack_integer(number.is_negative, number.mantissa, as_double);
}

struct item b6700_extend(struct item item)
{
    if (is_double(item))
        return item;
    return (struct item){tagged(TAG_DOUBLE, item.first), tagged(TAG_DOUBLE, 0)};
}

struct item b6700_shorten(struct item item, bool rounds)
{
    struct number number = normalised(item);

    if (!rounds)
        number.mantissa &= ~(b6700_wide)INTEGER_MAX;
    return b6700_pack(number, false);
}

union host_number {
    double value;
    uint64_t bits;
};

enum {
    HOST_FRACTION_BITS = 52,
    HOST_BIAS = 1023,
    HOST_EXPONENT_MASK = 0x7FF
};

double b6700_to_host(struct item item)
{
    if (is_double(item)) {
        struct number number = b6700_unpack(item);
        return ldexp((double)number.mantissa, 3 * number.exponent) * (number.is_negative ? -1 : 1);
    }
    uint64_t power = (uint64_t)(HOST_BIAS + 3 * single_exponent(item.first));
    return (double)signed_mantissa(item.first) *
           (union host_number){.bits = power << HOST_FRACTION_BITS}.value;
}

struct item b6700_from_host(double value)
{
    uint64_t bits = (union host_number){value}.bits;
    unsigned biased = bits >> HOST_FRACTION_BITS & HOST_EXPONENT_MASK;
    uint64_t mantissa =
        biased ? (bits & (BIT(HOST_FRACTION_BITS) - 1)) | BIT(HOST_FRACTION_BITS) : 0;

    /* The value is mantissa * 2^(biased - 1075), and 1077 is a multiple of 3. */
    return single_item(single_round(bits >> 63 ? NUMBER_SIGN : 0, mantissa << (biased + 2) % 3,
                                    (int64_t)((biased + 2) / 3) - 1077 / 3));
}
