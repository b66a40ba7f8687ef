/* Operations on bytes: comparing, moving, zones and bits. */
#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

#define ZONE 0xF0
#define ZONE_A_TO_I 0xC0
#define ZONE_J_TO_R 0xD0
#define COMPARE_MAX 256

static struct rpg_place repeated(struct rpg_code *code, uint8_t byte, unsigned length)
{
    return rpg_constant(code, length, byte == EBCDIC_BLANK ? "CL%u' '" : "DL%u'0'", length);
}

/* A figurative constant is as long as the other operand. */
static struct rpg_place locate_text(struct rpg_code *code, const struct rpg_operand *operand,
                                    enum rpg_register base, unsigned other_length)
{
    if (operand->kind == RPG_FIGURATIVE)
        return repeated(code, operand->bytes[0], rpg_min(other_length, COMPARE_MAX));
    return rpg_locate(code, operand, base, base);
}

void rpg_translate(struct rpg_code *code, struct rpg_place place, struct rpg_place table)
{
    rpg_point(code, RPG_XR1, place);
    rpg_point(code, RPG_XR2, table);
    rpg_two(code, "MVC", rpg_ending("@T", 2), rpg_halfword(code, place.length));
    rpg_call(code, RPG_TRANSLATE);
}

static void compare_collated(struct rpg_code *code, struct rpg_place first, struct rpg_place second)
{
    unsigned length = rpg_min(rpg_max(first.length, second.length), COMPARE_MAX);
    struct rpg_place both = rpg_starting(rpg_symbol("@COLLATE"), 2 * length);

    rpg_fill(code, both, EBCDIC_BLANK);
    rpg_copy_bytes(code, rpg_left(both, rpg_min(first.length, length)), first);
    rpg_copy_bytes(code, rpg_slice(both, length, rpg_min(second.length, length)), second);
    rpg_translate(code, both, rpg_starting(rpg_symbol("@ALTSEQ"), RPG_CODES));
    rpg_two(code, "CLC", rpg_left(both, length), rpg_right(both, length));
}

/* The shorter is taken to be padded with blanks. */
static void compare_text(struct rpg_code *code, struct rpg_place first, struct rpg_place second)
{
    struct rpg_label *done = rpg_new_label(code);
    unsigned shorter = rpg_min(first.length, second.length);
    unsigned longer = rpg_max(first.length, second.length);

    for (unsigned from = 0, count; from < longer; from += count) {
        count = rpg_min((from < shorter ? shorter : longer) - from, COMPARE_MAX);
        if (from > 0)
            rpg_jump(code, IF_NOT_EQUAL, done);
        rpg_two(code, "CLC",
                from < first.length ? rpg_slice(first, from, count)
                                    : repeated(code, EBCDIC_BLANK, count),
                from < second.length ? rpg_slice(second, from, count)
                                     : repeated(code, EBCDIC_BLANK, count));
    }
    rpg_set_label(code, done);
}

void rpg_compare(struct rpg_code *code, const struct rpg_operand *first,
                 const struct rpg_operand *second, bool collated)
{
    if (first->type.numeric && second->type.numeric) {
        rpg_compare_numbers(code, first, second);
        return;
    }
    struct rpg_place left = locate_text(code, first, RPG_XR1, second->type.length);
    struct rpg_place right = locate_text(code, second, RPG_XR2, first->type.length);
    if (collated && code->program->collating)
        compare_collated(code, left, right);
    else
        compare_text(code, left, right);
}

/* Characters become a number by their digits, and the zone of the last. */
static void move_into(struct rpg_code *code, struct rpg_place to, struct rpg_place from,
                      bool make_number)
{
    if (make_number)
        rpg_two(code, "ZAZ", to, from);
    else
        rpg_copy_bytes(code, to, from);
}

void rpg_move(struct rpg_code *code, const struct rpg_calculation *line)
{
    bool numeric = line->result.type.numeric;
    bool make_number = numeric && !line->factor2.type.numeric;

    if (line->factor2.kind == RPG_FIGURATIVE) {
        rpg_fill(code, rpg_locate(code, &line->result, RPG_XR1, 3),
                 numeric ? RPG_PLUS : line->factor2.bytes[0]);
        return;
    }
    struct rpg_place from = rpg_locate(code, &line->factor2, RPG_XR2, 2);
    struct rpg_place to = rpg_locate(code, &line->result, RPG_XR1, 3);
    unsigned length = rpg_min(from.length, to.length);
    if (line->operation->code == RPG_MOVE) {
        move_into(code, rpg_right(to, length), rpg_right(from, length), make_number);
        return;
    }

    /* MOVEL gives a number the sign of factor 2, unless that does not reach its last digit. */
    move_into(code, rpg_left(to, length), rpg_left(from, length), make_number);
    if (!numeric || from.length == to.length)
        return;
    rpg_immediate(code, "SBN", rpg_left(to, length), RPG_PLUS);
    if (from.length > to.length) {
        rpg_two(code, "MZZ", to, from);
        rpg_two(code, "ZAZ", to, to);
    }
}

