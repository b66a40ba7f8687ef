/* Indicators are the bits of @IND. TBN and TBF only ever set the PSR's test-false bit, so a run of
 * them is an AND, and one jump both decides and clears it. */
#include "lang/rpg/code/code.h"

/* One instruction for each byte of the set, with the indicators' names as its remark. */
static void apply(struct rpg_code *code, const char *operation, const struct rpg_indicator_set *set)
{
    for (unsigned byte = 0; byte < RPG_INDICATOR_BYTES; byte++) {
        char names[8 * 3 + 1];
        unsigned length = 0;

        if (!set->bytes[byte])
            continue;
        for (unsigned indicator = 8 * byte; indicator < 8 * byte + 8; indicator++)
            if (rpg_includes(set, indicator))
                length += snprintf(names + length, sizeof names - length, " %s",
                                   rpg_indicator_name(indicator).text);
        rpg_emit(code, "%s @IND+%u,X'%02X' %s", operation, byte, set->bytes[byte], names);
    }
}

void rpg_switch_set(struct rpg_code *code, const struct rpg_indicator_set *set, bool on)
{
    bool halts = false;

    apply(code, on ? "SBN" : "SBF", set);
    if (!on)
        return;
    for (unsigned halt = RPG_H1; halt <= RPG_H9; halt++)
        halts |= rpg_includes(set, halt);
    if (halts)
        rpg_two(code, "MVC", rpg_ending("@HALTED", 2), rpg_halfword(code, code->line));
    for (const struct rpg_file *file = code->program->files.first; file; file = file->next)
        if (file->overflow && rpg_includes(set, file->overflow))
            rpg_immediate(code, "MVI", rpg_file_byte(file, RPG_OVERFLOWED), 0);
}

void rpg_switch_range(struct rpg_code *code, rpg_indicator first, rpg_indicator last, bool on)
{
    struct rpg_indicator_set set = {0};

    for (unsigned indicator = first; indicator <= last; indicator++)
        rpg_include(&set, indicator);
    rpg_switch_set(code, &set, on);
}

void rpg_switch(struct rpg_code *code, rpg_indicator indicator, bool on)
{
    rpg_switch_range(code, indicator, indicator, on);
}

void rpg_switch_all(struct rpg_code *code, const rpg_indicator indicators[RPG_OUTCOMES], bool on)
{
    struct rpg_indicator_set set = {0};

    for (unsigned outcome = 0; outcome < RPG_OUTCOMES; outcome++)
        rpg_include(&set, indicators[outcome]);
    rpg_switch_set(code, &set, on);
}

void rpg_switch_on_if(struct rpg_code *code, enum rpg_jump_condition condition,
                      rpg_indicator indicator)
{
    if (!indicator)
        return;
    struct rpg_label *skip = rpg_new_label(code);
    rpg_jump(code, condition ^ 1, skip);
    rpg_switch(code, indicator, true);
    rpg_set_label(code, skip);
}

void rpg_set_outcome(struct rpg_code *code, const rpg_indicator indicators[RPG_OUTCOMES])
{
    rpg_switch_all(code, indicators, false);
    rpg_switch_on_if(code, IF_HIGH, indicators[RPG_HIGH]);
    rpg_switch_on_if(code, IF_LOW, indicators[RPG_LOW]);
    rpg_switch_on_if(code, IF_EQUAL, indicators[RPG_EQUAL]);
}

void rpg_set_signs(struct rpg_code *code, struct rpg_place place, bool numeric,
                   const rpg_indicator indicators[RPG_OUTCOMES])
{
    if (!rpg_any(indicators))
        return;
    place.length = rpg_min(place.length, RPG_TEXT_MAX);
    if (numeric)
        rpg_two(code, "ZAZ", place, place);
    else
        rpg_two(code, "CLC", place, rpg_constant(code, place.length, "CL%u' '", place.length));
    rpg_set_outcome(code, indicators);
}

void rpg_test(struct rpg_code *code, rpg_indicator indicator)
{
    rpg_test_terms(code, &(struct rpg_term){.indicator = indicator});
}

void rpg_test_terms(struct rpg_code *code, const struct rpg_term *terms)
{
    struct rpg_indicator_set on = {0};
    struct rpg_indicator_set off = {0};

    for (; terms; terms = terms->next)
        rpg_include(terms->negated ? &off : &on, terms->indicator);
    apply(code, "TBN", &on);
    apply(code, "TBF", &off);
}

void rpg_unless_terms(struct rpg_code *code, const struct rpg_term *terms, struct rpg_label *skip)
{
    if (!terms)
        return;
    rpg_test_terms(code, terms);
    rpg_jump(code, IF_FALSE, skip);
}

void rpg_unless(struct rpg_code *code, rpg_indicator indicator, struct rpg_label *skip)
{
    if (indicator)
        rpg_unless_terms(code, &(struct rpg_term){.indicator = indicator}, skip);
}

void rpg_unless_byte(struct rpg_code *code, struct rpg_place byte, unsigned value,
                     struct rpg_label *skip)
{
    rpg_immediate(code, "CLI", byte, value);
    rpg_jump(code, IF_NOT_EQUAL, skip);
}
