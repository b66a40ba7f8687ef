/* The binary and character instructions that take whole fields. Each works a byte at a time from
 * the right, as the machine does, so fields may overlap. */
#pragma once

#include "emu/s36/msp/fields.h"

#include <string.h>

S36_INLINE void s36_move_characters(const struct s36_field *to, const struct s36_field *from,
                                    unsigned length)
{
    unsigned place = 0;

    /* Eight at a time is the same, unless a byte stored is then among the eight fetched. */
    if (length >= 8 && length <= to->reach && length <= from->reach &&
        (uintptr_t)from->right - (uintptr_t)to->right >= 8) {
        for (; place + 8 <= length; place += 8) {
            uint64_t eight;
            memcpy(&eight, from->right - place - 7, 8);
            memcpy(to->right - place - 7, &eight, 8);
        }
    }
    for (; place < length; place++)
        *s36_byte(to, place) = *s36_byte(from, place);
}

S36_INLINE void s36_compare_logical_characters(struct s36_msp *msp, const struct s36_field *first,
                                               const struct s36_field *second, unsigned length)
{
    int difference;

    do {
        length--;
        difference = *s36_byte(first, length) - *s36_byte(second, length);
    } while (!difference && length);
    s36_set_comparison(msp, difference);
}

S36_INLINE void s36_add_logical_characters(struct s36_msp *msp, const struct s36_field *to,
                                           const struct s36_field *from, unsigned length)
{
    unsigned carry = 0, bits = 0;

    for (unsigned place = 0; place < length; place++) {
        uint8_t *byte = s36_byte(to, place);
        unsigned sum = *byte + *s36_byte(from, place) + carry;
        *byte = (uint8_t)sum;
        bits |= (uint8_t)sum;
        carry = sum >> 8;
    }
    s36_set_sum(msp, !bits, carry);
}

S36_INLINE void s36_subtract_logical_characters(struct s36_msp *msp, const struct s36_field *to,
                                                const struct s36_field *from, unsigned length)
{
    int borrow = 0, bits = 0;

    for (unsigned place = 0; place < length; place++) {
        uint8_t *byte = s36_byte(to, place);
        int difference = *byte - *s36_byte(from, place) - borrow;
        *byte = (uint8_t)difference;
        bits |= (uint8_t)difference;
        borrow = difference < 0;
    }
    s36_set_comparison(msp, borrow ? -1 : bits);
}

/* Bit 02 of Q stores in the digit and not the zone; bit 01 takes the digit and not the zone. */
S36_INLINE void s36_move_hexadecimal(uint8_t *to, uint8_t from, unsigned q)
{
    unsigned half = q & 1 ? from & 0xF : from >> 4;
    *to = q & 2 ? (*to & 0xF0) | half : (*to & 0x0F) | half << 4;
}

S36_APART void s36_shift_right_character(struct s36_msp *msp, struct s36_field field,
                                         unsigned length, unsigned count)
{
    unsigned __int128 value = 0;

    for (unsigned place = length; place--;)
        value = value << 8 | *s36_byte(&field, place);
    bool lost = (unsigned)value & ((1U << count) - 1);
    value >>= count;
    unsigned bit = !value ? S36_EQUAL : value & 1 ? S36_HIGH : S36_LOW;
    msp->psr =
        (msp->psr & ~(S36_COMPARISON | S36_BINARY_OVERFLOW)) | bit | lost * S36_BINARY_OVERFLOW;
    for (unsigned place = 0; place < length; place++, value >>= 8)
        *s36_byte(&field, place) = (uint8_t)value;
}
