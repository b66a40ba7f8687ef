/* The System/36 assembler: IBM's syntax in, a subroutine member out. */
#pragma once

#include "lang/link36/object.h"
#include "lib/text/diagnostics.h"

#define ASM36_STATEMENTS_MAX 500000 /* those that macros generate included */
#define ASM36_STATEMENT_MAX 2000    /* characters */
#define ASM36_NESTING_MAX 64        /* of parentheses, and of EQUs that look ahead */

/* `listing` may be NULL. False if there were errors; either way the caller frees the object, and
 * fills in its `source`. */
bool asm36_assemble(const struct text *source, struct diagnostics *diagnostics, FILE *listing,
                    struct link36_object *object);
