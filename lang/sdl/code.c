/* Lists of operators, and packing them into segments. */
#include "lang/sdl/compiler.h"

#include "lib/text/printer.h"

struct sdl_code sdl_join(struct sdl_code first, struct sdl_code second)
{
    if (!first.first || !second.first)
        return first.first ? first : second;
    first.last->next = second.first;
    return (struct sdl_code){first.first, second.last};
}

struct sdl_code sdl_then(struct sdl_compiler *sdl, struct sdl_code code, enum b1000_operator which,
                         uint32_t operand)
{
    struct sdl_instruction *added = b1000_allocate(&sdl->source, sizeof *added);

    *added = (struct sdl_instruction){.which = which, .operands = {operand}, .line = sdl->line};
    sdl->holds_values |=
        which == S_TEMPORARY || which == S_CONCATENATE || which == S_ALLOCATE || which == S_DECIMAL;
    return sdl_join(code, (struct sdl_code){added, added});
}

struct sdl_code sdl_then_label(struct sdl_compiler *sdl, struct sdl_code code,
                               enum b1000_operator which, struct sdl_label *label)
{
    code = sdl_then(sdl, code, which, 0);
    code.last->label = label;
    return code;
}

struct sdl_label *sdl_new_label(struct sdl_compiler *sdl)
{
    return b1000_allocate(&sdl->source, sizeof(struct sdl_label));
}

/* No operator leaves more than two words, and a statement leaves none. */
void sdl_emit(struct sdl_compiler *sdl, struct sdl_code code)
{
    uint32_t words = 0;

    for (const struct sdl_instruction *at = code.first; at; at = at->next)
        words += 2;
    if (words > sdl->pushed_words)
        sdl->pushed_words = words;
    sdl->procedure->code = sdl_join(sdl->procedure->code, code);
}

void sdl_emit_label(struct sdl_compiler *sdl, enum b1000_operator which, struct sdl_label *label)
{
    sdl_emit(sdl, sdl_then_label(sdl, SDL_NO_CODE, which, label));
}

void sdl_release(struct sdl_compiler *sdl)
{
    if (sdl->holds_values)
        sdl_emit(sdl, sdl_then(sdl, SDL_NO_CODE, S_RELEASE, 0));
    sdl->holds_values = false;
}

static void pack_instruction(struct sdl_compiler *sdl, struct b1000_bits *bits,
                             const struct sdl_instruction *instruction)
{
    const uint8_t *widths = b1000_operator_forms[instruction->which].operands;
    uint32_t code;
    unsigned width = b1000_operator_code(instruction->which, &code);

    b1000_append_bits(&sdl->source, bits, width, code);
    for (unsigned i = 0; i < S_OPERANDS && (width = widths[i]); i++) {
        uint32_t operand = instruction->operands[i];
        if (width == S_TARGET)
            operand = instruction->label->offset;
        else if (instruction->which == S_CALL)
            operand = instruction->label->segment;
        if (width == S_NUMBER) {
            for (width = 4; operand >> width;)
                width += 4;
            b1000_append_bits(&sdl->source, bits, 3, width / 4);
        }
        b1000_append_bits(&sdl->source, bits, width, operand);
    }
}

static void pack_segment(struct sdl_compiler *sdl, uint32_t number, struct b1000_bits *bits)
{
    unsigned line = 0;

    bits->count = 0;
    for (struct sdl_instruction *at = sdl->segments.items[number].code.first; at; at = at->next) {
        if (at->which == SDL_LABEL) {
            *at->label = (struct sdl_label){number, bits->count};
            continue;
        }
        if (at->line != line)
            B1000_APPEND(&sdl->source, sdl->lines,
                         ((struct b1000_line){number, bits->count, at->line}));
        line = at->line;
        pack_instruction(sdl, bits, at);
        if (bits->count > B1000_SEGMENT_BITS_MAX) {
            sdl->source.token.line = line;
            b1000_give_up(&sdl->source, "a segment may have %u bits at most; use SEGMENT",
                          B1000_SEGMENT_BITS_MAX);
        }
    }
    sdl->code.segments[number] = (struct b1000_segment){bits->bytes, bits->count, 0};
}

/* Targets have a fixed width, so the first time through places every label. */
void sdl_pack_segments(struct sdl_compiler *sdl)
{
    size_t count = sdl->segments.count;
    struct b1000_bits *bits = b1000_allocate(&sdl->source, count * sizeof *bits);

    sdl->code.segment_count = count;
    sdl->code.segments = b1000_allocate(&sdl->source, count * sizeof *sdl->code.segments);
    for (int time = 0; time < 2; time++) {
        sdl->lines.count = 0;
        for (uint32_t number = 0; number < count; number++)
            pack_segment(sdl, number, &bits[number]);
    }
    sdl->code.lines = sdl->lines.items;
    sdl->code.line_count = sdl->lines.count;
}

/* Each segment's operators, under the source lines that made them. */
void sdl_list(const struct sdl_compiler *sdl, FILE *out)
{
    const struct text *text = sdl->source.compilation->text;
    const struct b1000_line *line = sdl->lines.items, *end = line + sdl->lines.count;

    for (uint32_t number = 0; number < sdl->code.segment_count; number++) {
        const struct b1000_segment *segment = &sdl->code.segments[number];
        fprintf(out, "SEGMENT %u, %s: %u BITS\n", (unsigned)number,
                sdl->segments.items[number].name->text, (unsigned)segment->bits);
        for (uint32_t at = 0, next; at < segment->bits; at = next) {
            char described[64];
            if (line < end && line->segment == number && line->offset == at) {
                fprintf(out, "%5u  ", (unsigned)line->line);
                if (line->line <= text->count)
                    printer_put_latin1(out, text->lines[line->line - 1].characters,
                                       text->lines[line->line - 1].length);
                fputc('\n', out);
                line++;
            }
            next = b1000_describe_operator(segment, at, described, sizeof described);
            fprintf(out, "%40s%06X %2u  %s\n", "", (unsigned)at, (unsigned)(next - at), described);
        }
    }
}
