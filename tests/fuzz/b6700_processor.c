/* Any syllables at all, on the bare machine, with and without decoded steps. */
#include "tests/unit/b6700/bare.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static b6700_word memory[MEMORY_REACH_WORDS];
    uint8_t code[BARE_CODE_BYTES] = {0};
    struct bare bare;

    memcpy(code, data, size < sizeof code ? size : sizeof code);
    for (int uses_steps = 0; uses_steps < 2; uses_steps++) {
        bare_load(&bare, memory, code);
        bare_run(&bare, uses_steps, 300);
    }
    return 0;
}
