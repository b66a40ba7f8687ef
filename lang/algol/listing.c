/* The listing. A line's code may lie in several places, such as the two ends of a loop. */
#include "emu/b6700/operators.h"
#include "lang/algol/algol.h"
#include "lib/text/printer.h"

#include <stdlib.h>

static int by_line(const void *left, const void *right)
{
    const struct program_mark *first = *(const struct program_mark *const *)left;
    const struct program_mark *second = *(const struct program_mark *const *)right;

    if (first->line != second->line)
        return first->line < second->line ? -1 : 1;
    return first < second ? -1 : first > second;
}

static void list_code(const struct b6700_program *program, const struct program_mark *mark,
                      FILE *out)
{
    const struct program_segment *segment = &program->segments[mark->segment];
    bool is_last =
        mark + 1 == program->marks + program->mark_count || mark[1].segment != mark->segment;
    struct instruction instruction;
    char text[DISASSEMBLY_SIZE];

    for (uint32_t place = mark->place;
         (is_last || place < mark[1].place) &&
         b6700_decode(segment->words, segment->length, place, &instruction) &&
         instruction.code != OP_NVLD;
         place = instruction.next) {
        uint32_t end = instruction.code == OP_LT48 || instruction.code == OP_MPCW
                           ? place + 1
                           : instruction.next;
        fprintf(out, "%12s%04X:%04X:%u  ", "", SDI_LEVEL_1 + DICTIONARY_POOL + mark->segment,
                place / WORD_BYTES, place % WORD_BYTES);
        for (uint32_t at = place; at < place + 4; at++)
            fprintf(out, at < end ? "%02X" : "  ", at < end ? syllable_at(segment->words, at) : 0);
        b6700_disassemble(&instruction, mark->level, text);
        fprintf(out, "  %s\n", text);
    }
}

void algol_list(const struct text *source, const struct b6700_program *program, FILE *out)
{
    const struct program_mark **order =
        calloc(program->mark_count + 1, sizeof(struct program_mark *));
    uint32_t next = 0, words = 0;

    for (uint32_t i = 0; order && i < program->mark_count; i++)
        order[i] = &program->marks[i];
    if (order)
        qsort(order, program->mark_count, sizeof(struct program_mark *), by_line);
    for (size_t line = 1; line <= source->count; line++) {
        fprintf(out, source->lines[line - 1].length ? "%6lu  " : "%6lu", (unsigned long)line);
        printer_put_latin1(out, source->lines[line - 1].characters, source->lines[line - 1].length);
        fputc('\n', out);
        for (; order && next < program->mark_count && order[next]->line <= line; next++)
            list_code(program, order[next], out);
    }
    for (uint32_t i = 0; i < program->segment_count; i++)
        words += program->segments[i].length;
    fprintf(out, "%u SEGMENTS, %u WORDS\n", program->segment_count, words);
    free(order);
}
