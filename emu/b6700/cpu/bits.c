/* Literals, and the operators that work on bits, fields, tags and the order of the stack. */
#include "emu/b6700/cpu/routines.h"

void b6700_do_literal(struct b6700_processor *processor, const struct instruction *instruction)
{
    if (instruction->code == OP_MPCW)
        push(processor,
             tagged(TAG_PROGRAM, with_field(instruction->value, LINK_STACK, processor->snr)));
    else
        push(processor, instruction->code == OP_ONE ? 1 : instruction->value);
}

void b6700_do_shuffle(struct b6700_processor *processor, const struct instruction *instruction)
{
    /* How many items are taken, and which go back, the top one being 'a'. */
    unsigned code = instruction->code;
    unsigned taken = code == OP_EXCH ? 2 : code & VARIANT ? 3 : 1;
    const char *order = code == OP_DLET   ? ""
                        : code == OP_DUPL ? "aa"
                        : code == OP_EXCH ? "ab"
                        : code == OP_RSUP ? "bac"
                                          : "acb";
    struct item items[3];

    for (unsigned i = 0; i < taken; i++)
        items[i] = pop_item(processor);
    for (; *order; order++)
        push_item(processor, items[*order - 'a']);
}

static b6700_word combine(unsigned code, b6700_word x, b6700_word y)
{
    return code == OP_LAND ? x & y : code == OP_LOR ? x | y : ~(x ^ y);
}

void b6700_do_logical(struct b6700_processor *processor, const struct instruction *instruction)
{
    unsigned code = instruction->code;
    struct item y = code == OP_LNOT ? single_item(0) : pop_item(processor), x = pop_item(processor);
    enum tag tag = is_double(y) ? TAG_DOUBLE : tag_of(x.first);

    if (code == OP_SAME)
        push(processor, x.first == y.first && x.second == y.second);
    else
        push_item(processor, (struct item){tagged(tag, combine(code, x.first, y.first)),
                                           tagged(tag, combine(code, x.second, y.second))});
}

/* The dynamic form of a bit or field operator has an odd code, and its numbers on the stack. */
static unsigned parameter(struct b6700_processor *processor, const struct instruction *instruction,
                          unsigned which, unsigned limit)
{
    return at_most(processor,
                   instruction->code & 1 ? pop_integer(processor) : instruction->syllables[which],
                   limit);
}

void b6700_do_bit(struct b6700_processor *processor, const struct instruction *instruction)
{
    b6700_word bit = BIT(parameter(processor, instruction, 0, WORD_BITS - 1));
    struct item item = pop_item(processor);

    item.first = instruction->code < OP_BRST ? item.first | bit : item.first & ~bit;
    push_item(processor, item);
}

static b6700_word rotate_left(b6700_word word, unsigned count)
{
    word &= WORD_MASK;
    return (word << count | word >> (WORD_BITS - count)) & WORD_MASK;
}

/* Fields wrap from bit 0 round to bit 47. */
static b6700_word isolate(b6700_word word, unsigned start, unsigned length)
{
    return rotate_left(word, WORD_BITS - 1 - start) >> (WORD_BITS - length);
}

static b6700_word placed(b6700_word value, unsigned start, unsigned length)
{
    return rotate_left(value << (WORD_BITS - length), start + 1);
}

void b6700_do_field(struct b6700_processor *processor, const struct instruction *instruction)
{
    unsigned code = instruction->code & ~1U;
    b6700_word source = code == OP_INSR ? pop_item(processor).first : 0;
    unsigned length = parameter(processor, instruction, code == OP_FLTR ? 2 : 1, WORD_BITS);
    unsigned from = code == OP_FLTR ? parameter(processor, instruction, 1, WORD_BITS - 1) : 0;
    unsigned start = parameter(processor, instruction, 0, WORD_BITS - 1);

    if (code == OP_FLTR)
        source = isolate(pop_item(processor).first, from, length);
    struct item item = pop_item(processor);
    if (code == OP_ISOL)
        item = single_item(isolate(item.first, start, length));
    else
        item.first =
            (item.first & ~placed(WORD_MASK, start, length)) | placed(source, start, length);
    push_item(processor, item);
}

void b6700_do_count_bits(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item item = pop_item(processor);
    b6700_word word = item.first & WORD_MASK;

    if (instruction->code == OP_CBON)
        push(processor, __builtin_popcountll(word) + __builtin_popcountll(item.second & WORD_MASK));
    else
        push(processor, word ? 64 - __builtin_clzll(word) : 0);
}

void b6700_do_tag(struct b6700_processor *processor, const struct instruction *instruction)
{
    if (instruction->code == OP_RTAG) {
        push(processor, tag_of(pop_item(processor).first));
        return;
    }
    unsigned tag = pop_operand(processor).first & TAG_PROGRAM;
    struct item item = pop_item(processor);
    push_item(processor, (struct item){tagged(tag, item.first), item.second});
}
