/* Operations on whole tables and arrays: LOKUP, SORTA, MOVEA, and reading and writing them. */
#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

static struct rpg_place end_address(struct rpg_code *code, struct rpg_place place)
{
    return rpg_address(code, rpg_slice(place, place.length, 1));
}

/* A search. @P2 is at the entry, @P3 at that of the related table, and @P1 where the search began.
 * The index is counted apart, so that the argument may itself use the index field. */
struct search {
    const struct rpg_calculation *line;
    const struct rpg_field *searched, *related, *index;
    struct rpg_place counter;
};

static void step(struct rpg_code *code, const struct search *search, bool forward)
{
    const char *operation = forward ? "ALC" : "SLC";

    rpg_two(code, operation, rpg_pointer(2), rpg_halfword(code, search->searched->type.length));
    if (search->related)
        rpg_two(code, operation, rpg_pointer(3), rpg_halfword(code, search->related->type.length));
    if (search->index)
        rpg_two(code, forward ? "AZ" : "SZ", search->counter, rpg_ending("@UNIT", 1));
}

static void begin_search(struct rpg_code *code, const struct search *search)
{
    const struct rpg_operand *start = &search->line->factor2;
    struct rpg_place first = start->kind == RPG_ELEMENT ? rpg_locate(code, start, RPG_XR2, 2)
                                                        : rpg_storage(search->searched);

    rpg_switch_all(code, search->line->resulting, false);
    rpg_point(code, RPG_XR2, first);
    rpg_emit(code, "ST @P1,XR2");
    rpg_emit(code, "ST @P2,XR2");
    if (search->related)
        rpg_two(code, "MVC", rpg_pointer(3), rpg_address(code, rpg_storage(search->related)));
    if (search->index)
        rpg_copy_number(code, search->counter, rpg_storage(search->index));
}

static void keep_entry(struct rpg_code *code, const struct search *search)
{
    if (search->searched->shape == RPG_TABLE)
        rpg_two(code, "MVC", rpg_table_pointer(search->searched), rpg_pointer(2));
    if (search->related)
        rpg_two(code, "MVC", rpg_table_pointer(search->related), rpg_pointer(3));
    if (search->index)
        rpg_copy_number(code, rpg_storage(search->index), search->counter);
}

/* In a sequenced table the entry wanted is the first beyond the argument, or the last before it. */
void rpg_lookup(struct rpg_code *code, const struct rpg_calculation *line)
{
    struct rpg_field *searched = line->factor2.field;
    struct search search = {line, searched, line->result.field, line->factor2.index_field,
                            rpg_ending("@TEMP", 5)};
    struct rpg_operand entry = {RPG_WHOLE_ARRAY, searched->type, .field = searched};
    bool ascending = searched->order != 'D';
    rpg_indicator beyond = line->resulting[ascending ? RPG_HIGH : RPG_LOW];
    rpg_indicator before = line->resulting[ascending ? RPG_LOW : RPG_HIGH];
    struct rpg_label *top = rpg_new_label(code);
    struct rpg_label *equal = rpg_new_label(code);
    struct rpg_label *passed = rpg_new_label(code);
    struct rpg_label *found = rpg_new_label(code);
    struct rpg_label *failed = rpg_new_label(code);
    struct rpg_label *done = rpg_new_label(code);

    begin_search(code, &search);
    rpg_set_label(code, top);
    rpg_compare(code, &line->factor1, &entry, false);
    if (line->resulting[RPG_EQUAL])
        rpg_jump(code, IF_EQUAL, equal);
    if (beyond)
        rpg_jump(code, ascending ? IF_LOW : IF_HIGH, passed);
    if (before)
        rpg_jump(code, ascending ? IF_NOT_HIGH : IF_NOT_LOW, passed);
    step(code, &search, true);
    rpg_two(code, "CLC", rpg_pointer(2),
            searched->shape == RPG_TABLE && (before || beyond)
                ? rpg_table_end(searched)
                : end_address(code, rpg_storage(searched)));
    rpg_jump(code, IF_LOW, top);
    if (!before)
        rpg_jump(code, ALWAYS, failed);
    rpg_set_label(code, passed);
    if (before) {
        rpg_two(code, "CLC", rpg_pointer(2), rpg_pointer(1));
        rpg_jump(code, IF_EQUAL, failed);
        step(code, &search, false);
    }
    if (before || beyond) {
        rpg_switch(code, before ? before : beyond, true);
        rpg_jump(code, ALWAYS, found);
    }
    rpg_set_label(code, equal);
    rpg_switch(code, line->resulting[RPG_EQUAL], true);
    rpg_set_label(code, found);
    keep_entry(code, &search);
    if (search.index)
        rpg_jump(code, ALWAYS, done);
    rpg_set_label(code, failed);
    if (search.index)
        rpg_copy_number(code, rpg_storage(search.index), rpg_ending("@UNIT", 1));
    rpg_set_label(code, done);
}

