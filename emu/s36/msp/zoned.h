/* Zoned decimal: a digit in the low half of each byte, and the sign in the zone of the rightmost.
 * D is minus and any other zone plus. */
#pragma once

#include "emu/s36/msp/fields.h"
#include "emu/s36/msp/opcodes.h"

#define S36_ZONE_PLUS 0xF0
#define S36_ZONE_MINUS 0xD0
#define S36_DIGIT_SELECTOR 0x20

S36_INLINE bool s36_is_minus(const struct s36_field *field)
{
    return (*field->right & 0xF0) == S36_ZONE_MINUS;
}

S36_INLINE int s36_digit(const struct s36_field *field, unsigned place, unsigned length)
{
    return place < length ? *s36_byte(field, place) & 0xF : 0;
}

/* Turns the tens complement that a subtraction has left back into a magnitude. */
S36_INLINE void s36_recomplement(const struct s36_field *field, unsigned length)
{
    int borrow = 0;

    for (unsigned place = 0; place < length; place++) {
        int digit = -s36_digit(field, place, length) - borrow;
        borrow = digit < 0;
        *s36_byte(field, place) = S36_ZONE_PLUS | ((digit + 10 * borrow) & 0xF);
    }
}

/* ZAZ, AZ and SZ. The comparison is of the true result, even if digits of it are lost. */
S36_INLINE void s36_add_zoned(struct s36_msp *msp, unsigned operation, const struct s36_field *to,
                              unsigned length, const struct s36_field *from, unsigned from_length)
{
    bool from_minus = s36_is_minus(from) != (operation == S36_SZ);
    bool minus = operation == S36_ZAZ ? from_minus : s36_is_minus(to);
    int direction = minus == from_minus ? 1 : -1;
    int carry = 0, digits = 0;

    for (unsigned place = 0; place < length; place++) {
        uint8_t *byte = s36_byte(to, place);
        int digit = s36_digit(from, place, from_length);
        if (operation != S36_ZAZ) {
            digit = (*byte & 0xF) + direction * digit + carry;
            carry = (digit > 9 && direction > 0) - (digit < 0);
            digit = (digit - 10 * carry) & 0xF;
        }
        *byte = S36_ZONE_PLUS | digit;
        digits |= digit;
    }
    if (carry < 0) {
        s36_recomplement(to, length);
        minus = !minus;
    }
    int sign = !digits && !carry ? 0 : minus ? -1 : 1;
    if (sign < 0)
        *to->right = S36_ZONE_MINUS | (*to->right & 0xF);
    s36_set_comparison(msp, sign);
    if (operation != S36_ZAZ)
        msp->psr = (msp->psr & ~S36_DECIMAL_OVERFLOW) | (carry > 0) * S36_DECIMAL_OVERFLOW;
}

/* How many digits an edit word takes. */
S36_INLINE unsigned s36_count_selectors(const struct s36_field *word, unsigned length)
{
    unsigned count = 0;

    for (unsigned place = 0; place < length; place++)
        count += *s36_byte(word, place) == S36_DIGIT_SELECTOR;
    return count;
}

S36_INLINE void s36_edit(struct s36_msp *msp, const struct s36_field *word, unsigned length,
                         const struct s36_field *number)
{
    bool minus = s36_is_minus(number);
    unsigned taken = 0;
    int digits = 0;

    for (unsigned place = 0; place < length; place++) {
        uint8_t *byte = s36_byte(word, place);
        if (*byte == S36_DIGIT_SELECTOR) {
            *byte = S36_ZONE_PLUS | *s36_byte(number, taken++);
            digits |= *byte & 0xF;
        }
    }
    s36_set_comparison(msp, minus ? -digits : digits);
}

/* Returns how many bytes, from the left, come before the first significant digit. */
S36_INLINE unsigned s36_insert_and_test(const struct s36_field *field, unsigned length,
                                        uint8_t fill)
{
    unsigned done = 0;

    for (; done < length; done++) {
        uint8_t *byte = s36_byte(field, length - 1 - done);
        if (*byte >= 0xF1 && *byte <= 0xF9)
            break;
        *byte = fill;
    }
    return done;
}
