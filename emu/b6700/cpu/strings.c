/* The string operators. An update form leaves the destination, the source, and for a "while"
 * operator the count that was not used. */
#include "emu/b6700/cpu/cursor.h"
#include "emu/b6700/cpu/routines.h"

static int64_t pop_count(struct b6700_processor *processor)
{
    int64_t count = pop_integer(processor);

    /* No row is longer, and an operand would be read for ever. */
    return count < 0 ? 0 : count > 12 * MEMORY_WORDS ? 12 * MEMORY_WORDS : count;
}

static void push_cursors(const struct cursor *destination, const struct cursor *source)
{
    struct item to = destination ? b6700_cursor_item(destination) : single_item(0);
    struct item from = b6700_cursor_item(source);

    if (destination)
        push_item(source->processor, to);
    push_item(source->processor, from);
}

static b6700_word table_word(const struct cursor *table, unsigned index)
{
    struct cursor at = *table;

    at.word += index;
    return *b6700_cursor_word(&at, false);
}

void b6700_do_transfer(struct b6700_processor *processor, const struct instruction *instruction)
{
    bool translates = instruction->code == OP_TRNS;
    struct cursor table =
        b6700_cursor(processor, translates ? pop_item(processor) : single_item(0), SIZE_EBCDIC);
    struct cursor destination, source;
    int64_t count = pop_count(processor);

    b6700_pop_cursors(processor, &destination, &source);
    while (count-- > 0) {
        unsigned character = b6700_get(&source);
        if (translates)
            character = table_word(&table, character / 4) >> 8 * (3 - character % 4) & 0xFF;
        b6700_put(&destination, character);
    }
    if (instruction->code != OP_TUND)
        push_cursors(&destination, &source);
}

void b6700_do_transfer_words(struct b6700_processor *processor,
                             const struct instruction *instruction)
{
    bool overwrites = (instruction->code & ~UPDATE_FORM) == OP_TWOD;
    struct cursor destination, source;
    int64_t count = pop_count(processor);

    b6700_pop_cursors(processor, &destination, &source);
    destination.word += destination.character > 0;
    source.word += source.character > 0;
    destination.character = source.character = 0;
    for (; count > 0; count--, destination.word++, source.word++) {
        b6700_word word =
            is_double(source.item) && source.word & 1 ? source.item.second : source.item.first;
        if (!is_operand(source.item.first))
            word = overwrites ? *cell(processor, address_of(source.item.first) + source.word)
                              : *b6700_cursor_word(&source, false);
        if (overwrites && !is_operand(destination.item.first))
            *cell(processor, address_of(destination.item.first) + destination.word) = word;
        else
            *b6700_cursor_word(&destination, true) = word;
    }
    if (instruction->code & UPDATE_FORM)
        push_cursors(&destination, &source);
}

static void move_while(struct b6700_processor *processor, unsigned code, bool transfers)
{
    bool tests_membership = code >= OP_TWFD && code <= OP_SWTU;
    struct cursor test = b6700_cursor(
        processor, tests_membership ? pop_item(processor) : pop_operand(processor), SIZE_EBCDIC);
    struct cursor destination, source;
    int64_t count = pop_count(processor);

    if (transfers)
        b6700_pop_cursors(processor, &destination, &source);
    else
        source = b6700_cursor(processor, pop_item(processor), SIZE_EBCDIC);
    int delimiter = (int)(test.item.first & (BIT(source.bits) - 1));
    for (; count > 0; count--) {
        unsigned character = b6700_peek(&source);
        if (tests_membership
                ? (table_word(&test, character / 32) >> (31 - character % 32) & 1) != (code & 1)
                : !relation_holds(code, (int)character - delimiter))
            break;
        if (transfers)
            b6700_put(&destination, character);
        b6700_get(&source);
    }
    set_flip_flop(processor, FLIP_TRUE, !count);
    if (code & UPDATE_FORM) {
        push_cursors(transfers ? &destination : NULL, &source);
        push(processor, (b6700_word)count);
    }
}

void b6700_do_transfer_while(struct b6700_processor *processor,
                             const struct instruction *instruction)
{
    move_while(processor, instruction->code, true);
}

void b6700_do_scan_while(struct b6700_processor *processor, const struct instruction *instruction)
{
    move_while(processor, instruction->code, false);
}

void b6700_do_compare_strings(struct b6700_processor *processor,
                              const struct instruction *instruction)
{
    bool updates = instruction->code & UPDATE_FORM;
    struct cursor left, right;
    int64_t count = pop_count(processor);
    int order = 0;

    b6700_pop_cursors(processor, &left, &right);
    for (; count > 0 && !order; count--)
        order = (int)b6700_get(&left) - (int)b6700_get(&right);
    set_flip_flop(processor, FLIP_TRUE, relation_holds(instruction->code, order));
    if (updates) {
        b6700_skip(&left, count);
        b6700_skip(&right, count);
        push_cursors(&left, &right);
    }
}

/* SISO, the packs and the input conversions: characters become one operand. */
void b6700_do_gather(struct b6700_processor *processor, const struct instruction *instruction)
{
    unsigned code = instruction->code;
    bool converts = code == OP_ICVD || code == OP_ICVU, isolates = code == OP_SISO;
    int64_t count = pop_count(processor);
    struct cursor source = b6700_cursor(processor, pop_item(processor), SIZE_EBCDIC);
    unsigned bits = isolates ? source.bits : 4, character = 0;
    bool is_negative = !isolates && source.bits == 4 && count && b6700_peek(&source) == 0xD;
    b6700_wide value = 0;

    at_most(processor, count, converts ? 23 : 2 * WORD_BITS / bits);
    if (!isolates && source.bits == 4 && count && b6700_peek(&source) > 9)
        b6700_get(&source);
    for (int64_t i = 0; i < count; i++) {
        character = b6700_get(&source);
        value = value * (converts ? 10 : BIT(bits)) + (character & (BIT(bits) - 1));
    }
    is_negative |= source.bits > 4 && (character & 0xF0) == minus_zone(&source);

    struct item result = single_item((b6700_word)value), rest = b6700_cursor_item(&source);
    if (converts)
        result = checked(processor, b6700_pack_integer(is_negative, value, value > INTEGER_MAX));
    else if (count * bits > WORD_BITS)
        result =
            (struct item){tagged(TAG_DOUBLE, (b6700_word)(value >> WORD_BITS)), (b6700_word)value};
    if (!isolates)
        set_flip_flop(processor, FLIP_TRUE, is_negative);
    push_item(processor, result);
    if (code == OP_ICVU || code == OP_PACU)
        push_item(processor, rest);
}

void b6700_do_unpack(struct b6700_processor *processor, const struct instruction *instruction)
{
    bool is_signed = !(instruction->code & 1), is_negative = processor->state & FLIP_EXTERNAL_SIGN;
    unsigned count = at_most(processor, pop_count(processor), 24);
    struct cursor digits = b6700_cursor(processor, pop_operand(processor), SIZE_HEX);
    struct cursor destination = b6700_cursor(processor, pop_item(processor), SIZE_EBCDIC);

    if (is_signed && destination.bits == 4)
        b6700_put(&destination, is_negative ? 0xD : 0xC);
    for (; count > 0; count--) {
        bool has_sign = is_signed && is_negative && count == 1;
        b6700_put(&destination, b6700_get(&digits) | (has_sign ? minus_zone(&destination)
                                                               : numeric_zone(&destination)));
    }
    if (instruction->code & UPDATE_FORM)
        push_cursors(&destination, &digits);
}
