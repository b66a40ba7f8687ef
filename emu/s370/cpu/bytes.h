/* Big-endian numbers at any alignment in the host's memory, and short moves.
 *
 * Operands are short, and a software-emulated host pays dearly for the string instructions inside
 * memcpy(), so the moves here go by doublewords. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef unsigned __int128 s370_quadword;

static inline uint16_t get16(const uint8_t *bytes)
{
    uint16_t value;
    memcpy(&value, bytes, sizeof value);
    return __builtin_bswap16(value);
}

static inline uint32_t get32(const uint8_t *bytes)
{
    uint32_t value;
    memcpy(&value, bytes, sizeof value);
    return __builtin_bswap32(value);
}

static inline uint64_t get64(const uint8_t *bytes)
{
    uint64_t value;
    memcpy(&value, bytes, sizeof value);
    return __builtin_bswap64(value);
}

static inline void put16(uint8_t *bytes, uint16_t value)
{
    value = __builtin_bswap16(value);
    memcpy(bytes, &value, sizeof value);
}

static inline void put32(uint8_t *bytes, uint32_t value)
{
    value = __builtin_bswap32(value);
    memcpy(bytes, &value, sizeof value);
}

static inline void put64(uint8_t *bytes, uint64_t value)
{
    value = __builtin_bswap64(value);
    memcpy(bytes, &value, sizeof value);
}

/* Whether a doubleword at a time gives what a byte at a time, from the left, would. */
static inline bool doublewords_will_do(const uint8_t *to, const uint8_t *from)
{
    return (uintptr_t)to - (uintptr_t)from - 1 >= 7;
}

static inline void fill_bytes(uint8_t *to, uint8_t byte, uint32_t length)
{
    for (; length >= 8; length -= 8, to += 8)
        put64(to, byte * 0x0101010101010101ULL);
    for (unsigned i = 0; i < 7 && i < length; i++)
        to[i] = byte;
}

/* As if a byte at a time from the left, so that an overlap repeats what has been moved. */
static inline void move_bytes(uint8_t *to, const uint8_t *from, uint32_t length)
{
    uint32_t i = 0;
    if (doublewords_will_do(to, from)) {
        for (; i + 8 <= length; i += 8)
            put64(to + i, get64(from + i));
    } else if (to == from + 1) {
        fill_bytes(to, *from, length);
        return;
    }
    for (; i < length; i++)
        to[i] = from[i];
}

/* The number of leading bytes that are alike. */
static inline uint32_t matching_bytes(const uint8_t *first, const uint8_t *second, uint32_t length)
{
    uint32_t i = 0;
    while (i + 8 <= length && get64(first + i) == get64(second + i))
        i += 8;
    while (i < length && first[i] == second[i])
        i++;
    return i;
}
