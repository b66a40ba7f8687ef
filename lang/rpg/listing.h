/* The compiler's listing: the source with its diagnostics, then the fields and indicators. */
#pragma once

#include "lang/rpg/program.h"

void rpg_list(const struct rpg_program *program, const struct text *source, FILE *out);
