/* The translator of hot System/370 code to x86-64, as its host sees it. Once attached it works
 * inside s370_run(), and changes nothing but the speed. */
#pragma once

#include "emu/s370/cpu/cpu.h"

/* The code cache and the translator's tables. Only the part that is used is ever touched. */
#define S370_TRANSLATOR_BYTES (24UL << 20)

/* After s370_init(). `memory` is S370_TRANSLATOR_BYTES of zeros, on a page boundary, from which x86
 * code may run; it stays the host's, and there is nothing else to free. If it is null, the
 * processor goes on interpreting. The processor and its storage must not move afterwards. */
void s370_attach_translator(struct s370_cpu *cpu, void *memory);

/* Code is translated once it has been branched to 2,000 times. Tests lower that, in `memory`,
 * before or after it is attached. With 0, each instruction is translated by itself before it first
 * runs. */
void s370_set_translation_threshold(void *memory, unsigned threshold);

struct s370_translation_counts {
    uint64_t instructions; /* run from the code cache */
    uint64_t regions;      /* made */
    uint64_t discards;     /* of single regions */
    uint64_t flushes;      /* of the whole cache */
};

/* All zeros with no translator. */
struct s370_translation_counts s370_translation_counts(const struct s370_cpu *cpu);
