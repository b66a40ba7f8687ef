/* The text of the assembly. Jumps are kept apart until the end, when it is known how far each
 * goes and whether it leaves its section. */
#include "lang/rpg/code/emit.h"

#include <stdlib.h>
#include <string.h>

#include "lib/text/ebcdic.h"

#define STATEMENT_SIZE 160
#define INSTRUCTION_MAX 6
#define JUMP_REACH 255
#define LABELS_MAX 990000 /* a name has 8 characters */

struct rpg_jump {
    struct rpg_jump *next;
    size_t position; /* in the text */
    struct rpg_label from;
    const struct rpg_label *to;
    enum rpg_jump_condition condition;
};

static void append(struct rpg_code *code, struct rpg_buffer *buffer, const char *text,
                   size_t length)
{
    if (length == 0)
        return;
    if (buffer->length + length >= buffer->capacity) {
        size_t capacity = 2 * (buffer->length + length) + STATEMENT_SIZE;
        char *bytes = realloc(buffer->bytes, capacity);

        if (!bytes)
            longjmp(code->program->exhausted, 1);
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    memcpy(buffer->bytes + buffer->length, text, length);
    buffer->length += length;
    buffer->bytes[buffer->length] = '\0';
}

static void write_statement(struct rpg_code *code, struct rpg_buffer *buffer, const char *name,
                            const char *statement)
{
    static const char blanks[] = "         ";
    size_t operation = strcspn(statement, " ");

    append(code, buffer, name, strlen(name));
    append(code, buffer, blanks, 9 - strlen(name));
    append(code, buffer, statement, operation);
    if (statement[operation])
        append(code, buffer, blanks, 5 - operation);
    append(code, buffer, statement + operation, strlen(statement + operation));
    append(code, buffer, "\n", 1);
}

static void emit(struct rpg_code *code, const char *name, const char *format, va_list operands)
{
    char statement[STATEMENT_SIZE];

    vsnprintf(statement, sizeof statement, format, operands);
    write_statement(code, &code->text, name, statement);
    code->address += INSTRUCTION_MAX;
}

void rpg_emit(struct rpg_code *code, const char *statement, ...)
{
    va_list operands;

    va_start(operands, statement);
    emit(code, "", statement, operands);
    va_end(operands);
}

void rpg_emit_named(struct rpg_code *code, const char *name, const char *statement, ...)
{
    va_list operands;

    va_start(operands, statement);
    emit(code, name, statement, operands);
    va_end(operands);
}

struct rpg_symbol rpg_symbol(const char *format, ...)
{
    struct rpg_symbol symbol;
    va_list operands;

    va_start(operands, format);
    vsnprintf(symbol.text, sizeof symbol.text, format, operands);
    va_end(operands);
    return symbol;
}

void rpg_remark(struct rpg_code *code, const char *format, ...)
{
    char remark[70]; /* short of column 72, where a mark would continue the line */
    va_list operands;

    va_start(operands, format);
    vsnprintf(remark, sizeof remark, format, operands);
    va_end(operands);
    append(code, &code->text, "* ", 2);
    append(code, &code->text, remark, strlen(remark));
    append(code, &code->text, "\n", 1);
}

void rpg_emit_lines(struct rpg_code *code, const char *lines)
{
    append(code, &code->text, lines, strlen(lines));
    code->address += JUMP_REACH;
}

/* As characters if they can be read that way, else in hexadecimal. */
static void spell_bytes(char *text, const uint8_t *bytes, size_t length)
{
    bool readable = true;

    for (size_t i = 0; i < length; i++) {
        uint8_t character = latin1_from_ebcdic[bytes[i]];

        readable &= character >= ' ' && character <= 'z' && !strchr("'&", character);
    }
    *text++ = readable ? 'C' : 'X';
    *text++ = '\'';
    for (size_t i = 0; i < length; i++) {
        if (readable) {
            *text++ = latin1_from_ebcdic[bytes[i]];
        } else {
            *text++ = "0123456789ABCDEF"[bytes[i] >> 4];
            *text++ = "0123456789ABCDEF"[bytes[i] & 0xF];
        }
    }
    *text++ = '\'';
    *text = '\0';
}

void rpg_emit_bytes(struct rpg_code *code, const uint8_t *bytes, size_t length)
{
    char text[STATEMENT_SIZE];

    while (length > 0) {
        size_t count = 1;

        while (count < length && bytes[count] == bytes[0])
            count++;
        if (count > 1 && (count == length || count > RPG_CONSTANT_MAX)) {
            rpg_emit(code, "DC %zuX'%02X'", count, bytes[0]);
        } else {
            count = rpg_min(length, RPG_CONSTANT_MAX);
            spell_bytes(text, bytes, count);
            rpg_emit(code, "DC %s", text);
        }
        code->address += count;
        bytes += count;
        length -= count;
    }
}

void rpg_emit_area(struct rpg_code *code, struct rpg_place place, uint8_t byte)
{
    if (place.length == 0)
        return;
    rpg_emit_named(code, place.symbol.text, "EQU *");
    rpg_emit(code, "DC %uX'%02X'", place.length, byte);
    code->address += place.length;
}

void rpg_mark_line(struct rpg_code *code, unsigned line)
{
    if (line != code->line)
        rpg_emit(code, "LINE %u", line);
    code->line = line;
}

static void enter_section(struct rpg_code *code, unsigned section, const char *name)
{
    rpg_emit_named(code, name, "CSECT");
    rpg_emit(code, "LINE %u", code->line);
    code->section = section;
    code->address += JUMP_REACH;
}

void rpg_new_section(struct rpg_code *code)
{
    code->sections++;
    enter_section(code, code->sections, rpg_symbol("@S%u", code->sections).text);
}

void rpg_resume_root(struct rpg_code *code)
{
    if (code->section != 0)
        enter_section(code, 0, "@START");
}

static struct rpg_place return_cell(struct rpg_code *code, struct rpg_symbol name)
{
    return rpg_constant(code, 2, "AL2(0)  RETURN FROM %s", name.text);
}

void rpg_begin_routine(struct rpg_code *code, struct rpg_symbol name)
{
    rpg_emit_named(code, name.text, "ST %s,ARR", rpg_bare(return_cell(code, name)).text);
}

void rpg_return(struct rpg_code *code, struct rpg_symbol name)
{
    rpg_emit(code, "L %s,IAR", rpg_bare(return_cell(code, name)).text);
}

struct rpg_label *rpg_new_label(struct rpg_code *code)
{
    struct rpg_label *label = rpg_allocate(code->program, sizeof *label);

    if (code->labels >= LABELS_MAX)
        longjmp(code->program->exhausted, 1);
    label->number = ++code->labels;
    return label;
}

void rpg_set_label(struct rpg_code *code, struct rpg_label *label)
{
    label->section = code->section;
    label->address = code->address;
    write_statement(code, &code->text, rpg_symbol("@L%u", label->number).text, "EQU *");
}

const char *rpg_suffix(enum rpg_jump_condition condition)
{
    static const char *const suffixes[] = {"E", "NE", "L", "NL", "H", "NH", "T", "F", ""};

    return suffixes[condition];
}

void rpg_jump(struct rpg_code *code, enum rpg_jump_condition condition, struct rpg_label *label)
{
    struct rpg_jump *jump = rpg_allocate(code->program, sizeof *jump);

    *jump = (struct rpg_jump){.position = code->text.length, .to = label, .condition = condition};
    jump->from = (struct rpg_label){++code->labels, code->section, code->address};
    code->address += 2 * INSTRUCTION_MAX;
    RPG_APPEND(code->jumps, jump);
}

/* A section is left by BD, which the linkage editor does not take for a call, and only for the
 * root. From there a branch goes on to another section, so that either may overlay the other. */
static void write_jump(struct rpg_code *code, const struct rpg_jump *jump)
{
    const struct rpg_label *from = &jump->from;
    const struct rpg_label *to = jump->to;
    unsigned distance = rpg_max(from->address, to->address) - rpg_min(from->address, to->address);

    if (from->section == to->section || from->section == 0) {
        rpg_emit(code, "%c%s @L%u", distance < JUMP_REACH - INSTRUCTION_MAX ? 'J' : 'B',
                 rpg_suffix(jump->condition), to->number);
        return;
    }
    if (jump->condition != ALWAYS)
        rpg_emit(code, "J%s *+7", rpg_suffix(jump->condition ^ 1));
    rpg_emit(code, "BD @L%u", to->section ? from->number : to->number);
}

char *rpg_finish_text(struct rpg_code *code)
{
    rpg_resume_root(code);
    rpg_mark_line(code, 0);
    for (const struct rpg_jump *jump = code->jumps.first; jump; jump = jump->next)
        if (jump->from.section && jump->to->section && jump->from.section != jump->to->section)
            rpg_emit_named(code, rpg_symbol("@L%u", jump->from.number).text, "B @L%u",
                           jump->to->number);
    rpg_remark(code, "Constants");
    append(code, &code->text, code->constants.bytes, code->constants.length);
    rpg_emit(code, "END @START");

    /* The two buffers change places, so that both stay where they will be freed. */
    struct rpg_buffer draft = code->text;
    size_t copied = 0;
    code->text = code->constants;
    code->text.length = 0;
    code->constants = draft;
    for (const struct rpg_jump *jump = code->jumps.first; jump; jump = jump->next) {
        append(code, &code->text, draft.bytes + copied, jump->position - copied);
        copied = jump->position;
        write_jump(code, jump);
    }
    append(code, &code->text, draft.bytes + copied, draft.length - copied);

    char *text = code->text.bytes;
    code->text = (struct rpg_buffer){0};
    return text;
}

struct rpg_place rpg_constant(struct rpg_code *code, unsigned length, const char *format, ...)
{
    char statement[STATEMENT_SIZE] = "DC ";
    va_list operands;

    va_start(operands, format);
    vsnprintf(statement + 3, sizeof statement - 3, format, operands);
    va_end(operands);

    char *name = rpg_find(code->program, RPG_CODE_NAMES, statement);
    if (!name) {
        name = rpg_copy(code->program, rpg_symbol("@K%u", ++code->constant_count).text);
        rpg_enter(code->program, RPG_CODE_NAMES, statement, name);
        write_statement(code, &code->constants, name, statement);
    }
    return rpg_ending(name, length);
}

struct rpg_place rpg_bytes(struct rpg_code *code, const uint8_t *bytes, unsigned length)
{
    char text[STATEMENT_SIZE];

    spell_bytes(text, bytes, length);
    return rpg_constant(code, length, "%s", text);
}
