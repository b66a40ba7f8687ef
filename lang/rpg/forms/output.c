/* The O form: records, the conditions on which they are written, and their fields. */
#include <ctype.h>
#include <string.h>

#include "lang/rpg/forms/forms.h"

#define FILE_NAME COLUMNS(7, 14)
#define SPACING COLUMNS(17, 22)
#define FIELD_NAME COLUMNS(32, 37)
#define END_POSITION COLUMNS(40, 43)
#define CONSTANT COLUMNS(45, 70)

static unsigned read_space(const struct rpg_card *card, unsigned column)
{
    char digit = rpg_choice(card, column, "0123", "the number of lines to space");

    return digit == ' ' ? 0 : digit - '0';
}

/* 01-99; A0-A9 are 100-109, and B0-B2 are 110-112. */
static unsigned read_skip(const struct rpg_card *card, unsigned column, const struct rpg_file *file)
{
    static const char tens[] = "0123456789AB";
    struct rpg_columns columns = COLUMNS(column, column + 1);
    char first = rpg_letter(card, column);
    const char *ten = first == ' ' ? tens : memchr(tens, first, sizeof tens - 1);
    char unit = rpg_raw(card, column + 1);
    unsigned limit = file->page_lines ? file->page_lines : 112;

    if (rpg_blank(card, columns))
        return 0;
    unsigned line = ten && isdigit((uint8_t)unit) ? (ten - tens) * 10 + unit - '0' : limit + 1;
    if (line <= limit)
        return line;
    rpg_error(card, columns, "a skip is to a line of the form, from 01 to %u", limit);
    return 0;
}

static void add_condition(const struct rpg_card *card, struct rpg_output_record *record)
{
    struct rpg_condition *condition = rpg_allocate(card->program, sizeof *condition);
    const struct rpg_file *file = record->file;

    if (file->device == RPG_DISK) {
        /* Columns 16-18 have been read as ADD or DEL. */
    } else if (!rpg_blank(card, SPACING)) {
        condition->space_before = read_space(card, 17);
        condition->space_after = read_space(card, 18);
        condition->skip_before = read_skip(card, 19, file);
        condition->skip_after = read_skip(card, 21, file);
    } else if (record->conditions.first) {
        *condition = *record->conditions.first;
        condition->next = NULL;
        condition->terms = NULL;
    } else {
        condition->space_after = 1;
    }
    if (file->device == RPG_PRINTER)
        condition->fetch = rpg_choice(card, 16, "F", "fetch overflow") == 'F';
    rpg_read_terms(card, 23, &condition->terms);
    RPG_APPEND(record->conditions, condition);
}

static enum rpg_action read_action(const struct rpg_card *card, const struct rpg_file *file)
{
    struct rpg_columns columns = COLUMNS(16, 18);
    bool updates = file->type == 'U' || (file->type == 'O' && file->designation == 'C');

    if (rpg_says(card, columns, "ADD")) {
        if (file->device != RPG_DISK || (!file->adds && file->type != 'O'))
            rpg_error(card, columns, "ADD needs a DISK file with A in column 66 of its F form");
        return RPG_ADD_RECORD;
    }
    if (rpg_says(card, columns, "DEL")) {
        if (file->type != 'U')
            rpg_error(card, columns, "DEL needs an update file");
        return RPG_DELETE;
    }
    if (!updates && file->type != 'O' && file->type != 'C')
        rpg_error(card, FILE_NAME, "%s is an input file, so records can only be added, by ADD",
                  file->name);
    return updates ? RPG_UPDATE : file->device == RPG_DISK ? RPG_ADD_RECORD : RPG_WRITE;
}

static void join_group(const struct rpg_card *card, struct rpg_output_record *record)
{
    struct rpg_program *program = card->program;
    const char *name =
        rpg_blank(card, FIELD_NAME) ? "" : rpg_name(card, FIELD_NAME, RPG_NAME_MAX, "the name");

    if (!name)
        return;
    struct rpg_exception_group *group = rpg_find(program, RPG_EXCEPTION_NAMES, name);
    if (group) {
        group->last->next_in_group = record;
    } else {
        group = rpg_allocate(program, sizeof *group);
        group->number = program->exceptions.last ? program->exceptions.last->number + 1 : 1;
        group->first = record;
        RPG_APPEND(program->exceptions, group);
        rpg_enter(program, RPG_EXCEPTION_NAMES, name, group);
    }
    group->last = record;
}

static void read_record(struct rpg_reader *reader, const struct rpg_card *card)
{
    if (!rpg_blank(card, FILE_NAME) || !reader->record_seen)
        reader->file = rpg_file_named(card, FILE_NAME);
    reader->record_seen = true;
    reader->output = NULL;
    if (!reader->file)
        return;

    struct rpg_output_record *record = rpg_allocate(card->program, sizeof *record);
    *record = (struct rpg_output_record){.line = card->line, .file = reader->file};
    record->type = rpg_letter(card, 15);
    if (!record->type || !strchr("HDTE", record->type))
        rpg_error(card, COLUMN(15), "the record type is H, D, T or E");
    record->action = read_action(card, record->file);
    add_condition(card, record);
    if (record->type == 'E')
        join_group(card, record);
    if (!rpg_blank(card, COLUMNS(record->type == 'E' ? 38 : 32, 70)))
        rpg_error(card, COLUMNS(32, 70), "a field goes on a line of its own, below its record");
    RPG_APPEND(card->program->outputs, record);
    reader->output = record;
}

