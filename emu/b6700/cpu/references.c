/* Address couples, reference chains, indexing, loads and stores. */
#include "emu/b6700/cpu/routines.h"

#define CHAIN_MAX 4096
#define OPERATOR_LOOP (CLASS_ALARM | 1)

/* An absent copy points at its mom, which may have become present since the copy was made. */
b6700_word b6700_present(struct b6700_processor *processor, b6700_word descriptor)
{
    if (descriptor & DESCRIPTOR_PRESENT)
        return descriptor;
    b6700_word mom = *cell(processor, address_of(descriptor));
    if (!(descriptor & DESCRIPTOR_COPY) || tag_of(mom) != TAG_DESCRIPTOR ||
        !(mom & DESCRIPTOR_PRESENT))
        b6700_fault(processor, PRESENCE_BIT, descriptor);
    return with_field(descriptor | DESCRIPTOR_PRESENT, DESCRIPTOR_ADDRESS, address_of(mom));
}

static b6700_word copy_of(const struct b6700_processor *processor, uint32_t address)
{
    b6700_word descriptor = *cell(processor, address);

    if (!(descriptor & (DESCRIPTOR_PRESENT | DESCRIPTOR_COPY)))
        descriptor = with_field(descriptor, DESCRIPTOR_ADDRESS, address);
    return descriptor | DESCRIPTOR_COPY;
}

static bool is_reference(b6700_word word)
{
    return tag_of(word) == TAG_REFERENCE ||
           (tag_of(word) == TAG_DESCRIPTOR && word & DESCRIPTOR_INDEXED);
}

static struct couple couple_of(struct b6700_processor *processor, b6700_word irw)
{
    struct couple couple = couple_decode(field_of(irw, IRW_COUPLE), processor->level);

    if (couple.level > processor->level)
        b6700_fault(processor, INVALID_OPERAND, irw);
    return couple;
}

uint32_t b6700_target(struct b6700_processor *processor, b6700_word reference)
{
    if (!is_reference(reference))
        b6700_fault(processor, INVALID_OPERAND, reference);
    if (tag_of(reference) == TAG_DESCRIPTOR) {
        bool is_pointer = field_of(reference, DESCRIPTOR_SIZE) > SIZE_DOUBLE;
        return address_of(b6700_present(processor, reference)) +
               (is_pointer ? field_of(reference, POINTER_WORD)
                           : field_of(reference, DESCRIPTOR_INDEX));
    }
    if (reference & REFERENCE_STUFFED)
        return b6700_linked_frame(processor, reference) + field_of(reference, SIRW_OFFSET);
    struct couple couple = couple_of(processor, reference);
    return processor->display[couple.level] + couple.offset;
}

/* Goes on to the last reference of a chain, and returns the address that it names. */
static uint32_t chase(struct b6700_processor *processor, b6700_word *reference)
{
    for (unsigned i = 0; i < CHAIN_MAX; i++) {
        uint32_t address = b6700_target(processor, *reference);
        b6700_word word = *cell(processor, address);
        if (!is_reference(word))
            return address;
        if (tag_of(*reference) == TAG_REFERENCE && *reference & REFERENCE_STUFFED &&
            tag_of(word) == TAG_REFERENCE && !(word & REFERENCE_STUFFED))
            b6700_fault(processor, INVALID_OPERAND, word);
        *reference = word;
    }
    b6700_fault(processor, OPERATOR_LOOP, *reference);
}

/* A descriptor's size field sets the precision; otherwise the tag of the word does. */
static bool names_double(b6700_word reference, b6700_word word)
{
    if (tag_of(reference) == TAG_DESCRIPTOR)
        return field_of(reference, DESCRIPTOR_SIZE) == SIZE_DOUBLE;
    return tag_of(word) == TAG_DOUBLE;
}

static struct item fetch_operand(struct b6700_processor *processor, b6700_word reference,
                                 uint32_t address)
{
    b6700_word word = *cell(processor, address);

    if (!is_operand(word))
        b6700_fault(processor, INVALID_OPERAND, word);
    if (!names_double(reference, word))
        return single_item(tagged(TAG_SINGLE, word));
    return (struct item){tagged(TAG_DOUBLE, word),
                         tagged(TAG_DOUBLE, *cell(processor, address + 1))};
}

struct item b6700_follow(struct b6700_processor *processor, struct item item)
{
    if (is_operand(item.first))
        return item;
    uint32_t address = chase(processor, &item.first);
    b6700_word word = *cell(processor, address);
    if (tag_of(word) == TAG_PROGRAM && tag_of(item.first) == TAG_REFERENCE)
        return item;
    if (tag_of(word) == TAG_STEP)
        return single_item(field_of(word, SIW_CURRENT));
    return fetch_operand(processor, item.first, address);
}

void b6700_do_value_call(struct b6700_processor *processor, const struct instruction *instruction)
{
    b6700_deliver(processor,
                  b6700_follow(processor, single_item(tagged(TAG_REFERENCE, instruction->value))));
}

