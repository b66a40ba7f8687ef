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
