/* Numbers of either precision. A double has 26 octal digits, the second 13 a fraction below the
 * first, and a 15-bit exponent. Rounding is as single.h says. A failure is one of its RESULT_
 * words, in the place of the first word. */
#pragma once

#include "emu/b6700/single.h"

#include <stddef.h>

typedef unsigned __int128 b6700_wide;

/* One item of the stack. `second` matters only if the first word's tag says double. */
struct item {
    b6700_word first, second;
};

/* The value mantissa * 8^exponent. */
struct number {
    bool is_negative;
    b6700_wide mantissa;
    int exponent;
};

enum rounding {
    ROUND_TO_ZERO,
    ROUND_HALF_UP, /* floor(x + 0.5) */
};

static inline bool is_double(struct item item)
{
    return tag_of(item.first) == TAG_DOUBLE;
}

static inline bool is_failure(struct item item)
{
    return tag_of(item.first) == TAG_REFERENCE;
}

static inline struct item single_item(b6700_word word)
{
    return (struct item){word, 0};
}

struct number b6700_unpack(struct item item);

/* The mantissa is below 2^126, and is exact or has been cut with a digit to spare. */
struct item b6700_pack(struct number number, bool as_double);
struct item b6700_pack_integer(bool is_negative, b6700_wide magnitude, bool as_double);

struct item b6700_add(struct item x, struct item y);
struct item b6700_multiply(struct item x, struct item y);
struct item b6700_divide(struct item x, struct item y);
struct item b6700_integer_divide(struct item x, struct item y, bool wants_remainder);
int b6700_compare(struct item x, struct item y);

/* Gives exponent 0. False if the integer needs more than 78 bits. */
bool b6700_make_whole(struct number *number, enum rounding rounding);
struct item b6700_integerize(struct item item, enum rounding rounding, bool as_double);
struct item b6700_extend(struct item item);
struct item b6700_shorten(struct item item, bool rounds);

double b6700_to_host(struct item item);
struct item b6700_from_host(double value);

/* Exact conversion to and from decimal. */

#define DECIMAL_DIGITS 48

/* The value 0.digits * 10^exponent, cut. The first digit is not '0' unless all are. */
struct decimal {
    bool is_negative;
    char digits[DECIMAL_DIGITS];
    int exponent;
};

struct decimal b6700_to_decimal(struct item item);

/* Keeps `count` digits, rounding half away from zero. */
void b6700_round_decimal(struct decimal *decimal, int count);

/* Reads the whole text as [sign] digits [. digits] [@, @@, E or D [sign] digits]. Digits alone
 * give an integer if they fit. False if it is not a number. */
bool b6700_parse_number(const char *text, size_t length, bool as_double, struct item *item);
