/* Edit mode: one operator in line with its count on the stack, or a table of them. */
#include "emu/b6700/cpu/cursor.h"
#include "emu/b6700/cpu/routines.h"

struct editing {
    struct b6700_processor *processor;
    struct cursor *destination, *source;
};

/* `signs` is the minus character, then the plus. */
static void put_sign(const struct editing *editing, const uint8_t *signs)
{
    b6700_put(editing->destination, signs[!(editing->processor->state & FLIP_EXTERNAL_SIGN)]);
}

static void move_digit(const struct editing *editing, unsigned code, const uint8_t *characters)
{
    unsigned digit = b6700_get(editing->source) & 0xF;

    if (code != EDIT_MVNU && !(editing->processor->state & FLIP_FLOAT)) {
        if (!digit) {
            b6700_put(editing->destination, characters[0]);
            return;
        }
        editing->processor->state |= FLIP_FLOAT;
        if (code == EDIT_MFLT)
            put_sign(editing, characters + 1);
    }
    b6700_put(editing->destination, numeric_zone(editing->destination) | digit);
}

static void repeat(const struct editing *editing, unsigned code, int64_t count,
                   const uint8_t *characters)
{
    bool floats = editing->processor->state & FLIP_FLOAT;

    for (; count > 0; count--) {
        if (code == EDIT_MCHR)
            b6700_put(editing->destination, b6700_get(editing->source));
        else if (code == EDIT_INSU || code == EDIT_INSC)
            b6700_put(editing->destination, characters[code == EDIT_INSC && floats]);
        else
            move_digit(editing, code, characters);
    }
}

static void edit(const struct editing *editing, unsigned code, int64_t count,
                 const uint8_t *characters)
{
    struct b6700_processor *processor = editing->processor;
    struct cursor here = *editing->destination;

    if (!b6700_edit_operator(code).name)
        b6700_fault(processor, INVALID_OPERAND, code);
    switch (code) {
    case EDIT_SFSC:
    case EDIT_SRSC:
        b6700_skip(editing->source, code == EDIT_SFSC ? count : -count);
        break;
    case EDIT_SFDC:
    case EDIT_SRDC:
        b6700_skip(editing->destination, code == EDIT_SFDC ? count : -count);
        break;
    case EDIT_ENDF:
    case EDIT_RSTF:
        if (code == EDIT_ENDF && !(processor->state & FLIP_FLOAT))
            put_sign(editing, characters);
        processor->state &= ~FLIP_FLOAT;
        break;
    case EDIT_INSG:
        put_sign(editing, characters);
        break;
    case EDIT_INOP:
        if (processor->state & FLIP_EXTERNAL_SIGN)
            b6700_put(&here, minus_zone(&here) | (b6700_peek(&here) & 0xF));
        break;
    default:
        if (b6700_edit_operator(code).has_count)
            repeat(editing, code, count, characters);
    }
}

static void push_pointers(const struct editing *editing)
{
    struct item to = b6700_cursor_item(editing->destination),
                from = b6700_cursor_item(editing->source);

    push_item(editing->processor, to);
    if (editing->source != editing->destination)
        push_item(editing->processor, from);
}

void b6700_do_single_edit(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct cursor destination, source;
    struct editing editing = {processor, &destination, &source};
    int64_t count = pop_integer(processor);

    if (instruction->code == OP_EXPU) {
        destination = b6700_cursor(processor, pop_item(processor), SIZE_EBCDIC);
        editing.source = &destination;
    } else {
        b6700_pop_cursors(processor, &destination, &source);
    }
    edit(&editing, instruction->syllables[0], count, instruction->syllables + 1);
    if (instruction->code != OP_EXSD)
        push_pointers(&editing);
}

void b6700_do_table_edit(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct cursor table = b6700_cursor(processor, pop_item(processor), SIZE_EBCDIC);
    struct cursor destination, source;
    struct editing editing = {processor, &destination, &source};

    b6700_cursor_word(&table, false);
    b6700_pop_cursors(processor, &destination, &source);
    for (unsigned code; (code = b6700_get(&table)) != EDIT_ENDE;) {
        struct edit_operator described = b6700_edit_operator(code);
        unsigned count = described.has_count ? b6700_get(&table) : 0;
        uint8_t characters[3] = {0};
        for (unsigned i = 0; i < described.characters; i++)
            characters[i] = (uint8_t)b6700_get(&table);
        edit(&editing, code, count, characters);
    }
    if (instruction->code == OP_TEEU)
        push_pointers(&editing);
}
