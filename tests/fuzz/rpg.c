/* The input is an RPG II source. Whatever the compiler accepts, the assembler must accept too,
 * unless it is too large. */
#include "lang/rpg/rpg.h"
#include "lang/asm36/asm36.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void assemble(const char *assembly)
{
    struct diagnostics diagnostics = {.file = "assembly"};
    struct link36_object object = {0};
    struct text text;

    if (text_decode(&text, assembly, strlen(assembly)))
        return;
    if (!asm36_assemble(&text, &diagnostics, NULL, &object) &&
        !strstr(diagnostics.kept[0].message, "64 KB"))
        abort();
    link36_object_free(&object);
    text_free(&text);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct diagnostics diagnostics = {.file = "source"};
    struct text source;
    unsigned kilobytes;

    if (text_decode(&source, bytes, size))
        return 0;
    char *assembly = rpg_compile(&source, &diagnostics, stdout, &kilobytes);
    if (assembly)
        assemble(assembly);
    free(assembly);
    text_free(&source);
    return 0;
}