void b6700_do_name_call(struct b6700_processor *processor, const struct instruction *instruction)
{
    push(processor, tagged(TAG_REFERENCE, instruction->value));
}

void b6700_do_stuff(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item item = pop_item(processor);

    (void)instruction;
    if (tag_of(item.first) == TAG_REFERENCE && !(item.first & REFERENCE_STUFFED)) {
        struct couple couple = couple_of(processor, item.first);
        item.first = tagged(TAG_REFERENCE,
                            REFERENCE_STUFFED | processor->links[couple.level] | couple.offset);
    }
    push_item(processor, item);
}

/* It stops at a descriptor without touching the row, and leaves what a thunk returns. */
void b6700_do_evaluate(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item item = pop_item(processor);

    (void)instruction;
    for (unsigned i = 0; tag_of(item.first) == TAG_REFERENCE; i++) {
        uint32_t address = b6700_target(processor, item.first);
        enum tag tag = tag_of(*cell(processor, address));
        if (i == CHAIN_MAX)
            b6700_fault(processor, OPERATOR_LOOP, item.first);
        if (tag == TAG_PROGRAM) {
            b6700_enter_and_retry(processor, item.first);
            return;
        }
        if (tag != TAG_REFERENCE && tag != TAG_DESCRIPTOR)
            break;
        item.first =
            tag == TAG_DESCRIPTOR ? copy_of(processor, address) : *cell(processor, address);
    }
    push_item(processor, item);
}

/* The reference is on top, unless the top is an operand. */
static b6700_word pop_pair(struct b6700_processor *processor, struct item *other)
{
    struct item top = pop_item(processor), below = pop_item(processor);

    *other = is_operand(top.first) ? top : below;
    return is_operand(top.first) ? below.first : top.first;
}

static b6700_word row_to_index(struct b6700_processor *processor, b6700_word word)
{
    if (tag_of(word) == TAG_REFERENCE) {
        uint32_t address = chase(processor, &word);
        b6700_word *home = cell(processor, address);
        if (tag_of(*home) != TAG_DESCRIPTOR)
            b6700_fault(processor, INVALID_OPERAND, *home);
        if (*home & DESCRIPTOR_COPY)
            *home = b6700_present(processor, *home);
        word = copy_of(processor, address);
    }
    if (tag_of(word) != TAG_DESCRIPTOR || word & DESCRIPTOR_INDEXED)
        b6700_fault(processor, INVALID_OPERAND, word);
    return word;
}

static b6700_word indexed(struct b6700_processor *processor, b6700_word row, int64_t index)
{
    unsigned size = field_of(row, DESCRIPTOR_SIZE);
    unsigned per_word = size > SIZE_DOUBLE ? WORD_BITS / character_bits(size) : 1;

    if (index < 0 || (uint64_t)index >= field_of(row, DESCRIPTOR_LENGTH))
        b6700_fault(processor, INVALID_INDEX, integer_word(index));
    uint64_t word = size == SIZE_DOUBLE ? 2 * (uint64_t)index : (uint64_t)index / per_word;
    if (row & DESCRIPTOR_PAGED) {
        uint32_t page = address_of(b6700_present(processor, row)) + word / PAGE_WORDS;
        if (tag_of(*cell(processor, page)) != TAG_DESCRIPTOR)
            b6700_fault(processor, INVALID_OPERAND, *cell(processor, page));
        row = with_field(copy_of(processor, page), DESCRIPTOR_SIZE, size) |
              (row & DESCRIPTOR_READ_ONLY);
        word %= PAGE_WORDS;
    }
    if (word >> (size > SIZE_DOUBLE ? 16 : 20))
        b6700_fault(processor, INVALID_INDEX, integer_word(index));
    row = with_field(row | DESCRIPTOR_INDEXED | DESCRIPTOR_COPY, DESCRIPTOR_INDEX, word);
    return size > SIZE_DOUBLE ? with_field(row, POINTER_CHARACTER, (uint64_t)index % per_word)
                              : row;
}

void b6700_do_index(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item index;
    b6700_word row = row_to_index(processor, pop_pair(processor, &index));
    b6700_word element = indexed(processor, row, integer_of(processor, index));

    if (instruction->code == OP_INDX) {
        push(processor, element);
        return;
    }
    uint32_t address = b6700_target(processor, element);
    if (instruction->code == OP_NXLV) {
        push_item(processor, fetch_operand(processor, element, address));
        return;
    }
    b6700_word found = *cell(processor, address);
    if (tag_of(found) != TAG_DESCRIPTOR || found & DESCRIPTOR_INDEXED)
        b6700_fault(processor, INVALID_OPERAND, found);
    push(processor, copy_of(processor, address));
}

