/* The I form: how records are told apart, where their fields lie, and data structures. */
#include <string.h>

#include "emu/s36/calls.h"
#include "lang/rpg/forms/forms.h"
#include "lib/text/words.h"

#define FILE_NAME COLUMNS(7, 14)
#define POSITIONS COLUMNS(44, 51)
#define FIELD_NAME COLUMNS(53, 58)
#define STRUCTURE_MAX 9999

static void read_tests(const struct rpg_card *card, const struct rpg_file *file,
                       struct rpg_record_type *type)
{
    for (unsigned column = 21; column < 42; column += 7) {
        if (rpg_blank(card, COLUMNS(column, column + 6)))
            continue;
        struct rpg_record_test *test = rpg_allocate(card->program, sizeof *test);
        test->position = rpg_needed_number(card, COLUMNS(column, column + 3), file->record_length,
                                           "the position to test");
        test->negated = rpg_choice(card, column + 4, "N", "the column after a position") == 'N';
        test->part = rpg_letter(card, column + 5);
        if (!test->part || !strchr("CZD", test->part))
            rpg_error(card, COLUMN(column + 5), "the part to test is C, Z or D");
        test->value = rpg_data(card, column + 6);
        RPG_APPEND(type->tests, test);
    }
}

static void add_type(struct rpg_reader *reader, const struct rpg_card *card)
{
    struct rpg_input_record *record = reader->input;
    struct rpg_record_type *type = rpg_allocate(card->program, sizeof *type);

    if (reader->file->record_types == RPG_RECORD_TYPES_MAX) {
        rpg_error(card, FILE_NAME, "a file has up to %d record types", RPG_RECORD_TYPES_MAX);
        reader->input = NULL;
        return;
    }
    type->number = ++reader->file->record_types;
    type->indicator = rpg_set_indicator(card, 19);
    if (!type->indicator && record->types.last)
        type->indicator = record->types.last->indicator;
    read_tests(card, reader->file, type);
    RPG_APPEND(record->types, type);
}

static void read_structure(struct rpg_reader *reader, const struct rpg_card *card)
{
    struct rpg_program *program = card->program;
    const char *name = NULL;

    if (!rpg_blank(card, FILE_NAME))
        name = rpg_name(card, FILE_NAME, RPG_NAME_MAX, "the structure's name");
    struct rpg_field *field = name ? rpg_find(program, RPG_FIELD_NAMES, name) : NULL;
    if (field &&
        (field->structure || field->parent || field->type.numeric || field->shape != RPG_SCALAR)) {
        rpg_error(card, FILE_NAME, "the name %s is already in use", name);
        field = NULL;
        name = NULL;
    }
    if (!field)
        field = rpg_new_field(program, name, (struct rpg_type){.length = 1}, card->line);
    field->structure = true;
    field->type.length =
        rpg_max(field->type.length, rpg_number(card, COLUMNS(48, 51), STRUCTURE_MAX, "the length"));
    if (rpg_choice(card, 18, "U", "a structure's option") == 'U') {
        if (program->local_area || field->type.length > S36_LOCAL_BYTES)
            rpg_error(card, COLUMNS(18, 20), "there is one local data area, of %d bytes",
                      S36_LOCAL_BYTES);
        program->local_area = field;
    }
    reader->structure = field;
}

static void read_record(struct rpg_reader *reader, const struct rpg_card *card)
{
    uint64_t sequence = 0;

    if (!rpg_blank(card, FILE_NAME) || !reader->record_seen)
        reader->file = rpg_file_named(card, FILE_NAME);
    if (reader->file && (reader->file->device == RPG_KEYBORD || reader->file->designation == ' ' ||
                         strchr("TR", reader->file->designation))) {
        rpg_error(card, FILE_NAME, "%s is not a file that I forms describe", reader->file->name);
        reader->file = NULL;
    }
    if (!reader->file)
        return;

    struct rpg_input_record *record = rpg_allocate(card->program, sizeof *record);
    words_number(rpg_entry(card, COLUMNS(15, 16)).text, 10, 99, &sequence);
    record->line = card->line;
    record->sequence = sequence;
    record->repeats = rpg_choice(card, 17, "1N", "the number of records") != '1';
    record->optional = rpg_choice(card, 18, "O", "the option") == 'O';
    record->look_ahead = rpg_says(card, COLUMNS(19, 20), "**");
    reader->input = record;
    if (!record->look_ahead)
        add_type(reader, card);
    else if (!rpg_in_cycle(reader->file))
        rpg_error(card, COLUMNS(19, 20), "only a primary or secondary file has look-ahead fields");
    if (reader->input)
        RPG_APPEND(reader->file->records, record);
}

