/* The fields of a left-aligned instruction, by the manual's names. */
#pragma once

#include <stdint.h>

static inline unsigned field_opcode(uint64_t text)
{
    return text >> 56;
}

/* The whole second byte: I, I2 or L. */
static inline unsigned field_byte(uint64_t text)
{
    return text >> 48 & 0xFF;
}

/* Also M1 and L1. */
static inline unsigned field_r1(uint64_t text)
{
    return text >> 52 & 15;
}

/* Also X2 and L2. */
static inline unsigned field_r2(uint64_t text)
{
    return text >> 48 & 15;
}

/* Also M3 and I3. */
static inline unsigned field_r3(uint64_t text)
{
    return field_r2(text);
}

static inline unsigned field_rre_r1(uint64_t text)
{
    return text >> 36 & 15;
}

static inline unsigned field_rre_r2(uint64_t text)
{
    return text >> 32 & 15;
}

/* Of the address in the second halfword. */
static inline unsigned field_base(uint64_t text)
{
    return text >> 44 & 15;
}

static inline unsigned field_displacement(uint64_t text)
{
    return text >> 32 & 0xFFF;
}

/* Moves the address in the third halfword to where the two functions above find it. */
static inline uint64_t second_operand(uint64_t text)
{
    return text << 16;
}
