/* A field in storage, addressed by its rightmost byte and worked from right to left. No field is
 * longer than 256 bytes, so it lies in one page or in two, which need not be adjacent. */
#pragma once

#include "emu/s36/msp/msp.h"

/* Under an x86 emulator a call costs as much as a short guest instruction does. */
#define S36_INLINE static inline __attribute__((always_inline))
#define S36_APART static __attribute__((noinline, unused))

struct s36_operand {
    unsigned mode, address;
};

struct s36_field {
    uint8_t *right; /* the rightmost byte */
    uint8_t *left;  /* the last byte of the page before, if the field reaches it */
    unsigned reach; /* how many bytes there are from `right` back to the start of its page */
};

/* The byte that is `place` to the left of the rightmost. */
S36_INLINE uint8_t *s36_byte(const struct s36_field *field, unsigned place)
{
    uintptr_t near = (uintptr_t)field->right - place;
    uintptr_t far = (uintptr_t)field->left - (place - field->reach);
    return (uint8_t *)(place < field->reach ? near : far);
}

/* Translates both ends, so that an instruction meets any check before it changes anything. */
S36_INLINE enum s36_stop s36_locate(struct s36_msp *msp, struct s36_field *field,
                                    struct s36_operand operand, unsigned length, bool for_store)
{
    uint8_t *const *pages = (for_store ? msp->writable : msp->readable)[operand.mode];
    unsigned page = operand.address / S36_PAGE_BYTES, offset = operand.address % S36_PAGE_BYTES;

    *field = (struct s36_field){.right = pages[page], .reach = offset + 1};
    if (__builtin_expect(!field->right, 0))
        return s36_msp_storage_check(msp, operand.mode, operand.address);
    field->right += offset;
    if (__builtin_expect(length > field->reach, 0)) {
        field->left = pages[(page - 1) % S36_PAGES];
        if (!field->left)
            return s36_msp_storage_check(msp, operand.mode, operand.address - field->reach);
        field->left += S36_PAGE_BYTES - 1;
    }
    return S36_RUNNING;
}

/* Sets exactly one of high, low and equal. */
S36_INLINE void s36_set_comparison(struct s36_msp *msp, int difference)
{
    unsigned bit = (difference == 0) | (difference < 0) << 1 | (difference > 0) << 2;
    msp->psr = (msp->psr & ~S36_COMPARISON) | bit;
}

/* As ALC and A leave the PSR. */
S36_INLINE void s36_set_sum(struct s36_msp *msp, bool is_zero, bool carry)
{
    unsigned bit = is_zero ? S36_EQUAL : S36_LOW << carry;
    msp->psr =
        (msp->psr & ~(S36_COMPARISON | S36_BINARY_OVERFLOW)) | bit | carry * S36_BINARY_OVERFLOW;
}
