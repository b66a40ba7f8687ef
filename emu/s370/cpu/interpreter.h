/* The interpreter, apart from s370_run(). */
#pragma once

#include "emu/s370/cpu/cpu.h"

void s370_fill_dispatch_table(struct s370_cpu *cpu);
