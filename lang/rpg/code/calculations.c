/* The flow of the calculations: conditions, groups, GOTO and subroutines. Each subroutine is a
 * section, and so is each stretch of the other calculations, so a long program can be overlaid. */
#include "lang/rpg/code/code.h"

#define LINES_IN_SECTION 100

static struct rpg_label *label_of(struct rpg_code *code, struct rpg_calculation *line)
{
    if (!line->top)
        line->top = rpg_new_label(code);
    return line->top;
}

static void unless_conditions(struct rpg_code *code, const struct rpg_calculation *line,
                              struct rpg_label *skip)
{
    const struct rpg_condition *condition = line->conditions.first;

    /* A control level does not part an END from its group. */
    if (line->level != RPG_L0 && line->operation->code != RPG_END)
        rpg_unless(code, line->level, skip);
    if (!condition->next) {
        rpg_unless_terms(code, condition->terms, skip);
        return;
    }
    struct rpg_label *holds = rpg_new_label(code);
    for (; condition->next; condition = condition->next) {
        rpg_test_terms(code, condition->terms);
        rpg_jump(code, IF_TRUE, holds);
    }
    rpg_unless_terms(code, condition->terms, skip);
    rpg_set_label(code, holds);
}

static void unless_relation(struct rpg_code *code, const struct rpg_calculation *line,
                            struct rpg_label *skip)
{
    static const enum rpg_jump_condition fails[] = {
        [RPG_EQ] = IF_NOT_EQUAL, [RPG_NE] = IF_EQUAL,   [RPG_GT] = IF_NOT_HIGH,
        [RPG_LE] = IF_HIGH,      [RPG_LT] = IF_NOT_LOW, [RPG_GE] = IF_LOW,
    };

    if (line->factor1.kind == RPG_ABSENT)
        return;
    rpg_compare(code, &line->factor1, &line->factor2, true);
    rpg_set_outcome(code, line->resulting);
    if (line->relation != RPG_ALWAYS)
        rpg_jump(code, fails[line->relation], skip);
}

static struct rpg_operand or_one(const struct rpg_operand *operand)
{
    return operand->kind == RPG_ABSENT ? rpg_whole_number(1) : *operand;
}

/* Z-ADD or ADD of a factor, or of 1, to the index of a DO. */
static void count(struct rpg_code *code, const struct rpg_calculation *loop, const char *operation,
                  const struct rpg_operand *amount)
{
    struct rpg_calculation line = {
        .factor1 = loop->result, .factor2 = or_one(amount), .result = loop->result};

    line.operation = rpg_operation_named(operation, &line.relation);
    rpg_arithmetic(code, &line);
}

static void open_group(struct rpg_code *code, struct rpg_calculation *line)
{
    enum rpg_opcode operation = line->operation->code;

    line->end = rpg_new_label(code);
    line->otherwise = line->has_else ? rpg_new_label(code) : line->end;
    unless_conditions(code, line, line->end);
    if (operation == RPG_DO)
        count(code, line, "Z-ADD", &line->factor1);
    rpg_set_label(code, label_of(code, line));
    if (operation == RPG_DO) {
        struct rpg_operand limit = or_one(&line->factor2);

        rpg_compare(code, &line->result, &limit, false);
        rpg_jump(code, IF_HIGH, line->end);
    } else if (operation != RPG_DOU) {
        unless_relation(code, line, line->otherwise);
    }
}

static void close_group(struct rpg_code *code, const struct rpg_calculation *line)
{
    const struct rpg_calculation *opener = line->partner;
    enum rpg_opcode operation = opener->operation->code;

    unless_conditions(code, line, opener->end);
    if (operation == RPG_DO)
        count(code, opener, "ADD", &line->factor2);
    if (operation == RPG_DOU)
        unless_relation(code, opener, opener->top);
    else if (operation == RPG_DO || operation == RPG_DOW)
        rpg_jump(code, ALWAYS, opener->top);
    rpg_set_label(code, opener->end);
}

/* The first CAS of a group makes the label of its END, and each hands it to the next. */
static void choose_case(struct rpg_code *code, struct rpg_calculation *line, struct rpg_label *skip)
{
    if (!line->end)
        line->end = rpg_new_label(code);
    line->next->end = line->end;
    unless_relation(code, line, skip);
    rpg_emit(code, "B $%s", line->partner->name);
    rpg_jump(code, ALWAYS, line->end);
}

/* The branch is followed by three bytes for each RLABL, past which the subroutine returns: a
 * field's length less one and its address; or 0, an indicator's mask and its byte from XR1. */
static void call_outside(struct rpg_code *code, const struct rpg_calculation *line)
{
    char declaration[16];

    snprintf(declaration, sizeof declaration, "EXTRN %s", line->name);
    if (!rpg_find(code->program, RPG_CODE_NAMES, declaration)) {
        rpg_enter(code->program, RPG_CODE_NAMES, declaration, code);
        rpg_emit(code, "%s", declaration);
    }
    rpg_emit(code, "LA @IND,XR1");
    rpg_emit(code, "B %s", line->name);
    for (line = line->next; line && line->operation->code == RPG_RLABL; line = line->next) {
        if (line->passed) {
            rpg_emit(code, "DC X'00%02X%02X'", rpg_indicator_mask(line->passed), line->passed / 8);
            continue;
        }
        unsigned length = line->result.type.length;
        rpg_emit(code, "DC AL1(%u),AL2(%s)", rpg_min(length, RPG_TEXT_MAX) - 1,
                 rpg_bare(rpg_left(rpg_storage(line->result.field), length)).text);
    }
}