static void read_editing(const struct rpg_card *card, struct rpg_output_field *field)
{
    struct rpg_punctuation punctuation = card->program->punctuation;
    struct rpg_type type = field->source.type;
    char code = rpg_letter(card, 38);
    char word[RPG_CONSTANT_MAX + 1] = "";
    const char *problem = NULL;
    struct rpg_edit edit;

    if (!rpg_blank(card, CONSTANT) && !rpg_quoted(card, CONSTANT, word))
        return;
    if (code == ' ' && field->page && !word[0] && field->format == RPG_ZONED)
        code = 'Z';
    if (code == ' ' && !word[0])
        return;
    if (!type.numeric)
        problem = "only a number can be edited";
    else if (field->format != RPG_ZONED)
        problem = "a packed or binary field cannot be edited";
    else if (code == ' ')
        problem = rpg_edit_word(&edit, word, type.length, punctuation.currency);
    else if (word[0] && (word[1] || (word[0] != '*' && word[0] != punctuation.currency)))
        problem = "with an edit code, columns 45-47 hold only '*' or the currency sign";
    else if (code != 'X')
        problem = rpg_edit_code(&edit, code, word[0], type.length, type.decimals, punctuation);
    if (problem) {
        rpg_error(card, code == ' ' ? CONSTANT : COLUMN(38), "%s", problem);
    } else if (code == 'X') {
        field->plain_sign = true;
    } else {
        field->edit = memcpy(rpg_allocate(card->program, sizeof edit), &edit, sizeof edit);
        field->width = edit.width;
        field->gap = code != ' ' && field->source.kind == RPG_WHOLE_ARRAY ? 2 : 0;
    }
}

/* False if it is in error. */
static bool read_source(const struct rpg_card *card, const struct rpg_output_record *record,
                        struct rpg_output_field *field)
{
    char text[RPG_CONSTANT_MAX + 1];

    if (rpg_says(card, FIELD_NAME, "*PLACE")) {
        field->width = record->used;
        return true;
    }
    if (rpg_blank(card, FIELD_NAME) && rpg_blank(card, CONSTANT)) {
        rpg_error(card, FIELD_NAME, "a field name, or a constant from column 45, is missing");
        return false;
    }
    if (rpg_blank(card, FIELD_NAME)) {
        if (!rpg_quoted(card, CONSTANT, text))
            return false;
        field->source = rpg_text_literal(text);
        field->width = field->source.type.length;
        return true;
    }
    field->source = rpg_read_operand(card, FIELD_NAME);
    if (field->source.kind != RPG_ABSENT && !field->source.field)
        rpg_error(card, FIELD_NAME, "a constant goes in columns 45-70");
    if (!field->source.field)
        return false;
    field->page = rpg_is_page(field->source.field->name) && field->source.type.numeric;
    field->format = rpg_format(card, 44);
    rpg_check_format(card, 44, field->source.type, field->format);
    field->width = rpg_external_length(field->source.type, field->format);
    field->blank_after = rpg_choice(card, 39, "B", "blank after") == 'B';
    if (field->blank_after)
        rpg_check_target(card, FIELD_NAME, &field->source);
    read_editing(card, field);
    return true;
}

static void read_field(const struct rpg_card *card, struct rpg_output_record *record)
{
    struct rpg_output_field *field = rpg_allocate(card->program, sizeof *field);
    const struct rpg_output_field *previous = record->fields.last;

    field->line = card->line;
    rpg_read_terms(card, 23, &field->terms);
    if (strchr(rpg_entry(card, END_POSITION).text, 'K')) {
        rpg_error(card, END_POSITION, "WORKSTN screen formats are not supported");
        return;
    }
    if (!read_source(card, record, field))
        return;
    unsigned count = field->source.kind == RPG_WHOLE_ARRAY ? field->source.field->count : 1;
    unsigned width = count * (field->gap + field->width) - field->gap;
    unsigned limit = record->file->record_length;
    if (rpg_blank(card, END_POSITION))
        field->end = (previous ? previous->end : 0) + field->gap + width;
    else if (!(field->end = rpg_number(card, END_POSITION, limit, "the end position")))
        return;
    if (field->end < width || field->end > limit)
        rpg_error(card, END_POSITION, "%u positions that end at %u do not fit in the record", width,
                  field->end);
    if (field->source.kind != RPG_ABSENT)
        record->used = rpg_max(record->used, field->end);
    RPG_APPEND(record->fields, field);
}

void rpg_read_output(struct rpg_reader *reader, const struct rpg_card *card)
{
    bool and_line = rpg_says(card, COLUMNS(7, 16), "AND");
    bool or_line = rpg_says(card, COLUMNS(7, 15), "OR") && rpg_letter(card, 14) == 'O';
    struct rpg_output_record *record = reader->output;

    if (!and_line && !or_line && !rpg_blank(card, COLUMNS(7, 22)))
        read_record(reader, card);
    else if (!reader->record_seen)
        rpg_error(card, COLUMNS(7, 15), "a record line must come first");
    else if (!record)
        return;
    else if (!and_line && !or_line)
        read_field(card, record);
    else if (record->fields.first)
        rpg_error(card, COLUMNS(14, 16), "AND and OR lines follow their record line");
    else if (and_line)
        rpg_read_terms(card, 23, &record->conditions.last->terms);
    else
        add_condition(card, record);
}
