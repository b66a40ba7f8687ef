/* Two processors in step, of which one has a translator. */
#pragma once

#include "emu/s370/translate/translator.h"
#include "tests/unit/s370/translate/random_program.h"

/* Runs a random program on both, for `turns` random budgets. Between turns the host changes data,
 * code, keys and page tables. Aborts at the first difference in any state. Adds to `total`. */
void run_twins(struct choices *choices, unsigned turns, struct s370_translation_counts *total);
