/* What a compiler has to say about a source, as `file:line:column: message`.
 *
 * Messages are kept in the order of the source, whichever pass found them. Only the first
 * DIAGNOSTICS_MAX are kept, but all are counted. Formats and their operands are Latin-1, as source
 * lines are; the file's name is UTF-8, and so is what is printed. */
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#include "lib/text/text.h"

#define DIAGNOSTICS_MAX 100
#define DIAGNOSTIC_MESSAGE_SIZE 160

struct diagnostic {
    unsigned line, column; /* from 1. Line 0 stands for the whole file */
    bool warning;
    char message[DIAGNOSTIC_MESSAGE_SIZE];
};

/* About 17 KB, and owns no other storage. Start it as `{.file = name}`. */
struct diagnostics {
    const char *file;
    size_t errors, warnings;
    size_t count; /* of those kept */
    struct diagnostic kept[DIAGNOSTICS_MAX];
};

/* A message that is already there, for the same place, is not added or counted again. */
void diagnostics_error(struct diagnostics *diagnostics, unsigned line, unsigned column,
                       const char *format, ...) __attribute__((format(printf, 4, 5)));
void diagnostics_warning(struct diagnostics *diagnostics, unsigned line, unsigned column,
                         const char *format, ...) __attribute__((format(printf, 4, 5)));
void diagnostics_add(struct diagnostics *diagnostics, bool warning, unsigned line, unsigned column,
                     const char *format, va_list operands) __attribute__((format(printf, 5, 0)));

/* The error for the TEXT_FOREIGN at `column` of `text`, which is line number `line`. A scanner
 * calls it when it meets one outside a comment. */
void diagnostics_foreign(struct diagnostics *diagnostics, unsigned line, unsigned column,
                         const struct text_line *text);

/* Whether there are so many errors that a compiler may as well stop. */
static inline bool diagnostics_full(const struct diagnostics *diagnostics)
{
    return diagnostics->errors > DIAGNOSTICS_MAX;
}

void diagnostics_print(const struct diagnostics *diagnostics, FILE *out);
