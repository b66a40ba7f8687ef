/* The C form, first reading: conditions, the operation, the fields and labels that lines define,
 * and how lines group. checks.c then reads the factors. */
#include <stdlib.h>
#include <string.h>

#include "lang/rpg/forms/forms.h"

#define LEVEL COLUMNS(7, 8)
#define LENGTH COLUMNS(49, 51)

static struct rpg_calculation *begin(struct rpg_reader *reader, const struct rpg_card *card)
{
    struct rpg_calculation *line = rpg_allocate(card->program, sizeof *line);

    if (reader->unfinished)
        rpg_error(&reader->unfinished->card, RPG_OPERATION, "the operation is missing");
    if (!rpg_blank(card, LEVEL) && !rpg_says(card, LEVEL, "SR")) {
        line->level = rpg_indicator_named(rpg_entry(card, LEVEL).text);
        if (line->level < RPG_L0 || line->level > RPG_LR) {
            rpg_error(card, LEVEL, "the control level is L0-L9, LR, SR, AN, OR or blank");
            line->level = RPG_NO_INDICATOR;
        }
        rpg_include(&card->program->tested, line->level);
    }
    return line;
}

static struct rpg_calculation *read_conditions(struct rpg_reader *reader,
                                               const struct rpg_card *card)
{
    bool and_line = rpg_says(card, LEVEL, "AN");
    bool continues = and_line || rpg_says(card, LEVEL, "OR");
    struct rpg_calculation *line = continues ? reader->unfinished : begin(reader, card);

    if (!line) {
        rpg_error(card, LEVEL, "AN and OR follow a line that has indicators and no operation");
        return NULL;
    }
    if (!and_line) {
        struct rpg_condition *condition = rpg_allocate(card->program, sizeof *condition);

        RPG_APPEND(line->conditions, condition);
    }
    rpg_read_terms(card, 9, &line->conditions.last->terms);
    line->card = *card;
    return line;
}

/* Detail calculations come first, then total calculations, then subroutines. */
static void place(struct rpg_reader *reader, struct rpg_calculation *line)
{
    enum rpg_opcode code = line->operation->code;
    bool declares = line->operation->flags & RPG_UNCONDITIONAL || code == RPG_END;

    if (code == RPG_BEGSR) {
        if (reader->subroutine)
            rpg_error(&reader->subroutine->card, RPG_OPERATION, "this BEGSR has no ENDSR");
        reader->subroutine = line;
        reader->subroutines_seen = true;
    } else if (!reader->subroutine && code == RPG_ENDSR) {
        rpg_error(&line->card, RPG_OPERATION, "this ENDSR has no BEGSR");
    } else if (!reader->subroutine && reader->subroutines_seen) {
        rpg_error(&line->card, LEVEL, "only another subroutine can follow a subroutine");
    } else if (!reader->subroutine && reader->totals_seen && !line->level && !declares) {
        rpg_error(&line->card, LEVEL, "detail calculations come before total calculations");
    }
    line->subroutine = reader->subroutine;
    reader->totals_seen |= line->level && !line->subroutine;
    line->total = reader->totals_seen;
    if (code == RPG_ENDSR)
        reader->subroutine = NULL;
}

static void define_label(struct rpg_calculation *line)
{
    const struct rpg_card *card = &line->card;
    const char *name = rpg_name(card, RPG_FACTOR1, RPG_NAME_MAX, "factor 1");
    const struct rpg_calculation *other = name ? rpg_find(card->program, RPG_LABEL_NAMES, name) : 0;

    if (other)
        rpg_error(card, RPG_FACTOR1, "line %u already has the label %s", other->card.line, name);
    else if (name)
        rpg_enter(card->program, RPG_LABEL_NAMES, name, line);
}

static void define_result(const struct rpg_card *card)
{
    unsigned length = rpg_number(card, LENGTH, RPG_TEXT_MAX, "the field length");

    if (rpg_blank(card, LENGTH) && rpg_raw(card, 52) != ' ')
        rpg_error(card, LENGTH, "the length is missing before the number of decimals");
    if (length && !strchr(rpg_entry(card, RPG_RESULT).text, ','))
        rpg_define(card, RPG_RESULT, rpg_read_type(card, LENGTH, length, 52));
}

