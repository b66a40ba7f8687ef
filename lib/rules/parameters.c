#include "lib/rules/parameters.h"

#include <stdbool.h>

static const char *skip(const char *at, bool blanks)
{
    while (*at && (*at == ' ' || *at == '\t') == blanks)
        at++;
    return at;
}

static bool scan_number(const char *word, const char *end, uint32_t *parameter)
{
    uint64_t number = 0;

    for (; word < end; word++) {
        number = number * 10 + (uint64_t)(*word - '0');
        if (*word < '0' || *word > '9' || number > INT32_MAX)
            return false;
    }
    *parameter = (uint32_t)number;
    return true;
}

static uint32_t last_four(const char *word, const char *end, const uint8_t code[256])
{
    uint32_t characters = (code ? code[' '] : ' ') * 0x01010101U;

    for (; word < end; word++)
        characters = characters << 8 | (code ? code[(uint8_t)*word] : (uint8_t)*word);
    return characters;
}

size_t parameters_scan(const char *line, const uint8_t code[256],
                       uint32_t parameters[JOB_PARAMETERS + 1])
{
    const char *end = skip(skip(line, true), false);
    size_t count = 0;

    for (const char *word; count < JOB_PARAMETERS && *(word = skip(end, true)); count++) {
        end = skip(word, false);
        if (!scan_number(word, end, &parameters[count]))
            parameters[count] = last_four(word, end, code);
    }
    parameters[count] = JOB_PARAMETER_FENCE;
    return count;
}
