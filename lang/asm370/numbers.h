/* Decimal numbers as fixed-point and hexadecimal floating-point constants. The arithmetic is exact,
 * and a result is rounded once, by adding one to the first bit that is lost. */
#pragma once

#include "lang/asm370/store.h"

/* Each fills `bytes`, and returns null or what is wrong. `exponent` is a power of ten. */

/* Two's complement in `bits` bits, times two to the `scale`, extended to fill whole bytes. */
const char *asm370_fixed_point(struct slice number, int scale, int exponent, unsigned bits,
                               uint8_t *bytes);

/* The fraction is shifted right by `scale` digits. One of over 8 bytes is in two halves. */
const char *asm370_floating_point(struct slice number, int scale, int exponent, unsigned length,
                                  uint8_t *bytes);
