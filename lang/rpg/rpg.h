/* The RPG II compiler: specifications in, System/36 assembler source out. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lib/text/text.h"

struct rpg_output {
    char name[7];           /* of the program: columns 75-80 of its H form, or RPGOBJ */
    char *assembler;        /* Latin-1, lines ended by LF; NULL if there were errors */
    size_t assembler_lines; /* how many lines that is */
    uint32_t *source_lines; /* for each, the RPG line (from 1) that it carries out, or 0 */
    char *listing;          /* UTF-8 */
    char *diagnostics;      /* UTF-8 lines of the form file:line:column: message */
};

/* False if there were errors. Either way the caller calls rpg_output_free. `listing` and
 * `diagnostics` are NULL only if storage ran out. */
bool rpg_compile(const struct text *source, const char *file_name, struct rpg_output *output);

void rpg_output_free(struct rpg_output *output);
