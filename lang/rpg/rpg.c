/* The compiler's passes, in order. */
#include "lang/rpg/rpg.h"

#include <stdlib.h>
#include <string.h>

bool rpg_compile(const struct text *source, const char *file_name, struct rpg_output *output)
{
    (void)source;
    (void)file_name;
    *output = (struct rpg_output){.name = "RPGOBJ"};
    output->listing = strdup("");
    output->diagnostics = strdup("RPG II has no code generator yet\n");
    return false;
}

void rpg_output_free(struct rpg_output *output)
{
    free(output->assembler);
    free(output->source_lines);
    free(output->listing);
    free(output->diagnostics);
}