/* Defines the field that `length` bytes of a record hold. Arrays have been defined already. */
static struct rpg_field *define_field(const struct rpg_card *card, unsigned length,
                                      enum rpg_format format)
{
    struct rpg_entry name = rpg_entry(card, FIELD_NAME);
    struct rpg_field *known = rpg_find(card->program, RPG_FIELD_NAMES, name.text);
    unsigned digits = format == RPG_PACKED   ? 2 * length - 1
                      : format == RPG_BINARY ? (length == 2 ? 4 : 9)
                                             : length;

    if (strchr(name.text, ',') || (known && known->shape == RPG_ARRAY))
        return known;
    /* A packed field has room for an odd number of digits, and may have been given one less. */
    if (known && format == RPG_PACKED && known->type.length + 1 == digits)
        digits--;
    return rpg_define(card, FIELD_NAME, rpg_read_type(card, POSITIONS, digits, 52));
}

static void read_subfield(struct rpg_field *structure, const struct rpg_card *card, unsigned from,
                          unsigned length)
{
    if (rpg_format(card, 43) != RPG_ZONED)
        rpg_error(card, COLUMN(43), "a data structure holds no packed or binary fields");
    if (!rpg_blank(card, COLUMNS(59, 70)))
        rpg_error(card, COLUMNS(59, 70), "a subfield takes no indicators");
    if (strchr(rpg_entry(card, FIELD_NAME).text, ','))
        rpg_error(card, FIELD_NAME, "a subfield is a field or a whole array");

    struct rpg_field *field = define_field(card, length, RPG_ZONED);
    if (!field)
        return;
    if (field->parent || field->structure || field->constant || field->shape == RPG_TABLE) {
        rpg_error(card, FIELD_NAME, "%s already has a place of its own", field->name);
    } else if (field->type.length * field->count != length) {
        rpg_error(card, POSITIONS, "%s takes %u positions", field->name,
                  field->type.length * field->count);
    } else {
        field->parent = structure;
        field->offset = from;
        structure->type.length = rpg_max(structure->type.length, from + length);
    }
}

/* L1-L9 or M1-M9 as its digit. */
static unsigned read_level(const struct rpg_card *card, unsigned column, char letter)
{
    char digit = rpg_raw(card, column + 1);

    if (rpg_letter(card, column) == letter && digit >= '1' && digit <= '9')
        return digit - '0';
    if (!rpg_blank(card, COLUMNS(column, column + 1)))
        rpg_error(card, COLUMNS(column, column + 1), "this entry is %c1-%c9 or blank", letter,
                  letter);
    return 0;
}

static void read_field(struct rpg_reader *reader, const struct rpg_card *card)
{
    struct rpg_program *program = card->program;
    unsigned limit = !reader->structure                         ? reader->file->record_length
                     : reader->structure == program->local_area ? S36_LOCAL_BYTES
                                                                : STRUCTURE_MAX;
    unsigned from = rpg_needed_number(card, COLUMNS(44, 47), limit, "the first position");
    unsigned to = rpg_needed_number(card, COLUMNS(48, 51), limit, "the last position");

    if (from && to && to < from)
        rpg_error(card, POSITIONS, "the field ends before it starts");
    if (!from || to < from)
        from = to = 1;
    if (reader->structure) {
        read_subfield(reader->structure, card, from - 1, to - from + 1);
        return;
    }

    struct rpg_input_field *field = rpg_allocate(program, sizeof *field);
    *field = (struct rpg_input_field){.card = *card, .from = from - 1, .length = to - from + 1};
    field->format = rpg_format(card, 43);
    field->level = read_level(card, 59, 'L');
    field->match = read_level(card, 61, 'M');
    field->relation = rpg_tested_indicator(card, 63);
    for (unsigned outcome = 0; outcome < RPG_OUTCOMES; outcome++)
        field->signs[outcome] = rpg_set_indicator(card, 65 + 2 * outcome);
    if ((field->level || field->match) && !rpg_in_cycle(reader->file))
        rpg_error(card, COLUMNS(59, 62), "only a primary or secondary file has such fields");
    for (unsigned level = 1; level <= field->level; level++)
        rpg_include(&program->set, RPG_L0 + level);
    reader->file->matches |= field->match != 0;

    size_t errors = program->diagnostics->errors;
    define_field(card, field->length, field->format);
    if (program->diagnostics->errors == errors)
        RPG_APPEND(reader->input->fields, field);
}

