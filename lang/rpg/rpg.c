/* The compiler's passes, in order. */
#include "lang/rpg/rpg.h"

char *rpg_compile(const struct text *source, struct diagnostics *diagnostics, FILE *listing,
                  unsigned *kilobytes)
{
    (void)source;
    (void)listing;
    *kilobytes = 0;
    diagnostics_error(diagnostics, 0, 0, "RPG II has no code generator yet");
    return NULL;
}