static void for_one_element(struct rpg_code *code, const struct rpg_calculation *line)
{
    enum rpg_opcode operation = line->operation->code;

    if (operation <= RPG_XFOOT)
        rpg_arithmetic(code, line);
    else if (operation == RPG_MOVE || operation == RPG_MOVEL)
        rpg_move(code, line);
    else
        rpg_move_zone(code, line);
}

/* It stops at the end of the shortest array. */
static void for_each_element(struct rpg_code *code, const struct rpg_calculation *line)
{
    const struct rpg_operand *operands[] = {&line->factor1, &line->factor2, &line->result};
    unsigned elements = line->result.field->count;
    struct rpg_loop loop = {0};

    for (unsigned i = 0; i < 3; i++) {
        if (operands[i]->kind != RPG_WHOLE_ARRAY)
            continue;
        rpg_walk_array(code, &loop, i + 1, operands[i]->field);
        elements = rpg_min(elements, operands[i]->field->count);
    }
    rpg_begin_loop(code, &loop, elements);
    for_one_element(code, line);
    rpg_end_loop(code, &loop);
}

static void write_exceptions(struct rpg_code *code, const struct rpg_calculation *line)
{
    const struct rpg_exception_group *group =
        rpg_find(code->program, RPG_EXCEPTION_NAMES, line->name);

    if (group)
        rpg_emit(code, "B @EX%u", group->number);
}

static void operate(struct rpg_code *code, struct rpg_calculation *line, struct rpg_label *skip,
                    struct rpg_label *last_record)
{
    switch (line->operation->code) {
    case RPG_MOVEA:
        rpg_move_array(code, line);
        break;
    case RPG_COMP:
        unless_relation(code, line, skip);
        break;
    case RPG_TESTB:
    case RPG_BITON:
    case RPG_BITOF:
        rpg_bits(code, line);
        break;
    case RPG_SETON:
    case RPG_SETOF:
    case RPG_SHTDN: /* no operator asks a job to finish early */
        rpg_switch_all(code, line->resulting, line->operation->code == RPG_SETON);
        break;
    case RPG_LOKUP:
        rpg_lookup(code, line);
        break;
    case RPG_SORTA:
        rpg_sort(code, line);
        break;
    case RPG_TIME:
        rpg_time(code, line);
        break;
    case RPG_DEBUG:
        rpg_debug(code, line);
        break;
    case RPG_GOTO:
        rpg_jump(code, ALWAYS, label_of(code, line->partner));
        break;
    case RPG_EXSR:
        rpg_emit(code, "B $%s", line->partner->name);
        break;
    case RPG_CAS:
        choose_case(code, line, skip);
        break;
    case RPG_EXIT:
        call_outside(code, line);
        break;
    case RPG_EXCPT:
        write_exceptions(code, line);
        break;
    case RPG_KEY:
    case RPG_SET:
        rpg_key(code, line, last_record);
        break;
    default:
        if (line->file)
            rpg_file_operation(code, line);
        else if (line->result.kind == RPG_WHOLE_ARRAY)
            for_each_element(code, line);
        else
            for_one_element(code, line);
    }
}

static void calculate(struct rpg_code *code, struct rpg_calculation *line,
                      struct rpg_label *last_record)
{
    rpg_remark(code, "%.54s", line->card.text->characters + 5);
    rpg_mark_line(code, line->card.line);
    switch (line->operation->code) {
    case RPG_BEGSR:
        rpg_begin_routine(code, rpg_symbol("$%s", line->name));
        break;
    case RPG_ENDSR:
        rpg_set_label(code, label_of(code, line));
        rpg_return(code, rpg_symbol("$%s", line->subroutine->name));
        break;
    case RPG_TAG:
        rpg_set_label(code, label_of(code, line));
        break;
    case RPG_IF:
    case RPG_DO:
    case RPG_DOW:
    case RPG_DOU:
        open_group(code, line);
        break;
    case RPG_ELSE:
        rpg_jump(code, ALWAYS, line->partner->end);
        rpg_set_label(code, line->partner->otherwise);
        break;
    case RPG_END:
        close_group(code, line);
        break;
    case RPG_RLABL:
    case RPG_DEFN:
        break;
    default: {
        struct rpg_label *skip = rpg_new_label(code);

        unless_conditions(code, line, skip);
        operate(code, line, skip, last_record);
        rpg_set_label(code, skip);
    }
    }
}

/* Goes on in a new section, or in the root. */
static void continue_in(struct rpg_code *code, void (*enter)(struct rpg_code *))
{
    struct rpg_label *next = rpg_new_label(code);

    rpg_mark_line(code, 0);
    rpg_jump(code, ALWAYS, next);
    enter(code);
    rpg_set_label(code, next);
}

void rpg_calculations(struct rpg_code *code, bool total, struct rpg_label *last_record)
{
    unsigned lines = 0;

    for (struct rpg_calculation *line = code->program->calculations.first; line;
         line = line->next) {
        if (line->subroutine || line->total != total)
            continue;
        if (lines++ % LINES_IN_SECTION == 0)
            continue_in(code, rpg_new_section);
        calculate(code, line, last_record);
    }
    if (lines > 0)
        continue_in(code, rpg_resume_root);
}

void rpg_subroutines(struct rpg_code *code, struct rpg_label *last_record)
{
    for (struct rpg_calculation *line = code->program->calculations.first; line;
         line = line->next) {
        if (line->subroutine == line)
            rpg_new_section(code);
        if (line->subroutine)
            calculate(code, line, last_record);
    }
}
