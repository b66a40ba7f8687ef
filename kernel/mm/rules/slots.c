#include "kernel/mm/rules/slots.h"

uint32_t slots_take(struct slots *slots)
{
    if (slots->used + 1 >= slots->count)
        return 0;
    slots->bits[0] |= 1;
    uint32_t word = slots->lowest_free / 64;
    while (slots->bits[word] == UINT64_MAX)
        word++;

    uint32_t slot = word * 64 + (uint32_t)__builtin_ctzll(~slots->bits[word]);
    slots->bits[word] |= 1ULL << slot % 64;
    slots->lowest_free = slot;
    slots->used++;
    return slot;
}

void slots_give(struct slots *slots, uint32_t slot)
{
    slots->bits[slot / 64] &= ~(1ULL << slot % 64);
    slots->used--;
    if (slot < slots->lowest_free)
        slots->lowest_free = slot;
}
