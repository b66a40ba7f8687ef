#include "jobs/system/rules/operands.h"

#include "lib/rules/calendar.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"
#define BLANKS " \t"
#define WORD_MAX 16

bool operands_verb_first(const char *line, char *rewritten, size_t size)
{
    line += strspn(line, BLANKS);
    size_t digits = strspn(line, DIGITS);
    const char *verb = line + digits + strspn(line + digits, BLANKS);
    size_t letters = 0;

    while (isalpha((unsigned char)verb[letters]))
        letters++;
    if (!digits || !letters)
        return (size_t)snprintf(rewritten, size, "%s", line) < size;
    if (!strncasecmp(verb, "AX", 2))
        letters = 2;
    const char *rest = verb + letters + strspn(verb + letters, BLANKS);
    return (size_t)snprintf(rewritten, size, "%.*s %.*s%s%s", (int)letters, verb, (int)digits, line,
                            *rest ? " " : "", rest) < size;
}

/* Reads `word` by a pattern in which each run of one letter, a to c, is a field of so many digits.
 */
static bool match(const char *word, const char *pattern, unsigned fields[3])
{
    memset(fields, 0, 3 * sizeof *fields);
    for (; *pattern; pattern++, word++) {
        if (!isalpha((unsigned char)*pattern) ? *word != *pattern : !isdigit((unsigned char)*word))
            return false;
        if (isalpha((unsigned char)*pattern))
            fields[*pattern - 'a'] = fields[*pattern - 'a'] * 10 + (unsigned)(*word - '0');
    }
    return !*word;
}

static bool match_any(const char *word, const char *const *patterns, unsigned fields[3])
{
    while (*patterns && !match(word, *patterns, fields))
        patterns++;
    return *patterns;
}

bool operands_time(const char *word, int64_t *seconds)
{
    static const char *const forms[] = {"aabb",     "aabbcc",  "aa:bb", "a:bb",
                                        "aa:bb:cc", "a:bb:cc", NULL};
    unsigned fields[3];

    if (!match_any(word, forms, fields) || fields[0] > 23 || fields[1] > 59 || fields[2] > 59)
        return false;
    *seconds = (fields[0] * 60 + fields[1]) * 60 + fields[2];
    return true;
}

bool operands_date(const char *word, int64_t *days)
{
    static const char *const short_years[] = {"bb/cc/aa", "b/cc/aa", "bb/c/aa", "b/c/aa", NULL};
    static const char *const full_years[] = {"bb/cc/aaaa", "b/cc/aaaa",  "bb/c/aaaa",
                                             "b/c/aaaa",   "aaaa-bb-cc", NULL};
    unsigned fields[3];

    if (match_any(word, short_years, fields))
        fields[0] += fields[0] < 70 ? 2000 : 1900;
    else if (!match_any(word, full_years, fields))
        return false;
    if (fields[0] < 1970 || fields[0] > 2099 || fields[2] < 1 ||
        fields[2] > calendar_month_days(fields[0], fields[1]))
        return false;
    *days = calendar_days(fields[0], fields[1], fields[2]);
    return true;
}

static unsigned least(unsigned first, unsigned second)
{
    return first < second ? first : second;
}

unsigned operands_distance(const char *first, const char *second)
{
    size_t rows = strnlen(first, WORD_MAX), columns = strnlen(second, WORD_MAX);
    unsigned cost[WORD_MAX + 1][WORD_MAX + 1];

    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (!i || !j) {
                cost[i][j] = (unsigned)(i + j);
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + (first[i - 1] != second[j - 1]));
            if (i > 1 && j > 1 && first[i - 1] == second[j - 2] && first[i - 2] == second[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[rows][columns];
}
