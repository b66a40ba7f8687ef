/* The C form, second reading: the factors and the result, against the table of operations and
 * each operation's own rules. */
#include <ctype.h>
#include <string.h>

#include "lang/rpg/forms/forms.h"

static const char *const entry_names[] = {"factor 1", "factor 2", "the result field"};

static void read_label(struct rpg_calculation *line, struct rpg_columns columns)
{
    const struct rpg_card *card = &line->card;
    struct rpg_entry name = rpg_entry(card, columns);
    struct rpg_calculation *target = rpg_find(card->program, RPG_LABEL_NAMES, name.text);
    bool calls = line->operation->code != RPG_GOTO;

    if (!target || calls != (target->operation->code == RPG_BEGSR))
        rpg_error(card, columns, "no %s has the label %s", calls ? "BEGSR" : "TAG", name.text);
    else if (calls && target == line->subroutine)
        rpg_error(card, columns, "a subroutine cannot call itself");
    else if (!calls && target->subroutine && target->subroutine != line->subroutine)
        rpg_error(card, columns, "GOTO cannot enter a subroutine from outside it");
    line->partner = target;
}

static void check_value(const struct rpg_calculation *line, struct rpg_columns columns, char rule,
                        const struct rpg_operand *operand)
{
    const struct rpg_card *card = &line->card;
    const char *operation = line->operation->name;
    struct rpg_entry entry = rpg_entry(card, columns);
    bool whole = operand->kind == RPG_WHOLE_ARRAY;

    if (rule == 'N' && !operand->type.numeric)
        rpg_error(card, columns, "%s needs a number, and %s is alphameric", operation, entry.text);
    else if (rule == 'A' && operand->type.numeric)
        rpg_error(card, columns, "%s needs characters, and %s is numeric", operation, entry.text);
    else if (rule == 'W' && !whole)
        rpg_error(card, columns, "%s needs a whole array", operation);
    else if (whole && rule != 'W' && rule != 'M' && !(line->operation->flags & RPG_ELEMENTWISE))
        rpg_error(card, columns, "%s needs an index after the array %s", operation, entry.text);
}

static void read_entry(struct rpg_calculation *line, unsigned which, struct rpg_columns columns,
                       struct rpg_operand *operand)
{
    const struct rpg_card *card = &line->card;
    char rule = line->operation->entries[which];

    if (rpg_blank(card, columns)) {
        if (isupper((uint8_t)rule))
            rpg_error(card, columns, "%s needs %s", line->operation->name, entry_names[which]);
        return;
    }
    rule = toupper((uint8_t)rule);
    if (rule == '-') {
        rpg_error(card, columns, "%s must be blank for %s", entry_names[which],
                  line->operation->name);
    } else if (rule == 'L') {
        read_label(line, columns);
    } else if (rule == 'F') {
        line->file = rpg_file_named(card, columns);
    } else if (rule == 'S') {
        line->name = rpg_name(card, columns, RPG_NAME_MAX, entry_names[which]);
    } else if (rule != '?') {
        *operand = rpg_read_operand(card, columns);
        if (operand->kind != RPG_ABSENT)
            check_value(line, columns, rule, operand);
    }
}

static bool is_conditioned(const struct rpg_calculation *line)
{
    return line->conditions.first->terms || line->conditions.first->next;
}

static void check_indicators(struct rpg_calculation *line)
{
    const struct rpg_operation *operation = line->operation;

    for (unsigned outcome = 0; outcome < RPG_OUTCOMES; outcome++) {
        if (!line->resulting[outcome] || strchr(operation->indicators, "HLE"[outcome]))
            continue;
        /* Where other columns would do, it has been put in the wrong ones. */
        (operation->indicators[0] ? rpg_error : rpg_warning)(
            &line->card, COLUMNS(54 + 2 * outcome, 55 + 2 * outcome),
            "%s sets no indicator in these columns", operation->name);
        line->resulting[outcome] = RPG_NO_INDICATOR;
    }
    if (operation->flags & RPG_NEEDS_INDICATOR && rpg_blank(&line->card, RPG_RESULTING))
        rpg_error(&line->card, RPG_RESULTING, "%s needs an indicator here", operation->name);
    if (operation->flags & RPG_UNCONDITIONAL && is_conditioned(line))
        rpg_warning(&line->card, COLUMNS(9, 17), "indicators have no effect on %s",
                    operation->name);
}

