/* The RPG II compiler: specifications in, System/36 assembler source out. */
#pragma once

#include <stdio.h>

#include "lib/text/diagnostics.h"
#include "lib/text/text.h"

/* Returns one assembly (Latin-1, lines ended by LF) for the caller to free, or NULL if there were
 * errors. It holds the run-time routines that it uses; its only EXTRNs are the targets of EXIT.
 * `listing` may be NULL. `kilobytes` gets the H form's size to execute, or 0. */
char *rpg_compile(const struct text *source, struct diagnostics *diagnostics, FILE *listing,
                  unsigned *kilobytes);
