/* Changing the form of decimal numbers: packing, unpacking and editing for print. */
#include "emu/s370/cpu/instruction.h"
#include "emu/s370/cpu/packed.h"

enum pattern_byte {
    DIGIT_SELECTOR = 0x20,
    SIGNIFICANCE_STARTER = 0x21,
    FIELD_SEPARATOR = 0x22,
};

/* Two operands taken from the right, a byte at a time, so that they may overlap. */
struct leftward {
    struct s370_span to;
    struct s370_span from;
    uint32_t to_left;
    uint32_t from_left;
};

SPECIALIZED struct leftward locate_operands(struct s370_cpu *cpu, uint64_t text)
{
    struct leftward operands = {.to_left = field_r1(text) + 1, .from_left = field_r2(text) + 1};
    operands.from = locate(cpu, second_address(cpu, text), operands.from_left, S370_FETCH);
    operands.to = locate(cpu, based_address(cpu, text), operands.to_left, S370_STORE);
    return operands;
}

/* Zeros, once the operand is spent. */
static inline uint8_t take(struct leftward *operands)
{
    return operands->from_left ? *span_byte(&operands->from, --operands->from_left) : 0;
}

static inline void give(struct leftward *operands, uint8_t byte)
{
    if (operands->to_left)
        *span_byte(&operands->to, --operands->to_left) = byte;
}

static inline uint8_t swap_halves(uint8_t byte)
{
    return byte << 4 | byte >> 4;
}

void s370_pack(struct s370_cpu *cpu, uint64_t text)
{
    struct leftward operands = locate_operands(cpu, text);
    give(&operands, swap_halves(take(&operands)));
    while (operands.to_left) {
        uint8_t right = take(&operands) & 15;
        give(&operands, take(&operands) << 4 | right);
    }
}

void s370_unpack(struct s370_cpu *cpu, uint64_t text)
{
    struct leftward operands = locate_operands(cpu, text);
    give(&operands, swap_halves(take(&operands)));
    while (operands.to_left) {
        uint8_t digits = take(&operands);
        give(&operands, DECIMAL_ZONE | digits);
        give(&operands, DECIMAL_ZONE | digits >> 4);
    }
}

void s370_move_with_offset(struct s370_cpu *cpu, uint64_t text)
{
    struct leftward operands = locate_operands(cpu, text);
    uint8_t right = *span_byte(&operands.to, operands.to_left - 1) & 15;
    while (operands.to_left) {
        uint8_t digits = take(&operands);
        give(&operands, digits << 4 | right);
        right = digits >> 4;
    }
}

struct editor {
    uint32_t source;  /* the address of the next byte of digits */
    uint8_t byte;     /* the last one fetched */
    bool digit_waits; /* in its right half */
    bool significant;
    bool nonzero; /* the present field has had a digit other than 0 */
    bool marks;   /* the last digit began significance by not being 0 */
    uint8_t fill;
};

/* The result for a digit selector or a significance starter. */
static inline uint8_t edit_digit(struct s370_cpu *cpu, struct editor *editor, uint8_t pattern)
{
    uint8_t digit = editor->byte & 15;
    bool plus_follows = false;
    if (editor->digit_waits) {
        editor->digit_waits = false;
    } else {
        editor->byte = fetch(cpu, editor->source, 1);
        editor->source = wrap(editor->source + 1);
        digit = editor->byte >> 4;
        require(cpu, digit <= 9, S370_DATA);
        editor->digit_waits = (editor->byte & 15) < DECIMAL_FIRST_SIGN;
        plus_follows = !editor->digit_waits && !is_minus(editor->byte & 15);
    }
    bool shown = editor->significant || digit != 0;
    editor->marks = shown && !editor->significant;
    editor->nonzero |= digit != 0;
    editor->significant = (shown || pattern == SIGNIFICANCE_STARTER) && !plus_follows;
    return shown ? DECIMAL_ZONE | digit : editor->fill;
}

/* The result is made aside, since the length of the source is not known until the end. */
static void edit(struct s370_cpu *cpu, uint64_t text, bool marking)
{
    uint32_t address = based_address(cpu, text);
    uint32_t length = field_byte(text) + 1;
    struct s370_span pattern = locate(cpu, address, length, S370_STORE);
    struct editor editor = {.source = second_address(cpu, text), .fill = *pattern.first};
    uint8_t result[256];
    uint32_t mark = length;
    move_bytes(result, pattern.first, pattern.first_length);
    if (pattern.rest)
        move_bytes(result + pattern.first_length, pattern.rest, length - pattern.first_length);
    for (uint32_t i = 0; i < length; i++) {
        uint8_t byte = result[i];
        if (byte == DIGIT_SELECTOR || byte == SIGNIFICANCE_STARTER) {
            result[i] = edit_digit(cpu, &editor, byte);
            mark = editor.marks ? i : mark;
            continue;
        }
        if (byte == FIELD_SEPARATOR) {
            editor.significant = false;
            editor.nonzero = false;
        }
        result[i] = editor.significant ? byte : editor.fill;
    }
    move_bytes(pattern.first, result, pattern.first_length);
    if (pattern.rest)
        move_bytes(pattern.rest, result + pattern.first_length, length - pattern.first_length);
    if (marking && mark < length) {
        insert_address(cpu, 1, address + mark);
        note_register(cpu, 1);
    }
    cpu->psw.condition = !editor.nonzero ? 0 : editor.significant ? 1 : 2;
}

void s370_edit(struct s370_cpu *cpu, uint64_t text)
{
    edit(cpu, text, false);
}

void s370_edit_and_mark(struct s370_cpu *cpu, uint64_t text)
{
    edit(cpu, text, true);
}
