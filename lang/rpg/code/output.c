/* Output. @On builds and writes the record of line n. A pass tests conditions and calls those:
 * @DETAIL, @TOTAL, @EXn for EXCPT, and @OVn for a printer's overflow. A condition that needs the
 * file's overflow indicator on counts only in that last pass, and no other counts there. */
#include <string.h>

#include "emu/s36/calls.h"
#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

static void set_spacing(struct rpg_code *code, const struct rpg_file *file,
                        const struct rpg_condition *condition)
{
    if (file->device == RPG_PRINTER)
        rpg_copy_bytes(code, rpg_dtf(file, S36_DTF_SKIP_BEFORE, 4),
                       rpg_constant(code, 4, "X'%02X%02X%02X%02X'", condition->skip_before,
                                    condition->space_before, condition->skip_after,
                                    condition->space_after));
}

/* @PRINTn. With no overflow indicator, the line after an overflow starts a new page. */
static void emit_print_routine(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_symbol name = rpg_symbol("@PRINT%u", file->number);
    struct rpg_place overflowed = rpg_file_byte(file, RPG_OVERFLOWED);
    struct rpg_place skip = rpg_dtf(file, S36_DTF_SKIP_BEFORE, 1);
    struct rpg_label *ready = rpg_new_label(code);
    struct rpg_label *done = rpg_new_label(code);

    rpg_begin_routine(code, name);
    if (!file->overflow) {
        rpg_unless_byte(code, overflowed, 1, ready);
        rpg_immediate(code, "MVI", overflowed, 0);
        rpg_unless_byte(code, skip, 0, ready);
        rpg_immediate(code, "MVI", skip, 1);
        rpg_set_label(code, ready);
    }
    rpg_put(code, file, RPG_WRITE);
    rpg_unless_byte(code, rpg_dtf(file, S36_DTF_COMPLETION, 1), S36_OVERFLOW, done);
    if (file->overflow)
        rpg_switch(code, file->overflow, true);
    else
        rpg_immediate(code, "MVI", overflowed, 1);
    rpg_set_label(code, done);
    rpg_return(code, name);
}

void rpg_emit_print_routines(struct rpg_code *code)
{
    for (const struct rpg_file *file = code->program->files.first; file; file = file->next)
        if (file->device == RPG_PRINTER)
            emit_print_routine(code, file);
}

static void put(struct rpg_code *code, const struct rpg_file *file, enum rpg_action action)
{
    if (file->device == RPG_PRINTER)
        rpg_emit(code, "B @PRINT%u", file->number);
    else
        rpg_put(code, file, action);
}

void rpg_write_line(struct rpg_code *code, const struct rpg_file *file)
{
    set_spacing(code, file, &(struct rpg_condition){.space_after = 1});
    put(code, file, file->device == RPG_DISK ? RPG_ADD_RECORD : RPG_WRITE);
}

static void move_value(struct rpg_code *code, const struct rpg_output_field *field,
                       struct rpg_locator to)
{
    struct rpg_locator from = {.operand = &field->source, .pointer = 1};

    if (field->edit)
        from = (struct rpg_locator){
            .place = rpg_edit_number(code, rpg_find_place(code, from, RPG_XR1), field->edit)};
    if (field->plain_sign)
        rpg_from_record(code, to, from, true, RPG_ZONED);
    else
        rpg_to_record(code, to, from, field->format);
}

static void move_array(struct rpg_code *code, const struct rpg_output_field *field,
                       struct rpg_place area)
{
    const struct rpg_field *array = field->source.field;
    unsigned stride = field->gap + field->width;
    int first = (int)(field->end + field->gap) - (int)(array->count * stride);
    struct rpg_loop loop = {0};

    if (!field->edit && !field->plain_sign && field->format == RPG_ZONED) {
        rpg_copy_bytes(code, rpg_slice(area, first, array->count * stride), rpg_storage(array));
        return;
    }
    rpg_walk_array(code, &loop, 1, array);
    rpg_walk(code, &loop, 2, rpg_slice(area, first, stride));
    rpg_begin_loop(code, &loop, array->count);
    move_value(code, field, (struct rpg_locator){.place.length = field->width, .pointer = 2});
    rpg_end_loop(code, &loop);
}

/* A page number is counted just before it is printed. Its indicators start it again. */
static void count_page(struct rpg_code *code, const struct rpg_output_field *field)
{
    struct rpg_place page = rpg_storage(field->source.field);

    if (field->terms) {
        struct rpg_label *keep = rpg_new_label(code);

        rpg_unless_terms(code, field->terms, keep);
        rpg_clear(code, page, true);
        rpg_set_label(code, keep);
    }
    rpg_two(code, "AZ", page, rpg_ending("@UNIT", 1));
}

static void move_field(struct rpg_code *code, const struct rpg_output_field *field,
                       struct rpg_place area)
{
    const struct rpg_operand *source = &field->source;
    struct rpg_place place = rpg_slice(area, field->end - field->width, field->width);
    struct rpg_label *skip = rpg_new_label(code);

    rpg_mark_line(code, field->line);
    if (field->page)
        count_page(code, field);
    else
        rpg_unless_terms(code, field->terms, skip);
    if (source->kind == RPG_ABSENT)
        rpg_copy_bytes(code, place, area);
    else if (source->kind == RPG_WHOLE_ARRAY)
        move_array(code, field, area);
    else
        move_value(code, field, (struct rpg_locator){.place = place});
    if (field->blank_after)
        rpg_clear(code, rpg_locate_all(code, source, RPG_XR1), source->type.numeric);
    if (field->terms)
        rpg_set_label(code, skip);
}

