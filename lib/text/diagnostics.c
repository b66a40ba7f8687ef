#include "lib/text/diagnostics.h"

#include <string.h>

#include "lib/text/printer.h"

static bool comes_after(const struct diagnostic *first, const struct diagnostic *second)
{
    return first->line != second->line ? first->line > second->line
                                       : first->column > second->column;
}

static bool is_repeated(const struct diagnostics *diagnostics, const struct diagnostic *fresh)
{
    for (size_t i = 0; i < diagnostics->count; i++) {
        const struct diagnostic *old = &diagnostics->kept[i];
        if (old->line == fresh->line && old->column == fresh->column &&
            strcmp(old->message, fresh->message) == 0)
            return true;
    }
    return false;
}

/* A full list gives up its last warning for an error, or else its last message for an earlier. */
static bool make_room(struct diagnostics *diagnostics, const struct diagnostic *fresh)
{
    if (diagnostics->count < DIAGNOSTICS_MAX)
        return true;
    struct diagnostic *kept = diagnostics->kept;
    size_t victim = DIAGNOSTICS_MAX;
    while (victim > 0 && !kept[victim - 1].warning)
        victim--;
    if (fresh->warning)
        return false;
    if (victim == 0 && !comes_after(&kept[DIAGNOSTICS_MAX - 1], fresh))
        return false;
    if (victim > 0)
        memmove(&kept[victim - 1], &kept[victim], (DIAGNOSTICS_MAX - victim) * sizeof *kept);
    diagnostics->count--;
    return true;
}

void diagnostics_add(struct diagnostics *diagnostics, bool warning, unsigned line, unsigned column,
                     const char *format, va_list operands)
{
    struct diagnostic fresh = {.line = line, .column = column, .warning = warning};
    vsnprintf(fresh.message, sizeof fresh.message, format, operands);
    if (is_repeated(diagnostics, &fresh))
        return;
    if (warning)
        diagnostics->warnings++;
    else
        diagnostics->errors++;
    if (!make_room(diagnostics, &fresh))
        return;
    size_t place = diagnostics->count++;
    for (; place > 0 && comes_after(&diagnostics->kept[place - 1], &fresh); place--)
        diagnostics->kept[place] = diagnostics->kept[place - 1];
    diagnostics->kept[place] = fresh;
}

void diagnostics_error(struct diagnostics *diagnostics, unsigned line, unsigned column,
                       const char *format, ...)
{
    va_list operands;
    va_start(operands, format);
    diagnostics_add(diagnostics, false, line, column, format, operands);
    va_end(operands);
}

void diagnostics_warning(struct diagnostics *diagnostics, unsigned line, unsigned column,
                         const char *format, ...)
{
    va_list operands;
    va_start(operands, format);
    diagnostics_add(diagnostics, true, line, column, format, operands);
    va_end(operands);
}

void diagnostics_foreign(struct diagnostics *diagnostics, unsigned line, unsigned column,
                         const struct text_line *text)
{
    if (column == text->foreign_column)
        diagnostics_error(diagnostics, line, column, "the character U+%04lX has no EBCDIC form",
                          (unsigned long)text->foreign);
    else
        diagnostics_error(diagnostics, line, column, "this character has no EBCDIC form");
}

void diagnostics_print(const struct diagnostics *diagnostics, FILE *out)
{
    for (size_t i = 0; i < diagnostics->count; i++) {
        const struct diagnostic *each = &diagnostics->kept[i];
        if (each->line)
            fprintf(out, "%s:%u:%u: ", diagnostics->file, each->line, each->column);
        else
            fprintf(out, "%s: ", diagnostics->file);
        if (each->warning)
            fputs("warning: ", out);
        printer_put_latin1(out, each->message, strlen(each->message));
        fputc('\n', out);
    }
    size_t unshown = diagnostics->errors + diagnostics->warnings - diagnostics->count;
    if (unshown)
        fprintf(out, "%s: further messages are not shown\n", diagnostics->file);
}
