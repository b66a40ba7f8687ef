/* Talking to the operator: SET and KEY at the display station, and DEBUG. */
#include "emu/s36/calls.h"
#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

/* Puts as much of the value as fits at the left of `line`, and returns the rest of the line. A
 * number gets its point and sign. */
static struct rpg_place show(struct rpg_code *code, struct rpg_place line,
                             const struct rpg_operand *value)
{
    struct rpg_place place = rpg_locate_all(code, value, RPG_XR1);

    if (value->type.numeric && value->kind != RPG_WHOLE_ARRAY) {
        struct rpg_edit edit;

        rpg_edit_code(&edit, 'L', 0, value->type.length, value->type.decimals,
                      code->program->punctuation);
        place = rpg_edit_number(code, place, &edit);
    }
    unsigned length = rpg_min(line.length, place.length);
    rpg_copy_bytes(code, rpg_left(line, length), place);
    return rpg_right(line, line.length - length);
}

static struct rpg_place show_text(struct rpg_code *code, struct rpg_place line, const char *text)
{
    struct rpg_operand literal = rpg_text_literal(text);

    return show(code, line, &literal);
}

static void read_number(struct rpg_code *code, unsigned decimals)
{
    rpg_point(code, RPG_XR2, rpg_input_area(code->program->keyboard));
    rpg_emit(code, "MVI @COUNT,%u", decimals);
    rpg_call(code, RPG_KEYED_NUMBER);
    rpg_halt(code, IF_NOT_EQUAL, "WHAT WAS KEYED IS NOT A NUMBER");
}

static void take_entry(struct rpg_code *code, const struct rpg_calculation *line)
{
    struct rpg_type type = line->result.type;

    if (type.numeric)
        read_number(code, type.decimals);

    struct rpg_place result = rpg_locate(code, &line->result, RPG_XR1, 0);
    if (type.numeric) {
        rpg_copy_number(code, result, rpg_number_area());
    } else {
        if (result.length > RPG_KEYED_BYTES)
            rpg_clear(code, result, false);
        rpg_copy_bytes(code, rpg_left(result, rpg_min(result.length, RPG_KEYED_BYTES)),
                       rpg_input_area(code->program->keyboard));
    }
    rpg_set_signs(code, result, type.numeric, line->resulting);
}

/* A command key is typed as its number. */
static void take_command_key(struct rpg_code *code, const struct rpg_calculation *line)
{
    read_number(code, 0);
    rpg_switch_all(code, line->resulting, false);
    for (unsigned outcome = 0; outcome < RPG_OUTCOMES; outcome++) {
        rpg_indicator key = line->resulting[outcome];

        if (!key)
            continue;
        rpg_two(code, "CLC", rpg_number_area(),
                rpg_constant(code, RPG_DIGITS_MAX, "C'%015d'", key - RPG_KA + 1));
        rpg_switch_on_if(code, IF_EQUAL, key);
    }
}

void rpg_key(struct rpg_code *code, const struct rpg_calculation *line,
             struct rpg_label *last_record)
{
    const struct rpg_file *keyboard = code->program->keyboard;
    bool keys = line->operation->code == RPG_KEY;

    if (line->factor1.kind != RPG_ABSENT) {
        rpg_fill(code, rpg_output_area(keyboard), EBCDIC_BLANK);
        show(code, rpg_output_area(keyboard), &line->factor1);
        rpg_put(code, keyboard, RPG_WRITE);
    }
    if (!keys && !rpg_any(line->resulting))
        return;
    rpg_get(code, keyboard, S36_GET_NEXT);
    rpg_jump(code, IF_NOT_EQUAL, last_record);
    if (keys)
        take_entry(code, line);
    else
        take_command_key(code, line);
}

void rpg_debug(struct rpg_code *code, const struct rpg_calculation *line)
{
    struct rpg_place area = rpg_output_area(line->file);
    struct rpg_operand number = rpg_whole_number(line->card.line);
    struct rpg_label *done = rpg_new_label(code);

    if (!code->program->debug)
        return;
    rpg_unless(code, line->file->external, done);
    number.type.numeric = false;
    rpg_fill(code, area, EBCDIC_BLANK);
    struct rpg_place rest = show_text(code, area, "DEBUG = ");
    rest = show(code, rest, line->factor1.kind == RPG_ABSENT ? &number : &line->factor1);
    rest = show_text(code, rest, " INDICATORS ON = ");
    if (rest.length >= 2) {
        rpg_point(code, RPG_XR1, rest);
        rpg_emit(code, "LA @NAMES,XR2");
        rpg_two(code, "MVC", rpg_pointer(1), rpg_address(code, rpg_right(rest, 2)));
        rpg_call(code, RPG_LIST_ON);
    }
    rpg_write_line(code, line->file);
    if (line->result.kind != RPG_ABSENT) {
        rpg_fill(code, area, EBCDIC_BLANK);
        show(code, show_text(code, area, "FIELD VALUE = "), &line->result);
        rpg_write_line(code, line->file);
    }
    rpg_set_label(code, done);
}

void rpg_emit_indicator_names(struct rpg_code *code)
{
    if (!(code->routines >> RPG_LIST_ON & 1))
        return;
    rpg_emit_named(code, "@NAMES", "EQU *");
    for (unsigned indicator = 1; indicator < RPG_INDICATORS; indicator++)
        if (rpg_includes(&code->program->set, indicator) || indicator == RPG_LR ||
            indicator == RPG_MR || rpg_is_external(indicator))
            rpg_emit(code, "DC X'%02X%02X',C'%s'", rpg_indicator_mask(indicator), indicator / 8,
                     rpg_indicator_name(indicator).text);
    rpg_emit(code, "DC X'00'");
}
