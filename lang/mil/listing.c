/* The listing: each source line, beside the addresses and the code that it made. */
#include "lang/mil/assembler.h"

#include "lib/text/printer.h"

#define CODE_COLUMNS 22

static void list_source(const struct text *text, size_t index, FILE *out)
{
    fprintf(out, text->lines[index].length ? "%5zu  " : "%5zu", index + 1);
    printer_put_latin1(out, text->lines[index].characters, text->lines[index].length);
    fputc('\n', out);
}

/* Micros go two to a row, at word addresses; S-code 24 bits to a row, at bit offsets. */
static uint32_t list_row(const struct mil_assembler *mil, const struct mil_segment *segment,
                         uint32_t at, uint32_t end, char row[CODE_COLUMNS + 1])
{
    const uint8_t *bytes = segment->bits.bytes;

    if (mil->code.kind == CODE_S_PROGRAM) {
        unsigned width = end - at < B1000_WORD_BITS ? end - at : B1000_WORD_BITS;
        snprintf(row, CODE_COLUMNS + 1, "%06X %2u:%0*X", (unsigned)at, width, (int)(width + 3) / 4,
                 (unsigned)b1000_get(bytes, at, width));
        return at + width;
    }
    int used = snprintf(row, CODE_COLUMNS + 1, "%04X ",
                        (unsigned)(segment->origin + at / B1000_MICRO_BITS));
    for (int words = 0; words < 2 && at < end; words++, at += B1000_MICRO_BITS)
        used += snprintf(row + used, (size_t)(CODE_COLUMNS + 1 - used), " %04X",
                         (unsigned)b1000_get(bytes, at, B1000_MICRO_BITS));
    return at;
}

void mil_list(const struct mil_assembler *mil, FILE *out)
{
    const struct text *text = mil->source.compilation->text;
    size_t next = 0, total = 0;

    for (size_t index = 0; index < text->count; index++) {
        bool is_listed = false;
        for (; next < mil->lines.count && mil->lines.items[next].line <= index + 1; next++) {
            const struct b1000_line *line = &mil->lines.items[next];
            const struct mil_segment *segment = &mil->segments.items[line->segment];
            bool is_last = next + 1 == mil->lines.count || line[1].segment != line->segment;
            uint32_t end = is_last ? segment->bits.count : line[1].offset;
            total += end - line->offset;
            for (uint32_t at = line->offset; at < end; is_listed = true) {
                char row[CODE_COLUMNS + 1];
                at = list_row(mil, segment, at, end, row);
                fprintf(out, is_listed ? "%s\n" : "%-17s", row);
                if (!is_listed)
                    list_source(text, index, out);
            }
        }
        if (!is_listed) {
            fprintf(out, "%17s", "");
            list_source(text, index, out);
        }
    }
    if (mil->code.kind == CODE_S_PROGRAM)
        fprintf(out, "%zu BITS OF S-CODE\n", total);
    else
        fprintf(out, "%zu WORDS OF MICROCODE\n", total / B1000_MICRO_BITS);
}
