/* In place of newlib's, for jobs and the kernel alike. Its x86 versions use the string instructions
 * and its portable ones go byte by byte unless both sides are aligned; under QEMU's software
 * emulation either is several times slower than plain unaligned words. */
#include <stdint.h>
#include <string.h>

#ifndef __clang__
#pragma GCC optimize("no-tree-loop-distribute-patterns", "no-tree-vectorize")
#endif

typedef uint64_t __attribute__((may_alias, aligned(1))) word;

static inline void copy_upward(char *to, const char *from, size_t size)
{
    for (; size >= 4 * sizeof(word); size -= 4 * sizeof(word)) {
        for (int i = 0; i < 4; i++, to += sizeof(word), from += sizeof(word))
            *(word *)to = *(const word *)from;
    }
    for (; size >= sizeof(word); size -= sizeof(word), to += sizeof(word), from += sizeof(word))
        *(word *)to = *(const word *)from;
    while (size--)
        *to++ = *from++;
}

void *memcpy(void *restrict to, const void *restrict from, size_t size)
{
    copy_upward(to, from, size);
    return to;
}

void *memmove(void *to, const void *from, size_t size)
{
    if ((uintptr_t)to - (uintptr_t)from >= size) {
        copy_upward(to, from, size);
        return to;
    }
    for (; size >= sizeof(word); size -= sizeof(word))
        ((word *)((char *)to + size))[-1] = ((const word *)((const char *)from + size))[-1];
    while (size--)
        ((char *)to)[size] = ((const char *)from)[size];
    return to;
}

void *memset(void *to, int value, size_t size)
{
    word pattern = (uint8_t)value * 0x0101010101010101U;
    char *at = to;

    for (; size >= 4 * sizeof(word); size -= 4 * sizeof(word), at += 4 * sizeof(word))
        ((word *)at)[0] = ((word *)at)[1] = ((word *)at)[2] = ((word *)at)[3] = pattern;
    for (; size >= sizeof(word); size -= sizeof(word), at += sizeof(word))
        *(word *)at = pattern;
    while (size--)
        *at++ = (char)value;
    return to;
}