/* Insertion: @P3 is the element being placed, which sinks while @P1 and @P2 are out of order. */
void rpg_sort(struct rpg_code *code, const struct rpg_calculation *line)
{
    const struct rpg_field *array = line->factor2.field;
    unsigned length = array->type.length;
    struct rpg_place spare = rpg_constant(code, length, "CL%u' '  FOR SORTA", length);
    struct rpg_place first = {.base = RPG_XR1, .length = length};
    struct rpg_place second = {.base = RPG_XR2, .length = length};
    struct rpg_label *sink = rpg_new_label(code);
    struct rpg_label *placed = rpg_new_label(code);
    struct rpg_loop loop = {0};

    rpg_walk_array(code, &loop, 3, array);
    rpg_begin_loop(code, &loop, array->count);
    rpg_two(code, "MVC", rpg_pointer(1), rpg_pointer(3));
    rpg_set_label(code, sink);
    rpg_two(code, "CLC", rpg_pointer(1), rpg_address(code, rpg_storage(array)));
    rpg_jump(code, IF_EQUAL, placed);
    rpg_two(code, "MVC", rpg_pointer(2), rpg_pointer(1));
    rpg_two(code, "SLC", rpg_pointer(1), rpg_halfword(code, length));
    rpg_compare(code, &line->factor2, &line->factor2, false);
    rpg_jump(code, array->order == 'D' ? IF_NOT_LOW : IF_NOT_HIGH, placed);
    rpg_copy_bytes(code, spare, first);
    rpg_copy_bytes(code, first, second);
    rpg_copy_bytes(code, second, spare);
    rpg_jump(code, ALWAYS, sink);
    rpg_set_label(code, placed);
    rpg_end_loop(code, &loop);
}

/* For MOVEA an operand runs to the end of its array. Leaves its start in XRn and its end in @Pn. */
static void bound(struct rpg_code *code, const struct rpg_operand *operand, enum rpg_register base)
{
    struct rpg_place start = rpg_locate_all(code, operand, base);

    rpg_point(code, base, start);
    if (operand->kind == RPG_WHOLE_ARRAY || operand->kind == RPG_ELEMENT) {
        rpg_two(code, "MVC", rpg_pointer(base), end_address(code, rpg_storage(operand->field)));
    } else {
        rpg_emit(code, "ST @P%d,XR%d", base, base);
        rpg_two(code, "ALC", rpg_pointer(base), rpg_halfword(code, start.length));
    }
}

static bool is_fixed(const struct rpg_operand *operand)
{
    return !operand->index_field && (!operand->field || operand->field->shape != RPG_TABLE);
}

static struct rpg_place fixed_extent(struct rpg_code *code, const struct rpg_operand *operand)
{
    if (operand->kind != RPG_ELEMENT)
        return rpg_locate_all(code, operand, RPG_DIRECT);
    struct rpg_place all = rpg_storage(operand->field);
    return rpg_right(all, all.length - (operand->index - 1) * operand->type.length);
}

void rpg_move_array(struct rpg_code *code, const struct rpg_calculation *line)
{
    if (line->factor2.kind == RPG_FIGURATIVE) {
        bound(code, &line->result, RPG_XR1);
        rpg_emit(code, "MVI @COUNT,X'%02X'", line->factor2.bytes[0]);
        rpg_call(code, RPG_FILL_ARRAY);
    } else if (is_fixed(&line->factor2) && is_fixed(&line->result)) {
        struct rpg_place from = fixed_extent(code, &line->factor2);
        struct rpg_place to = fixed_extent(code, &line->result);

        rpg_copy_bytes(code, rpg_left(to, rpg_min(from.length, to.length)), from);
    } else {
        bound(code, &line->factor2, RPG_XR2);
        bound(code, &line->result, RPG_XR1);
        rpg_call(code, RPG_MOVE_ARRAY);
    }
}

