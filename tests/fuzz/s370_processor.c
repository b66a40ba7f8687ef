/* Random code on the System/370. Each input runs on the interpreter and on the translator, which
 * must agree: first as the choices that make a program, and then as the program's very bytes. */
#include "tests/unit/s370/translate/twins.h"

#define TURNS 6

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct s370_translation_counts total = {0};
    run_twins(&(struct choices){.bytes = data, .left = size}, TURNS, &total);
    run_twins(&(struct choices){.seed = size, .code = data, .code_size = size}, TURNS, &total);
    return 0;
}
