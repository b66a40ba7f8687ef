/* Three routines for each file that I forms describe, since the cycle does them at different
 * times: @IDn finds the type of the record just read, @ONn sets its indicator and the control
 * levels that it breaks, and @MOVEn moves it into its fields. */
#include "lang/rpg/code/code.h"

#define DIGIT 0x0F

static void call(struct rpg_code *code, const char *routine, const struct rpg_file *file)
{
    if (file->record_types)
        rpg_emit(code, "B %s%u", routine, file->number);
}

void rpg_identify(struct rpg_code *code, const struct rpg_file *file)
{
    call(code, "@ID", file);
}

void rpg_announce(struct rpg_code *code, const struct rpg_file *file)
{
    call(code, "@ON", file);
}

void rpg_take_fields(struct rpg_code *code, const struct rpg_file *file)
{
    call(code, "@MOVE", file);
}

static struct rpg_place in_record(const struct rpg_file *file, const struct rpg_input_field *field)
{
    return rpg_slice(rpg_input_area(file), field->from, field->length);
}

static void test_code(struct rpg_code *code, const struct rpg_file *file,
                      const struct rpg_record_test *test, struct rpg_label *other)
{
    struct rpg_place byte = rpg_slice(rpg_input_area(file), test->position - 1, 1);

    if (test->part == 'C') {
        rpg_immediate(code, "CLI", byte, test->value);
        rpg_jump(code, test->negated ? IF_EQUAL : IF_NOT_EQUAL, other);
        return;
    }
    if (test->part == 'Z') {
        rpg_test_zone(code, byte, test->value);
    } else {
        rpg_immediate(code, "TBN", byte, test->value & DIGIT);
        rpg_immediate(code, "TBF", byte, ~test->value & DIGIT);
    }
    rpg_jump(code, test->negated ? IF_TRUE : IF_FALSE, other);
}

/* Whether a record numbered `sequence` may follow one numbered `previous` (0 at the start): every
 * type that would be passed over, going round to the next group if need be, must be optional. */
static bool may_follow(const struct rpg_file *file, unsigned previous, unsigned sequence)
{
    for (const struct rpg_input_record *record = file->records.first; record;
         record = record->next) {
        bool after = record->sequence > previous;
        bool before = record->sequence < sequence;

        if (record->sequence && !record->optional &&
            (previous < sequence ? after && before : after || before))
            return false;
    }
    return true;
}

static void check_sequence(struct rpg_code *code, const struct rpg_file *file,
                           const struct rpg_input_record *record)
{
    struct rpg_place last = rpg_file_byte(file, RPG_SEQUENCE);
    struct rpg_label *good = rpg_new_label(code);

    if (may_follow(file, 0, record->sequence)) {
        rpg_immediate(code, "CLI", last, 0);
        rpg_jump(code, IF_EQUAL, good);
    }
    for (const struct rpg_input_record *other = file->records.first; other; other = other->next) {
        if (other->sequence && ((other == record && record->repeats) ||
                                may_follow(file, other->sequence, record->sequence))) {
            rpg_immediate(code, "CLI", last, other->sequence);
            rpg_jump(code, IF_EQUAL, good);
        }
    }
    rpg_halt(code, ALWAYS, "RECORD TYPE OUT OF SEQUENCE IN %s", file->name);
    rpg_set_label(code, good);
    rpg_immediate(code, "MVI", last, record->sequence);
}

/* Joins the parts of a control or match field, from `offset` in @NEW. Numbers count by their
 * digits alone. Returns the offset past them. */
static unsigned join_parts(struct rpg_code *code, const struct rpg_file *file,
                           struct rpg_key_parts parts, unsigned offset)
{
    for (const struct rpg_input_field *field; (field = rpg_next_part(&parts));) {
        struct rpg_type type = field->target.type;
        struct rpg_place part = rpg_slice(rpg_starting(rpg_symbol("@NEW"), 0), offset, type.length);

        rpg_from_record(code, (struct rpg_locator){.place = part},
                        (struct rpg_locator){.place = in_record(file, field)}, type.numeric,
                        field->format);
        if (type.numeric)
            rpg_immediate(code, "SBN", part, RPG_PLUS);
        offset += type.length;
    }
    return offset;
}

