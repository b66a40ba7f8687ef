/* The interpreter, as the rest of the processor and the translator use it. All but the first are
 * called within s370_run(), and may leave by an exception. */
#pragma once

#include "emu/s370/cpu/cpu.h"

#define S370_HEAT_COUNTERS 65536

/* How often each address has been branched to. Those 128 KB apart share a counter. */
struct s370_heat {
    int16_t threshold;
    int16_t counters[S370_HEAT_COUNTERS];
};

static inline int16_t *heat_counter(struct s370_heat *heat, uint32_t address)
{
    return &heat->counters[address / 2 % S370_HEAT_COUNTERS];
}

/* Counts an arrival. */
static inline bool is_hot(struct s370_heat *heat, uint32_t address)
{
    int16_t *counter = heat_counter(heat, address);
    if (*counter >= heat->threshold)
        return true;
    ++*counter;
    return false;
}

void s370_fill_dispatch_table(struct s370_cpu *cpu);

/* Until the budget is spent or attention is called. */
void s370_interpret(struct s370_cpu *cpu);

/* The same, or until a branch has led to a hot address. */
void s370_interpret_while_cold(struct s370_cpu *cpu, struct s370_heat *heat);

/* One instruction in two parts. The first changes nothing but the block cache. */
uint64_t s370_fetch_next(struct s370_cpu *cpu);
void s370_obey_next(struct s370_cpu *cpu, uint64_t text);

/* Stands for the function of an instruction that may have been altered: it fetches it again. */
s370_operation s370_obey_afresh;