void rpg_read_input(struct rpg_reader *reader, const struct rpg_card *card)
{
    bool and_line = rpg_says(card, COLUMNS(7, 16), "AND");
    bool or_line = rpg_says(card, COLUMNS(7, 16), "OR") && rpg_letter(card, 14) == 'O';

    if (rpg_blank(card, COLUMNS(7, 42)) || and_line || or_line) {
        if (!reader->record_seen)
            rpg_error(card, COLUMNS(7, 20), "a record line must come first");
        else if (!and_line && !or_line && (reader->input || reader->structure))
            read_field(reader, card);
        else if (!reader->input)
            return;
        else if (reader->input->fields.first || reader->input->look_ahead)
            rpg_error(card, COLUMNS(14, 16), "AND and OR lines follow their record line");
        else if (and_line)
            read_tests(card, reader->file, reader->input->types.last);
        else
            add_type(reader, card);
        return;
    }
    reader->input = NULL;
    reader->structure = NULL;
    if (rpg_says(card, COLUMNS(19, 20), "DS")) {
        read_structure(reader, card);
    } else {
        if (!rpg_blank(card, COLUMNS(43, 70)))
            rpg_error(card, COLUMNS(43, 70), "a field goes on a line of its own, below its record");
        read_record(reader, card);
    }
    reader->record_seen = true;
}

static void check_field(struct rpg_input_field *field)
{
    const struct rpg_card *card = &field->card;
    struct rpg_operand *target = &field->target;

    *target = rpg_read_operand(card, FIELD_NAME);
    rpg_check_target(card, FIELD_NAME, target);
    if (!target->field) {
        *target = (struct rpg_operand){0};
        return;
    }
    rpg_check_format(card, 43, target->type, field->format);
    unsigned length = rpg_external_length(target->type, field->format);
    if (target->kind == RPG_WHOLE_ARRAY) {
        if (field->length % length != 0 || field->length / length > target->field->count)
            rpg_error(card, POSITIONS, "%s has %u elements of %u positions", target->field->name,
                      target->field->count, length);
        if (field->level || field->match || !rpg_blank(card, COLUMNS(65, 70)))
            rpg_error(card, COLUMNS(59, 70), "a whole array sets no indicators");
    } else if (target->field->structure) {
        target->type.length = field->length;
    } else if (field->length != length) {
        rpg_error(card, POSITIONS, "this field takes %u positions", length);
    }
    if (!target->type.numeric && (field->signs[RPG_HIGH] || field->signs[RPG_LOW]))
        rpg_error(card, COLUMNS(65, 68), "only a number is plus or minus");
}

/* The length of a control level or a match level; `last` becomes the last of its fields. */
static unsigned key_length(struct rpg_key_parts parts, const struct rpg_input_field **last)
{
    unsigned length = 0;

    for (const struct rpg_input_field *field; (field = rpg_next_part(&parts));) {
        length += field->target.type.length;
        *last = field;
    }
    return length;
}

static void agree(const struct rpg_input_field *field, unsigned column, unsigned length,
                  unsigned *agreed)
{
    if (length > RPG_TEXT_MAX)
        rpg_error(&field->card, COLUMNS(column, column + 1), "these fields exceed %d positions",
                  RPG_TEXT_MAX);
    else if (length && *agreed && length != *agreed)
        rpg_error(&field->card, COLUMNS(column, column + 1),
                  "these fields have %u positions here, but %u in an earlier record", length,
                  *agreed);
    else if (length)
        *agreed = length;
}

static void check_keys(struct rpg_program *program, const struct rpg_input_record *record,
                       const struct rpg_record_type *type)
{
    const struct rpg_input_field *control = NULL;
    const struct rpg_input_field *match = NULL;
    unsigned match_length = 0;

    for (unsigned level = 1; level <= RPG_LEVELS; level++) {
        unsigned length = key_length(rpg_key_parts(record, type, level, 0), &control);

        agree(control, 59, length, &program->level_lengths[level]);
        match_length += key_length(rpg_key_parts(record, type, 0, level), &match);
    }
    agree(match, 61, match_length, &program->match_length);
}

void rpg_check_input(struct rpg_program *program)
{
    for (const struct rpg_file *file = program->files.first; file; file = file->next) {
        for (struct rpg_input_record *record = file->records.first; record; record = record->next) {
            for (struct rpg_input_field *field = record->fields.first; field; field = field->next)
                check_field(field);
            for (struct rpg_record_type *type = record->types.first; type; type = type->next)
                check_keys(program, record, type);
        }
    }
}