static void take_match_value(struct rpg_code *code, const struct rpg_file *file,
                             const struct rpg_input_record *record,
                             const struct rpg_record_type *type)
{
    unsigned length = 0;

    for (unsigned match = RPG_LEVELS; match > 0; match--)
        length = join_parts(code, file, rpg_key_parts(record, type, 0, match), length);
    rpg_immediate(code, "MVI", rpg_file_byte(file, RPG_MATCHES), length > 0);
    if (length == 0)
        return;

    struct rpg_place value = rpg_starting(rpg_symbol("@NEW"), length);
    if (code->program->collating)
        rpg_translate(code, value, rpg_starting(rpg_symbol("@ALTSEQ"), RPG_CODES));
    rpg_two(code, "CLC", value, rpg_match_value(code->program, file));
    rpg_halt(code, file->descending ? IF_HIGH : IF_LOW, "MATCH FIELD OUT OF SEQUENCE IN %s",
             file->name);
    rpg_copy_bytes(code, rpg_match_value(code->program, file), value);
}

static void identify(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_symbol name = rpg_symbol("@ID%u", file->number);

    rpg_begin_routine(code, name);
    for (const struct rpg_input_record *record = file->records.first; record;
         record = record->next) {
        rpg_mark_line(code, record->line);
        for (const struct rpg_record_type *type = record->types.first; type; type = type->next) {
            struct rpg_label *other = rpg_new_label(code);

            for (const struct rpg_record_test *test = type->tests.first; test; test = test->next)
                test_code(code, file, test, other);
            rpg_immediate(code, "MVI", rpg_file_byte(file, RPG_TYPE), type->number);
            if (record->sequence && rpg_in_cycle(file))
                check_sequence(code, file, record);
            if (file->matches)
                take_match_value(code, file, record, type);
            rpg_return(code, name);
            rpg_set_label(code, other);
        }
    }
    rpg_mark_line(code, file->records.first->line);
    rpg_halt(code, ALWAYS, "UNIDENTIFIED RECORD IN %s", file->name);
}

/* A changed control field sets its level and all below it. */
static void break_levels(struct rpg_code *code, const struct rpg_file *file,
                         const struct rpg_input_record *record, const struct rpg_record_type *type)
{
    for (unsigned level = 1; level <= RPG_LEVELS; level++) {
        unsigned length = join_parts(code, file, rpg_key_parts(record, type, level, 0), 0);

        if (length == 0)
            continue;
        struct rpg_place value = rpg_starting(rpg_symbol("@NEW"), length);
        struct rpg_place held = rpg_starting(rpg_symbol("@LEVEL%u", level), length);
        struct rpg_label *same = rpg_new_label(code);
        rpg_emit(code, "MVI @GROUPED,1");
        rpg_two(code, "CLC", value, held);
        rpg_jump(code, IF_EQUAL, same);
        rpg_copy_bytes(code, held, value);
        rpg_switch_range(code, RPG_L0 + 1, RPG_L0 + level, true);
        rpg_set_label(code, same);
    }
}

static void announce(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_symbol name = rpg_symbol("@ON%u", file->number);

    rpg_begin_routine(code, name);
    for (const struct rpg_input_record *record = file->records.first; record;
         record = record->next) {
        rpg_mark_line(code, record->line);
        for (const struct rpg_record_type *type = record->types.first; type; type = type->next) {
            struct rpg_label *other = rpg_new_label(code);

            if (type->number < file->record_types)
                rpg_unless_byte(code, rpg_file_byte(file, RPG_TYPE), type->number, other);
            rpg_switch(code, type->indicator, true);
            break_levels(code, file, record, type);
            rpg_return(code, name);
            rpg_set_label(code, other);
        }
    }
}