static void check_comparable(const struct rpg_calculation *line)
{
    const struct rpg_operand *first = &line->factor1;
    const struct rpg_operand *second = &line->factor2;

    if ((first->kind == RPG_ABSENT) != (second->kind == RPG_ABSENT) ||
        (first->kind == RPG_ABSENT && rpg_any(line->resulting)))
        rpg_error(&line->card, COLUMNS(18, 42), "a comparison needs both factors");
    else if (first->type.numeric != second->type.numeric &&
             !(first->kind == RPG_FIGURATIVE && first->type.numeric) &&
             !(second->kind == RPG_FIGURATIVE && second->type.numeric))
        rpg_error(&line->card, COLUMNS(18, 42), "a number cannot be compared with characters");
}

static void check_lookup(const struct rpg_calculation *line)
{
    const struct rpg_card *card = &line->card;
    const struct rpg_field *searched = line->factor2.field;
    const struct rpg_field *related = line->result.field;

    if (!searched || searched->shape == RPG_SCALAR) {
        rpg_error(card, RPG_FACTOR2, "LOKUP searches a table or an array");
        return;
    }
    check_comparable(line);
    if (line->result.kind != RPG_ABSENT &&
        (searched->shape != RPG_TABLE || !related || related->shape != RPG_TABLE))
        rpg_error(card, RPG_RESULT, "the result of LOKUP is a table related to the one searched");
    else if (related && related->count < searched->count)
        rpg_error(card, RPG_RESULT, "%s is shorter than %s", related->name, searched->name);
    if (line->resulting[RPG_HIGH] && line->resulting[RPG_LOW])
        rpg_error(card, COLUMNS(54, 57), "LOKUP looks for a higher entry or a lower, not both");
    else if (searched->order == ' ' && (line->resulting[RPG_HIGH] || line->resulting[RPG_LOW]))
        rpg_error(card, COLUMNS(54, 57), "a search for high or low needs A or D on %s's E form",
                  searched->name);
}

/* A literal becomes the one byte that has the bits which it names. */
static void check_bits(struct rpg_calculation *line)
{
    struct rpg_operand *bits = &line->factor2;
    uint8_t mask = 0;

    if (bits->kind == RPG_LITERAL) {
        for (unsigned i = 0; i < bits->type.length; i++) {
            if (bits->bytes[i] < 0xF0 || bits->bytes[i] > 0xF7)
                rpg_error(&line->card, RPG_FACTOR2, "bits are numbered 0 to 7");
            mask |= 0x80 >> (bits->bytes[i] & 7);
        }
        bits->bytes[0] = mask;
        bits->type.length = 1;
    }
    if (bits->type.length != 1 || line->result.type.length != 1)
        rpg_error(&line->card, COLUMNS(33, 48), "bit operations work on fields of one character");
}

static void check_key(const struct rpg_calculation *line)
{
    const struct rpg_file *file = line->file;
    struct rpg_type key = line->factor1.type;

    if (!file->keyed && line->operation->code != RPG_CHAIN)
        rpg_error(&line->card, RPG_FACTOR2, "%s is not processed by key", file->name);
    else if (!file->keyed && (!key.numeric || key.decimals))
        rpg_error(&line->card, RPG_FACTOR1, "a record number is numeric, without decimals");
    else if (file->packed_key && !key.numeric)
        rpg_error(&line->card, RPG_FACTOR1, "the key of %s is a packed number", file->name);
    else if (file->keyed && !file->packed_key && line->factor1.kind != RPG_FIGURATIVE &&
             key.length != file->key_length &&
             !(key.numeric && key.length < file->key_length && file->key_length <= RPG_DIGITS_MAX))
        rpg_error(&line->card, RPG_FACTOR1, "the key of %s has %u positions, not %u", file->name,
                  file->key_length, key.length);
}