void rpg_read_calculation(struct rpg_reader *reader, const struct rpg_card *card)
{
    struct rpg_calculation *line = read_conditions(reader, card);
    struct rpg_entry name = rpg_entry(card, RPG_OPERATION);

    reader->unfinished = NULL;
    if (!line || (rpg_blank(card, COLUMNS(9, 59)) && !line->conditions.first->terms))
        return;
    if (rpg_blank(card, COLUMNS(18, 59))) {
        reader->unfinished = line;
        return;
    }
    line->operation = rpg_operation_named(name.text, &line->relation);
    if (!line->operation || line->operation->code != RPG_DEFN)
        define_result(card);
    if (!line->operation) {
        if (name.text[0])
            rpg_error(card, RPG_OPERATION, "%s is not an operation", name.text);
        else
            rpg_error(card, RPG_OPERATION, "the operation is missing");
        return;
    }
    place(reader, line);
    if (line->operation->entries[0] == 'S' ||
        (line->operation->entries[0] == 's' && !rpg_blank(card, RPG_FACTOR1)))
        define_label(line);
    line->half_adjust = rpg_choice(card, 53, "H", "half adjust") == 'H';
    for (unsigned outcome = 0; outcome < RPG_OUTCOMES; outcome++)
        line->resulting[outcome] = rpg_set_indicator(card, 54 + 2 * outcome);
    RPG_APPEND(card->program->calculations, line);
}

/* *LIKE DEFN model name [+n | -n] */
static void define_like(const struct rpg_card *card)
{
    struct rpg_operand model = rpg_read_operand(card, RPG_FACTOR2);
    struct rpg_entry change = rpg_entry(card, LENGTH);
    char *end;

    if (change.text[0] && change.text[1] == ' ')
        change.text[1] = '0';
    long length = (long)model.type.length + strtol(change.text, &end, 10);
    if (!rpg_says(card, RPG_FACTOR1, "*LIKE"))
        rpg_error(card, RPG_FACTOR1, "factor 1 of DEFN is *LIKE");
    else if (!model.field)
        rpg_error(card, RPG_FACTOR2, "factor 2 of DEFN is a field");
    else if (*end || length < (long)rpg_max(1, model.type.decimals) ||
             length > (model.type.numeric ? RPG_DIGITS_MAX : RPG_TEXT_MAX))
        rpg_error(card, LENGTH, "no field can have its length changed by %s", change.text);
    else
        rpg_define(card, RPG_RESULT,
                   (struct rpg_type){model.type.numeric, length, model.type.decimals});
}

struct groups {
    struct rpg_calculation *open[RPG_NESTING_MAX];
    unsigned depth;
};

static void abandon(struct groups *groups)
{
    for (; groups->depth > 0; groups->depth--)
        rpg_error(&groups->open[groups->depth - 1]->card, RPG_OPERATION, "this group has no END");
}

/* False if the nesting is too deep to go on. */
static bool group(struct groups *groups, struct rpg_calculation *line)
{
    enum rpg_opcode code = line->operation->code;
    struct rpg_calculation *top = groups->depth ? groups->open[groups->depth - 1] : NULL;
    bool in_cases = top && top->operation->code == RPG_CAS;

    if (in_cases && code != RPG_CAS && code != RPG_END)
        rpg_error(&line->card, RPG_OPERATION, "only CAS or END can follow CAS");
    if (code == RPG_END && top) {
        line->partner = groups->open[--groups->depth];
    } else if (code == RPG_END) {
        rpg_error(&line->card, RPG_OPERATION, "this END closes no IF, DO or CAS");
    } else if (code == RPG_ELSE && top && top->operation->code == RPG_IF && !top->has_else) {
        line->partner = top;
        top->has_else = true;
    } else if (code == RPG_ELSE) {
        rpg_error(&line->card, RPG_OPERATION, "this ELSE belongs to no IF");
    } else if (code == RPG_IF || code == RPG_DO || code == RPG_DOW || code == RPG_DOU ||
               (code == RPG_CAS && !in_cases)) {
        if (groups->depth == RPG_NESTING_MAX) {
            rpg_error(&line->card, RPG_OPERATION, "groups nest up to %d deep", RPG_NESTING_MAX);
            return false;
        }
        groups->open[groups->depth++] = line;
    }
    return true;
}

void rpg_check_structure(struct rpg_program *program, const struct rpg_reader *reader)
{
    struct groups groups = {0};
    const struct rpg_calculation *previous = NULL;

    if (reader->unfinished)
        rpg_error(&reader->unfinished->card, RPG_OPERATION, "the operation is missing");
    if (reader->subroutine)
        rpg_error(&reader->subroutine->card, RPG_OPERATION, "this BEGSR has no ENDSR");
    for (struct rpg_calculation *line = program->calculations.first; line; line = line->next) {
        if (previous &&
            (line->subroutine != previous->subroutine || line->total != previous->total))
            abandon(&groups);
        if (line->operation->code == RPG_DEFN)
            define_like(&line->card);
        if (!group(&groups, line))
            return;
        previous = line;
    }
    abandon(&groups);
}