static void move_field(struct rpg_code *code, const struct rpg_file *file,
                       const struct rpg_input_field *field)
{
    const struct rpg_operand *target = &field->target;
    struct rpg_locator to = {.operand = target, .pointer = 1};
    struct rpg_locator from = {.place = in_record(file, field)};
    struct rpg_label *skip = rpg_new_label(code);
    struct rpg_loop loop = {0};

    rpg_mark_line(code, field->card.line);
    rpg_unless(code, field->relation, skip);
    if (target->kind != RPG_WHOLE_ARRAY) {
        rpg_from_record(code, to, from, target->type.numeric, field->format);
        if (rpg_any(field->signs))
            rpg_set_signs(code, rpg_find_place(code, to, RPG_XR1), target->type.numeric,
                          field->signs);
    } else if (!target->type.numeric) {
        rpg_copy_bytes(code, rpg_left(rpg_storage(target->field), field->length), from.place);
    } else {
        from.place.length = rpg_external_length(target->type, field->format);
        from.pointer = 2;
        rpg_walk_array(code, &loop, 1, target->field);
        rpg_walk(code, &loop, 2, from.place);
        rpg_begin_loop(code, &loop, field->length / from.place.length);
        rpg_from_record(code, to, from, true, field->format);
        rpg_end_loop(code, &loop);
    }
    if (field->relation)
        rpg_set_label(code, skip);
}

static void move_fields(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_symbol name = rpg_symbol("@MOVE%u", file->number);

    rpg_begin_routine(code, name);
    for (const struct rpg_input_record *record = file->records.first; record;
         record = record->next) {
        if (record->look_ahead)
            continue;
        struct rpg_label *other = rpg_new_label(code);

        if (record->types.last->number < file->record_types) {
            rpg_immediate(code, "CLI", rpg_file_byte(file, RPG_TYPE), record->types.last->number);
            rpg_jump(code, IF_HIGH, other);
        }
        for (const struct rpg_input_field *field = record->fields.first; field; field = field->next)
            move_field(code, file, field);
        rpg_return(code, name);
        rpg_set_label(code, other);
    }
}

/* At the end of the file, look-ahead fields are all nines. */
static void look_ahead(struct rpg_code *code, const struct rpg_file *file, bool ended)
{
    for (const struct rpg_input_record *record = file->records.first; record;
         record = record->next) {
        if (!record->look_ahead)
            continue;
        for (const struct rpg_input_field *field = record->fields.first; field;
             field = field->next) {
            if (ended)
                rpg_fill(code, rpg_locate_all(code, &field->target, RPG_XR1), RPG_PLUS | 9);
            else
                move_field(code, file, field);
        }
    }
}

/* @READn gives a file of the cycle a waiting record, unless it has one or has ended. */
static void read_ahead(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_symbol name = rpg_symbol("@READ%u", file->number);
    struct rpg_place state = rpg_file_byte(file, RPG_STATE);
    struct rpg_label *ended = rpg_new_label(code);
    struct rpg_label *done = rpg_new_label(code);

    rpg_mark_line(code, file->card.line);
    rpg_begin_routine(code, name);
    rpg_unless_byte(code, state, RPG_UNREAD, done);
    rpg_unless(code, file->external, ended);
    rpg_get_next(code, file);
    rpg_jump(code, IF_NOT_EQUAL, ended);
    rpg_immediate(code, "MVI", state, RPG_WAITING);
    rpg_identify(code, file);
    look_ahead(code, file, false);
    rpg_return(code, name);
    rpg_set_label(code, ended);
    rpg_immediate(code, "MVI", state, RPG_ENDED);
    look_ahead(code, file, true);
    rpg_set_label(code, done);
    rpg_return(code, name);
}

void rpg_input_routines(struct rpg_code *code)
{
    for (const struct rpg_file *file = code->program->files.first; file; file = file->next) {
        if (!rpg_in_cycle(file) && !file->record_types)
            continue;
        rpg_new_section(code);
        rpg_remark(code, "Input from %s", file->name);
        if (rpg_in_cycle(file))
            read_ahead(code, file);
        if (!file->record_types)
            continue;
        identify(code, file);
        announce(code, file);
        move_fields(code, file);
    }
}