void rpg_test_zone(struct rpg_code *code, struct rpg_place byte, uint8_t model)
{
    const uint8_t ampersand = ebcdic_from_latin1['&'];
    const uint8_t minus = ebcdic_from_latin1['-'];
    struct rpg_label *done = rpg_new_label(code);
    unsigned zone = model == ampersand      ? ZONE_A_TO_I
                    : model == minus        ? ZONE_J_TO_R
                    : model == EBCDIC_BLANK ? RPG_PLUS
                                            : model & ZONE;
    unsigned honorary = zone == ZONE_A_TO_I   ? ampersand
                        : zone == ZONE_J_TO_R ? minus
                        : zone == RPG_PLUS    ? EBCDIC_BLANK
                                              : 0;

    if (honorary) {
        rpg_immediate(code, "CLI", byte, honorary);
        rpg_jump(code, IF_EQUAL, done);
    }
    rpg_immediate(code, "TBN", byte, zone);
    rpg_immediate(code, "TBF", byte, ZONE & ~zone);
    rpg_set_label(code, done);
}

/* After a test: if it held, sets the indicator and goes to `done`. */
static void conclude_if_true(struct rpg_code *code, rpg_indicator indicator, struct rpg_label *done)
{
    struct rpg_label *other = rpg_new_label(code);

    rpg_jump(code, IF_FALSE, other);
    rpg_switch(code, indicator, true);
    rpg_jump(code, ALWAYS, done);
    rpg_set_label(code, other);
}

static void test_zones(struct rpg_code *code, const struct rpg_calculation *line)
{
    struct rpg_place byte = rpg_left(rpg_locate(code, &line->result, RPG_XR1, 3), 1);
    struct rpg_label *done = rpg_new_label(code);

    rpg_switch_all(code, line->resulting, false);
    rpg_test_zone(code, byte, ZONE_A_TO_I);
    conclude_if_true(code, line->resulting[RPG_HIGH], done);
    rpg_test_zone(code, byte, ZONE_J_TO_R);
    conclude_if_true(code, line->resulting[RPG_LOW], done);
    rpg_switch(code, line->resulting[RPG_EQUAL], true);
    rpg_set_label(code, done);
}

void rpg_move_zone(struct rpg_code *code, const struct rpg_calculation *line)
{
    const char *name = line->operation->name;

    if (line->operation->code == RPG_TESTZ) {
        test_zones(code, line);
        return;
    }
    /* MxyZO moves from the High or Low end x to the end y. */
    struct rpg_place from = rpg_locate(code, &line->factor2, RPG_XR2, 2);
    struct rpg_place to = rpg_locate(code, &line->result, RPG_XR1, 3);
    rpg_two(code, "MZZ", name[2] == 'H' ? rpg_left(to, 1) : to,
            name[1] == 'H' ? rpg_left(from, 1) : from);
}

/* A mask is part of an instruction: one that is in a field is stored into the next instruction. */
static void with_mask(struct rpg_code *code, const char *operation,
                      const struct rpg_calculation *line, struct rpg_place mask,
                      struct rpg_place byte)
{
    if (line->factor2.field) {
        struct rpg_label *instruction = rpg_new_label(code);

        rpg_emit(code, "MVC @L%u+1(1),%s", instruction->number, rpg_bare(mask).text);
        rpg_set_label(code, instruction);
    }
    rpg_immediate(code, operation, byte, line->factor2.bytes[0]);
}

void rpg_bits(struct rpg_code *code, const struct rpg_calculation *line)
{
    struct rpg_place mask = rpg_locate(code, &line->factor2, RPG_XR2, 2);
    struct rpg_place byte = rpg_locate(code, &line->result, RPG_XR1, 3);

    if (line->operation->code != RPG_TESTB) {
        with_mask(code, line->operation->code == RPG_BITON ? "SBN" : "SBF", line, mask, byte);
        return;
    }
    /* The indicators mean all off, mixed, all on. */
    struct rpg_label *done = rpg_new_label(code);
    rpg_switch_all(code, line->resulting, false);
    with_mask(code, "TBF", line, mask, byte);
    conclude_if_true(code, line->resulting[RPG_HIGH], done);
    with_mask(code, "TBN", line, mask, byte);
    conclude_if_true(code, line->resulting[RPG_EQUAL], done);
    rpg_switch(code, line->resulting[RPG_LOW], true);
    rpg_set_label(code, done);
}