void b6700_do_load(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item from = pop_item(processor);
    bool is_transparent = instruction->code == OP_LODT;
    uint32_t address = is_transparent && is_operand(from.first)
                           ? address_of(from.first)
                           : b6700_target(processor, from.first);
    b6700_word word = *cell(processor, address);

    if (is_transparent)
        push_item(processor, (struct item){word, *cell(processor, address + 1)});
    else if (tag_of(word) == TAG_CONTROL || tag_of(word) == TAG_PROGRAM)
        b6700_fault(processor, INVALID_OPERAND, word);
    else if (is_operand(word))
        push_item(processor, fetch_operand(processor, from.first, address));
    else
        push(processor, tag_of(word) == TAG_DESCRIPTOR ? copy_of(processor, address) : word);
}

static void write_item(struct b6700_processor *processor, uint32_t address, struct item item)
{
    *cell(processor, address) = item.first;
    if (is_double(item))
        *cell(processor, address + 1) = item.second;
}

void b6700_do_store(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item value;
    b6700_word reference = pop_pair(processor, &value);
    uint32_t address = chase(processor, &reference);
    b6700_word old = *cell(processor, address);
    struct item stored = value;

    if (!is_operand(value.first))
        b6700_fault(processor, INVALID_OPERAND, value.first);
    if (tag_of(old) == TAG_PROGRAM && tag_of(reference) == TAG_REFERENCE) {
        push_item(processor, value);
        b6700_enter_and_retry(processor, reference);
        return;
    }
    if (names_double(reference, old))
        stored = b6700_extend(value);
    else if (is_double(value))
        stored = checked(processor, b6700_shorten(value, true));
    if (is_protected(old) ||
        (tag_of(reference) == TAG_DESCRIPTOR && reference & DESCRIPTOR_READ_ONLY) ||
        (is_double(stored) && is_protected(*cell(processor, address + 1))))
        b6700_fault(processor, MEMORY_PROTECT, reference);
    write_item(processor, address, stored);
    if (instruction->code == OP_STON)
        push_item(processor, value);
}

void b6700_do_overwrite(struct b6700_processor *processor, const struct instruction *instruction)
{
    struct item value;
    b6700_word reference = pop_pair(processor, &value);
    uint32_t address = b6700_target(processor, reference);
    struct item old = {*cell(processor, address), *cell(processor, address + 1)};

    if (tag_of(reference) == TAG_DESCRIPTOR && reference & DESCRIPTOR_READ_ONLY)
        b6700_fault(processor, MEMORY_PROTECT, reference);
    write_item(processor, address, value);
    if (instruction->code != OP_OVRD)
        push_item(processor, instruction->code == OP_RDLK ? old : value);
}

void b6700_do_occurs_index(struct b6700_processor *processor, const struct instruction *instruction)
{
    enum {
        LENGTH = FIELD(47, 16),
        SIZE = FIELD(31, 16),
        OFFSET = FIELD(15, 16)
    };
    b6700_word control = pop_operand(processor).first;
    int64_t index = pop_integer(processor);

    (void)instruction;
    if (index < 1 || (uint64_t)index > field_of(control, SIZE))
        b6700_fault(processor, INVALID_INDEX, integer_word(index));
    push(processor, field_of(control, OFFSET) + (uint64_t)(index - 1) * field_of(control, LENGTH));
}

static b6700_word pop_present_row(struct b6700_processor *processor)
{
    b6700_word row = pop_item(processor).first;

    if (tag_of(row) != TAG_DESCRIPTOR)
        b6700_fault(processor, INVALID_OPERAND, row);
    return b6700_present(processor, row);
}

void b6700_do_linked_list(struct b6700_processor *processor, const struct instruction *instruction)
{
    enum {
        KEY = FIELD(47, 28)
    };
    int64_t index = pop_integer(processor), previous = index;
    b6700_word row = pop_present_row(processor);
    uint64_t key = pop_operand(processor).first & (BIT(28) - 1);

    (void)instruction;
    for (unsigned i = 0; i < MEMORY_WORDS; i++) {
        b6700_word word = *cell(processor, b6700_target(processor, indexed(processor, row, index)));
        if (field_of(word, KEY) >= key || !address_of(word)) {
            push(processor, integer_word(field_of(word, KEY) >= key ? previous : -1));
            return;
        }
        previous = index;
        index = address_of(word);
    }
    b6700_fault(processor, OPERATOR_LOOP, row);
}

void b6700_do_masked_search(struct b6700_processor *processor,
                            const struct instruction *instruction)
{
    b6700_word row = pop_present_row(processor);
    b6700_word mask = pop_item(processor).first, value = pop_item(processor).first;
    int64_t index = (int64_t)field_of(row, DESCRIPTOR_LENGTH) - !(row & DESCRIPTOR_INDEXED);

    (void)instruction;
    while (index >= 0 && (*cell(processor, address_of(row) + (uint32_t)index) ^ value) & mask)
        index--;
    push(processor, integer_word(index));
}
