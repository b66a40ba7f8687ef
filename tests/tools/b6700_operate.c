/* Reads lines of hexadecimal: an operator's code, then the tagged words to push. Runs the operator,
 * and writes the interrupt's P1 or 0, then the words that it left. */
#include "tests/unit/b6700/bare.h"

#include <stdio.h>
#include <stdlib.h>

int main(void)
{
    static b6700_word memory[MEMORY_REACH_WORDS];
    char line[256], *at;
    struct bare bare;

    while (fgets(line, sizeof line, stdin)) {
        uint8_t code[BARE_CODE_BYTES] = {(uint8_t)strtoul(line, &at, 16), OP_HALT};
        bare_load(&bare, memory, code);
        while (*at == ' ')
            push(&bare.processor, strtoull(at, &at, 16));
        bare_run(&bare, true, 100);
        printf("%lX", (unsigned long)bare.interrupt);
        for (uint32_t word = BARE_TOP + 1; word <= bare.top; word++)
            printf(" %lX", (unsigned long)memory[word]);
        putchar('\n');
    }
    return 0;
}
