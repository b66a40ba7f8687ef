#include "emu/b6700/cpu/cursor.h"

#include "emu/b6700/cpu/routines.h"

#define POINTER_WORD_MAX 0xFFFF

static unsigned size_of(struct item item, unsigned otherwise)
{
    unsigned size =
        tag_of(item.first) == TAG_DESCRIPTOR ? field_of(item.first, DESCRIPTOR_SIZE) : 0;
    return size > SIZE_DOUBLE ? size : otherwise;
}

struct cursor b6700_cursor(struct b6700_processor *processor, struct item item, unsigned size)
{
    struct cursor cursor = {.processor = processor, .item = item, .size = size_of(item, size)};

    cursor.bits = character_bits(cursor.size);
    cursor.per_word = WORD_BITS / cursor.bits;
    if (is_operand(item.first))
        return cursor;
    if (tag_of(item.first) != TAG_DESCRIPTOR)
        b6700_fault(processor, INVALID_OPERAND, item.first);
    if (item.first & DESCRIPTOR_PAGED)
        b6700_fault(processor, SEGMENTED_ARRAY, item.first);
    cursor.item.first = b6700_present(processor, item.first);
    if (item.first & DESCRIPTOR_INDEXED) {
        bool is_pointer = size_of(item, 0);
        cursor.word = field_of(item.first, is_pointer ? POINTER_WORD : DESCRIPTOR_INDEX);
        cursor.character = is_pointer ? field_of(item.first, POINTER_CHARACTER) : 0;
    }
    if (cursor.character >= cursor.per_word)
        b6700_fault(processor, INVALID_OPERAND, item.first);
    return cursor;
}

void b6700_pop_cursors(struct b6700_processor *processor, struct cursor *destination,
                       struct cursor *source)
{
    struct item from = pop_item(processor), to = pop_item(processor);

    *destination = b6700_cursor(processor, to, size_of(from, SIZE_EBCDIC));
    *source = b6700_cursor(processor, from, destination->size);
}

struct item b6700_cursor_item(const struct cursor *cursor)
{
    struct item item = cursor->item;

    if (is_operand(item.first)) {
        struct cursor reader = *cursor;
        b6700_word words[2] = {0};
        for (unsigned i = 0; i < cursor->per_word << is_double(item); i++)
            words[i / cursor->per_word] =
                words[i / cursor->per_word] << cursor->bits | b6700_get(&reader);
        return (struct item){tagged(tag_of(item.first), words[0]), words[1]};
    }
    if (cursor->word > POINTER_WORD_MAX)
        b6700_fault(cursor->processor, INVALID_INDEX, cursor->word);
    b6700_word pointer = with_field(item.first | DESCRIPTOR_INDEXED | DESCRIPTOR_COPY,
                                    DESCRIPTOR_SIZE, cursor->size);
    return single_item(with_field(with_field(pointer, POINTER_WORD, cursor->word),
                                  POINTER_CHARACTER, cursor->character));
}

b6700_word *b6700_cursor_word(const struct cursor *cursor, bool will_write)
{
    b6700_word pointer = cursor->item.first;

    if (is_operand(pointer))
        b6700_fault(cursor->processor, INVALID_OPERAND, pointer);
    if (will_write && pointer & DESCRIPTOR_READ_ONLY)
        b6700_fault(cursor->processor, MEMORY_PROTECT, pointer);
    b6700_word *word = cell(cursor->processor, address_of(pointer) + cursor->word);
    if (is_protected(*word))
        b6700_fault(cursor->processor, SEGMENTED_ARRAY, pointer);
    return word;
}

static unsigned shift_of(const struct cursor *cursor)
{
    return WORD_BITS - cursor->bits * (cursor->character + 1);
}

static void advance(struct cursor *cursor)
{
    if (++cursor->character == cursor->per_word) {
        cursor->character = 0;
        cursor->word++;
    }
}

unsigned b6700_peek(const struct cursor *cursor)
{
    b6700_word word = cursor->item.first;

    if (!is_operand(word))
        word = *b6700_cursor_word(cursor, false);
    else if (is_double(cursor->item) && cursor->word & 1)
        word = cursor->item.second;
    return word >> shift_of(cursor) & (BIT(cursor->bits) - 1);
}

unsigned b6700_get(struct cursor *cursor)
{
    unsigned character = b6700_peek(cursor);

    advance(cursor);
    return character;
}

void b6700_put(struct cursor *cursor, unsigned character)
{
    b6700_word *word = b6700_cursor_word(cursor, true);
    b6700_word mask = (BIT(cursor->bits) - 1) << shift_of(cursor);

    *word = (*word & ~mask) | ((b6700_word)character << shift_of(cursor) & mask);
    advance(cursor);
}

/* Every word that is passed over is checked, so a pointer cannot leap out of its row. */
void b6700_skip(struct cursor *cursor, int64_t count)
{
    int64_t position = (int64_t)cursor->word * cursor->per_word + cursor->character + count;

    if (position < 0 || position / cursor->per_word > POINTER_WORD_MAX)
        b6700_fault(cursor->processor, SEGMENTED_ARRAY, cursor->item.first);
    uint32_t last = (uint32_t)(position / cursor->per_word);
    cursor->character = (unsigned)(position % cursor->per_word);
    for (; !is_operand(cursor->item.first) && cursor->word < last + (cursor->character > 0);
         cursor->word++)
        b6700_cursor_word(cursor, false);
    cursor->word = last;
}
