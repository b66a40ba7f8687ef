/* The job ALGOL on the host: b6700_run [--core WORDS] [--afresh] FILE [operands]
 * With --core, the last line of its diagnostics counts the overlays. */
#include "jobs/b6700/rules/command.h"
#include "tests/unit/b6700/host.h"

#include <stdlib.h>
#include <string.h>

int main(int count, char **words)
{
    bool has_core = count > 2 && !strcmp(words[1], "--core");
    struct algol_command command;
    struct test_host test;

    test_host_open(&test, has_core ? (uint32_t)strtoul(words[2], NULL, 10) : MEMORY_WORDS);
    words += has_core ? 3 : 1;
    test.host.decodes_afresh = *words && !strcmp(*words, "--afresh");
    words += test.host.decodes_afresh;
    test.host.reader = stdin;
    test.host.printer = stdout;
    test.host.messages = stderr;
    if (!algol_parse_command(&command, words, &test.host))
        return 2;

    bool is_sound = algol_prepare(&command, command.title, &test.host) &&
                    (command.only_compiles ||
                     test_host_run(&test, &command.program, UINT64_MAX) == B6700_ENDED);
    if (has_core)
        fprintf(stderr, "%lu overlays\n", (unsigned long)test.overlays);
    if (test.used_words)
        abort();
    algol_free_command(&command);
    test_host_close(&test);
    return !is_sound;
}