/* Moves the entries of one record. @P1 and @P2 walk through the tables and @P3 the record; goes
 * to `last` after the table's last entry. */
static void transfer_record(struct rpg_code *code, const struct rpg_extension *extension,
                            const struct rpg_loop *loop, bool loading, struct rpg_label *last)
{
    struct rpg_place left = rpg_constant(code, 2, "AL2(0)  ENTRIES LEFT IN A RECORD");
    struct rpg_label *entry = rpg_new_label(code);

    rpg_two(code, "MVC", rpg_pointer(3),
            rpg_address(code, loading ? rpg_input_area(extension->from)
                                      : rpg_output_area(extension->to)));
    rpg_two(code, "MVC", left, rpg_halfword(code, extension->per_record));
    rpg_set_label(code, entry);
    for (unsigned which = 0; which < 2 && extension->fields[which]; which++) {
        struct rpg_type type = extension->fields[which]->type;
        enum rpg_format format = extension->formats[which];
        struct rpg_locator field = {.place.length = type.length, .pointer = which + 1};
        struct rpg_locator record = {.place.length = rpg_external_length(type, format),
                                     .pointer = 3};

        if (loading)
            rpg_from_record(code, field, record, type.numeric, format);
        else
            rpg_to_record(code, record, field, format);
        rpg_two(code, "ALC", rpg_pointer(3), rpg_halfword(code, record.place.length));
    }
    rpg_advance(code, loop);
    rpg_jump(code, IF_EQUAL, last);
    rpg_two(code, "SLC", left, rpg_ending("@ONE", 2));
    rpg_jump(code, IF_NOT_EQUAL, entry);
}

/* Returns the label to be set at the end, where a file whose switch is off goes. */
static struct rpg_label *begin_transfer(struct rpg_code *code,
                                        const struct rpg_extension *extension,
                                        const struct rpg_file *file, struct rpg_loop *loop)
{
    struct rpg_label *skip = rpg_new_label(code);

    rpg_mark_line(code, extension->card.line);
    rpg_unless(code, file->external, skip);
    for (unsigned which = 0; which < 2 && extension->fields[which]; which++)
        rpg_walk_array(code, loop, which + 1, extension->fields[which]);
    rpg_begin_loop(code, loop, extension->fields[0]->count);
    return skip;
}

void rpg_load_tables(struct rpg_code *code)
{
    for (const struct rpg_extension *extension = code->program->extensions.first; extension;
         extension = extension->next) {
        if (!extension->from)
            continue;
        struct rpg_loop loop = {0};
        struct rpg_label *skip = begin_transfer(code, extension, extension->from, &loop);
        struct rpg_label *loaded = rpg_new_label(code);

        rpg_get_next(code, extension->from);
        rpg_jump(code, IF_NOT_EQUAL, loaded);
        transfer_record(code, extension, &loop, true, loaded);
        rpg_jump(code, ALWAYS, loop.top);
        rpg_set_label(code, loaded);
        for (unsigned which = 0; which < 2 && extension->fields[which]; which++)
            if (extension->fields[which]->shape == RPG_TABLE)
                rpg_two(code, "MVC", rpg_table_end(extension->fields[which]),
                        rpg_pointer(which + 1));
        rpg_set_label(code, skip);
    }
}

void rpg_write_tables(struct rpg_code *code)
{
    for (const struct rpg_extension *extension = code->program->extensions.first; extension;
         extension = extension->next) {
        if (!extension->to)
            continue;
        struct rpg_loop loop = {0};
        struct rpg_label *skip = begin_transfer(code, extension, extension->to, &loop);
        struct rpg_label *full = rpg_new_label(code);

        rpg_fill(code, rpg_output_area(extension->to), EBCDIC_BLANK);
        transfer_record(code, extension, &loop, false, full);
        rpg_set_label(code, full);
        rpg_write_line(code, extension->to);
        rpg_emit(code, "CLC @N(2),@NULL");
        rpg_jump(code, IF_NOT_EQUAL, loop.top);
        rpg_set_label(code, skip);
    }
}