static void check_file(const struct rpg_calculation *line, const char *designations,
                       const char *description)
{
    if (!strchr(designations, line->file->designation) || line->file->device == RPG_KEYBORD)
        rpg_error(&line->card, RPG_FACTOR2, "%s needs %s file (column 16 of its F form)",
                  line->operation->name, description);
    else if (line->factor1.kind != RPG_ABSENT && line->operation->code != RPG_DEBUG)
        check_key(line);
}

/* There are no message members, so KEYnn and SETnn without factor 1 only say which they want. */
static void check_keyboard(struct rpg_calculation *line)
{
    const struct rpg_card *card = &line->card;

    if (!card->program->keyboard)
        rpg_error(card, RPG_OPERATION, "%s needs a KEYBORD file", line->operation->name);
    if (rpg_raw(card, 31) != ' ' && line->factor1.kind == RPG_ABSENT) {
        char prompt[RPG_CONSTANT_MAX + 1];

        snprintf(prompt, sizeof prompt, "%.2s-MESSAGE INDICATOR",
                 rpg_entry(card, COLUMNS(31, 32)).text);
        line->factor1 = rpg_text_literal(prompt);
    }
    if (line->operation->code == RPG_KEY && !line->result.type.numeric &&
        (line->resulting[RPG_HIGH] || line->resulting[RPG_LOW]))
        rpg_error(card, COLUMNS(54, 57), "only a number is plus or minus");
    for (unsigned outcome = 0; outcome < RPG_OUTCOMES; outcome++)
        if (line->operation->code == RPG_SET && line->resulting[outcome] &&
            line->resulting[outcome] < RPG_KA)
            rpg_error(card, RPG_RESULTING, "SET takes the command key indicators KA-KY");
}

static void check_passed(struct rpg_calculation *line, const struct rpg_calculation *previous)
{
    struct rpg_card *card = &line->card;
    struct rpg_entry name = rpg_entry(card, RPG_RESULT);

    if (!previous ||
        (previous->operation->code != RPG_EXIT && previous->operation->code != RPG_RLABL))
        rpg_error(card, RPG_OPERATION, "RLABL follows EXIT");
    if (strncmp(name.text, "IN", 2) == 0 && !rpg_find(card->program, RPG_FIELD_NAMES, name.text))
        line->passed = rpg_indicator_named(name.text + 2);
    rpg_include(&card->program->set, line->passed);
    if (line->passed)
        return;
    line->result = rpg_read_operand(card, RPG_RESULT);
    if (!line->result.field || line->result.kind == RPG_ELEMENT)
        rpg_error(card, RPG_RESULT, "RLABL passes a field, a table, an array or INxx");
}

static void check_counting(struct rpg_calculation *line)
{
    if (line->factor1.type.decimals || line->factor2.type.decimals || line->result.type.decimals)
        rpg_error(&line->card, COLUMNS(18, 52), "DO counts in whole numbers");
    if (line->operation->code == RPG_DO && line->result.kind == RPG_ABSENT) {
        /* One digit more than the limit, so that the count can pass it. */
        struct rpg_type type = {true, rpg_min(line->factor2.type.length + 2, RPG_DIGITS_MAX), 0};

        type.length = rpg_max(type.length, line->factor1.type.length);
        line->result = (struct rpg_operand){
            RPG_FIELD, type,
            .field = rpg_new_field(line->card.program, NULL, type, line->card.line)};
    }
    if (line->operation->code != RPG_END || !line->partner)
        return;
    enum rpg_opcode opener = line->partner->operation->code;
    if (line->factor2.kind != RPG_ABSENT && opener != RPG_DO)
        rpg_error(&line->card, RPG_FACTOR2, "only the END of a DO has an increment");
    if ((opener == RPG_IF || opener == RPG_CAS) && is_conditioned(line))
        rpg_error(&line->card, COLUMNS(9, 17), "the END of IF or CAS cannot be conditioned");
}