static void emit_record(struct rpg_code *code, const struct rpg_output_record *record)
{
    struct rpg_symbol name = rpg_symbol("@O%u", record->line);
    struct rpg_place area = rpg_output_area(record->file);

    rpg_mark_line(code, record->line);
    rpg_new_section(code);
    rpg_begin_routine(code, name);
    if (record->action == RPG_UPDATE)
        rpg_copy_bytes(code, area, rpg_input_area(record->file));
    else
        rpg_fill(code, area, EBCDIC_BLANK);
    for (const struct rpg_output_field *field = record->fields.first; field; field = field->next)
        move_field(code, field, area);
    rpg_mark_line(code, record->line);
    put(code, record->file, record->action);
    rpg_return(code, name);
}

static bool needs_overflow(const struct rpg_output_record *record,
                           const struct rpg_condition *condition)
{
    for (const struct rpg_term *term = condition->terms; term; term = term->next)
        if (term->indicator == record->file->overflow && !term->negated)
            return record->type != 'E';
    return false;
}

void rpg_serve_overflow(struct rpg_code *code, const struct rpg_file *file)
{
    if (file->overflow)
        rpg_emit(code, "B @OV%u", file->number);
}

/* A line that starts a new page by itself leaves no overflow to be served. */
static void cancel_overflow(struct rpg_code *code, const struct rpg_file *file,
                            const struct rpg_condition *condition)
{
    struct rpg_label *same_page = rpg_new_label(code);

    if (!file->overflow || !condition->skip_before)
        return;
    rpg_immediate(code, "CLI", rpg_dtf(file, S36_DTF_CURRENT_LINE, 1), condition->skip_before);
    rpg_jump(code, IF_NOT_HIGH, same_page);
    rpg_immediate(code, "MVI", rpg_file_byte(file, RPG_OVERFLOWED), 1);
    rpg_set_label(code, same_page);
}

static void write_if_due(struct rpg_code *code, const struct rpg_output_record *record,
                         bool overflow)
{
    const struct rpg_file *file = record->file;
    struct rpg_label *write = rpg_new_label(code);
    struct rpg_label *done = rpg_new_label(code);
    struct rpg_label *next = NULL;

    for (const struct rpg_condition *condition = record->conditions.first; condition;
         condition = condition->next) {
        if (needs_overflow(record, condition) != overflow)
            continue;
        if (next) {
            rpg_jump(code, ALWAYS, write);
            rpg_set_label(code, next);
        } else {
            rpg_mark_line(code, record->line);
            rpg_unless(code, file->external, done);
        }
        next = rpg_new_label(code);
        rpg_unless_terms(code, condition->terms, next);
        if (condition->fetch && !overflow)
            rpg_serve_overflow(code, file);
        if (!overflow)
            cancel_overflow(code, file, condition);
        set_spacing(code, file, condition);
    }
    if (!next)
        return;
    rpg_set_label(code, write);
    rpg_emit(code, "B @O%u", record->line);
    rpg_set_label(code, next);
    rpg_set_label(code, done);
}

/* With a file, this is the pass for its overflow. */
static void write_types(struct rpg_code *code, const char *types, const struct rpg_file *file)
{
    for (const struct rpg_output_record *record = code->program->outputs.first; record;
         record = record->next)
        if (strchr(types, record->type) && (!file || record->file == file))
            write_if_due(code, record, file != NULL);
}

static void begin_pass(struct rpg_code *code, struct rpg_symbol name)
{
    rpg_mark_line(code, 0);
    rpg_new_section(code);
    rpg_begin_routine(code, name);
}

static void emit_pass(struct rpg_code *code, struct rpg_symbol name, const char *types)
{
    begin_pass(code, name);
    write_types(code, types, NULL);
    rpg_return(code, name);
}

/* The indicator stays on until the cycle has passed its detail output, but is served only once. */
static void emit_overflow_pass(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_symbol name = rpg_symbol("@OV%u", file->number);
    struct rpg_label *done = rpg_new_label(code);

    begin_pass(code, name);
    rpg_test(code, file->overflow);
    rpg_immediate(code, "TBF", rpg_file_byte(file, RPG_OVERFLOWED), 1);
    rpg_jump(code, IF_FALSE, done);
    write_types(code, "T", file);
    write_types(code, "HD", file);
    rpg_immediate(code, "MVI", rpg_file_byte(file, RPG_OVERFLOWED), 1);
    rpg_set_label(code, done);
    rpg_return(code, name);
}

void rpg_output_routines(struct rpg_code *code)
{
    const struct rpg_program *program = code->program;

    emit_pass(code, rpg_symbol("@DETAIL"), "HD");
    emit_pass(code, rpg_symbol("@TOTAL"), "T");
    for (const struct rpg_exception_group *group = program->exceptions.first; group;
         group = group->next) {
        begin_pass(code, rpg_symbol("@EX%u", group->number));
        for (const struct rpg_output_record *record = group->first; record;
             record = record->next_in_group)
            write_if_due(code, record, false);
        rpg_return(code, rpg_symbol("@EX%u", group->number));
    }
    for (const struct rpg_file *file = program->files.first; file; file = file->next)
        if (file->overflow)
            emit_overflow_pass(code, file);
    for (const struct rpg_output_record *record = program->outputs.first; record;
         record = record->next)
        emit_record(code, record);
}
