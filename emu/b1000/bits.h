/* Storage addressed to the bit. Bit 0 is the top bit of byte 0. An access touches four bytes, so
 * whatever is accessed has B1000_SLACK_BYTES after it. */
#pragma once

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define B1000_WORD_BITS 24U
#define B1000_WORD_MASK 0xFFFFFFU
#define B1000_SIGN 0x800000U
#define B1000_SLACK_BYTES 8

static inline uint32_t b1000_ones(unsigned width)
{
    return (uint32_t)((1ULL << width) - 1);
}

static inline size_t b1000_bytes_for(size_t bits)
{
    return (bits + 7) / 8;
}

static inline int32_t b1000_signed(uint32_t word)
{
    return (int32_t)(word ^ B1000_SIGN) - (int32_t)B1000_SIGN;
}

/* Up to 24 bits, right-justified. */
static inline uint32_t b1000_get(const uint8_t *bytes, size_t address, unsigned length)
{
    uint32_t around;

    memcpy(&around, bytes + address / 8, sizeof around);
    return (uint32_t)((uint64_t)(__builtin_bswap32(around) << address % 8) >> (32 - length));
}

static inline void b1000_put(uint8_t *bytes, size_t address, unsigned length, uint32_t value)
{
    unsigned below = 32 - length - address % 8;
    uint32_t mask = (uint32_t)((uint64_t)b1000_ones(length) << below);
    uint32_t around;

    memcpy(&around, bytes + address / 8, sizeof around);
    around = (__builtin_bswap32(around) & ~mask) | ((uint32_t)((uint64_t)value << below) & mask);
    around = __builtin_bswap32(around);
    memcpy(bytes + address / 8, &around, sizeof around);
}

static inline void b1000_copy(uint8_t *to, size_t to_address, const uint8_t *from,
                              size_t from_address, size_t length)
{
    for (size_t done = 0; done < length; done += B1000_WORD_BITS) {
        unsigned part = length - done < B1000_WORD_BITS ? length - done : B1000_WORD_BITS;
        b1000_put(to, to_address + done, part, b1000_get(from, from_address + done, part));
    }
}