static void check_arrays(const struct rpg_calculation *line)
{
    bool whole = line->result.kind == RPG_WHOLE_ARRAY;

    if (!whole && (line->factor1.kind == RPG_WHOLE_ARRAY || line->factor2.kind == RPG_WHOLE_ARRAY))
        rpg_error(&line->card, RPG_RESULT, "a factor is a whole array, so the result must be one");
    if (whole && rpg_any(line->resulting))
        rpg_error(&line->card, RPG_RESULTING, "a whole array sets no indicators");
}

static bool is_array(const struct rpg_operand *operand)
{
    return operand->field && operand->field->shape == RPG_ARRAY;
}

static void check_operation(struct rpg_calculation *line, struct rpg_calculation *previous)
{
    const struct rpg_card *card = &line->card;

    switch (line->operation->code) {
    case RPG_ADD:
    case RPG_SUB:
    case RPG_MULT:
    case RPG_DIV:
        if (line->factor1.kind == RPG_ABSENT)
            line->factor1 = line->result;
        break;
    case RPG_MVR:
        line->partner = previous;
        if (!previous || previous->operation->code != RPG_DIV || previous->half_adjust)
            rpg_error(card, RPG_OPERATION, "MVR follows a DIV that is not half adjusted");
        break;
    case RPG_XFOOT:
        if (!line->factor2.type.numeric)
            rpg_error(card, RPG_FACTOR2, "XFOOT needs a numeric array");
        break;
    case RPG_MOVEA:
        if (!is_array(&line->factor2) && !is_array(&line->result))
            rpg_error(card, COLUMNS(33, 48), "MOVEA moves to or from an array");
        break;
    case RPG_COMP:
    case RPG_IF:
    case RPG_DOW:
    case RPG_DOU:
    case RPG_CAS:
        check_comparable(line);
        break;
    case RPG_TESTB:
    case RPG_BITON:
    case RPG_BITOF:
        check_bits(line);
        break;
    case RPG_LOKUP:
        check_lookup(line);
        break;
    case RPG_TIME:
        if (line->result.type.length != 6 && line->result.type.length != 12)
            rpg_error(card, RPG_RESULT, "TIME needs 6 digits, or 12 with the date");
        break;
    case RPG_RLABL:
        check_passed(line, previous);
        break;
    case RPG_DO:
    case RPG_END:
        check_counting(line);
        break;
    case RPG_CHAIN:
        check_file(line, "CF", "a chained or full procedural");
        break;
    case RPG_READ:
    case RPG_SETLL:
        check_file(line, "DF", "a demand or full procedural");
        break;
    case RPG_READE:
    case RPG_READP:
        check_file(line, "F", "a full procedural");
        break;
    case RPG_FORCE:
        check_file(line, "PS", "a primary or secondary");
        break;
    case RPG_DEBUG:
        check_file(line, " ", "an output");
        break;
    case RPG_KEY:
    case RPG_SET:
        check_keyboard(line);
        break;
    case RPG_WORKSTN_OPERATION:
        rpg_error(card, RPG_OPERATION, "%s is for WORKSTN files, which are not supported",
                  line->operation->name);
        break;
    default:
        break;
    }
}

void rpg_check_calculations(struct rpg_program *program)
{
    struct rpg_calculation *previous = NULL;

    for (struct rpg_calculation *line = program->calculations.first; line; line = line->next) {
        size_t errors = program->diagnostics->errors;
        enum rpg_opcode code = line->operation->code;

        read_entry(line, 0, RPG_FACTOR1, &line->factor1);
        read_entry(line, 1, RPG_FACTOR2, &line->factor2);
        read_entry(line, 2, RPG_RESULT, &line->result);
        if (!line->name)
            line->name = "";
        if (code != RPG_DEBUG)
            rpg_check_target(&line->card, RPG_RESULT, &line->result);
        check_indicators(line);
        if (program->diagnostics->errors == errors && line->operation->flags & RPG_ELEMENTWISE)
            check_arrays(line);
        if (program->diagnostics->errors == errors &&
            (line->file || line->operation->entries[1] != 'F'))
            check_operation(line, previous);
        previous = line;
    }
}
