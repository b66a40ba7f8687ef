#include "kernel/options.h"

#include "drivers/fw_cfg.h"
#include "lib/text/words.h"

#include <string.h>

/* Each string ends with a NUL, and an empty one ends the list. */
static char options[16384];

void options_read(void)
{
    fw_cfg_read("opt/glasshouse/options", options, sizeof options - 2);
}

const char *option(const char *name)
{
    size_t length = strlen(name);

    for (const char *at = options; *at; at += strlen(at) + 1)
        if (!strncmp(at, name, length) && at[length] == '=')
            return at + length + 1;
    return NULL;
}

uint64_t option_number(const char *name, uint64_t otherwise)
{
    const char *text = option(name);
    uint64_t number;

    return text && words_number(text, 10, UINT64_MAX, &number) ? number : otherwise;
}
