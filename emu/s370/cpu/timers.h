/* The TOD clock, the clock comparator, the CPU timer and the interval timer. */
#pragma once

#include "emu/s370/cpu/cpu.h"

void s370_start_tod_clock(struct s370_cpu *cpu);
void s370_reset_timers(struct s370_cpu *cpu);

/* Reads the host's clock, and takes the time that has passed from the interval timer. */
void s370_advance_timers(struct s370_cpu *cpu);

/* These two are as of the last reading. Conditions are given by their masks in CR0. */
uint64_t s370_cpu_timer(const struct s370_cpu *cpu);
uint32_t s370_timer_conditions(const struct s370_cpu *cpu);
