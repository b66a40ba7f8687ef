/* Decoding and disassembly, from operators.def. */
#include "emu/b6700/operators.h"

#include <stdio.h>

static const struct {
    char name[5];
    uint8_t form;
} operators[OPERATOR_CODES] = {
#define OPERATOR(name, code, form, routine) [code] = {#name, FORM_##form},
#define EDIT(name, code, has_count, characters)
#include "emu/b6700/operators.def"
#undef OPERATOR
#undef EDIT
};

struct edit_operator b6700_edit_operator(unsigned code)
{
    static const struct edit_operator edit_operators[256] = {
#define OPERATOR(name, code, form, routine)
#define EDIT(name, code, has_count, characters) [code] = {#name, has_count, characters},
#include "emu/b6700/operators.def"
#undef OPERATOR
#undef EDIT
        [OP_HALT] = {"HALT", false, 0},
        [OP_NOOP] = {"NOOP", false, 0},
    };
    return edit_operators[code & 0xFF];
}

static bool is_single_edit(unsigned code)
{
    return code == OP_EXSD || code == OP_EXSU || code == OP_EXPU;
}

static bool is_code(const b6700_word *code, uint32_t words, uint32_t place)
{
    return place / WORD_BYTES < words && tag_of(code[place / WORD_BYTES]) == TAG_CONTROL;
}

bool b6700_decode(const b6700_word *code, uint32_t words, uint32_t place,
                  struct instruction *instruction)
{
    static const uint8_t following[] = {0, 1, 2, 3, 1, 2, 2, 0};

    if (!is_code(code, words, place))
        return false;
    unsigned first = syllable_at(code, place++);
    *instruction = (struct instruction){.code = first < OP_ADD ? first & OP_NAMC : first};
    if (first == VARIANT_PREFIX) {
        if (!is_code(code, words, place))
            return false;
        unsigned second = syllable_at(code, place++);
        bool is_shared = second == OP_HALT || second >= OP_NOOP;
        instruction->code = is_shared ? second : VARIANT | second;
    }

    enum operator_form form = operators[instruction->code].form;
    unsigned count = is_single_edit(first) ? 1 : following[form];
    for (unsigned i = 0; i < count; i++) {
        if (!is_code(code, words, place))
            return false;
        instruction->syllables[i] = syllable_at(code, place++);
        instruction->value = instruction->value << 8 | instruction->syllables[i];
        if (!i && is_single_edit(first))
            count += b6700_edit_operator(instruction->syllables[0]).characters;
    }
    if (form == FORM_COUPLE) {
        instruction->value |= (first & (OP_NAMC - 1)) << 8;
    } else if (form == FORM_BRANCH) {
        instruction->value = control_place(instruction->value << field_shift(CONTROL_WORD));
    } else if (form == FORM_WORD) {
        place = (place + WORD_BYTES - 1) / WORD_BYTES * WORD_BYTES;
        if (!is_code(code, words, place))
            return false;
        instruction->value = code[place / WORD_BYTES] & WORD_MASK;
        place += WORD_BYTES;
    }
    instruction->next = place;
    return true;
}

void b6700_disassemble(const struct instruction *instruction, unsigned level,
                       char text[DISASSEMBLY_SIZE])
{
    const char *name = operators[instruction->code].name;
    enum operator_form form = operators[instruction->code].form;
    struct couple couple = couple_decode((unsigned)instruction->value, level);
    unsigned value = (unsigned)instruction->value;
    size_t used = (size_t)snprintf(text, DISASSEMBLY_SIZE, "%s", *name ? name : "????");
    char *rest = text + used;
    size_t room = DISASSEMBLY_SIZE - used;

    if (is_single_edit(instruction->code)) {
        const char *edit = b6700_edit_operator(instruction->syllables[0]).name;
        snprintf(rest, room, " %s", edit ? edit : "????");
    } else if (form == FORM_COUPLE) {
        snprintf(rest, room, " (%u,%u)", couple.level, couple.offset);
    } else if (form == FORM_BRANCH) {
        snprintf(rest, room, " %04X:%u", value / WORD_BYTES, value % WORD_BYTES);
    } else if (form == FORM_WORD) {
        snprintf(rest, room, " %012lX", (unsigned long)instruction->value);
    } else if (form == FORM_LONG_LITERAL) {
        snprintf(rest, room, " %u", value);
    } else {
        for (unsigned i = 0; i < form; i++)
            used += (size_t)snprintf(text + used, DISASSEMBLY_SIZE - used, "%c%u", i ? ':' : ' ',
                                     instruction->syllables[i]);
    }
}
