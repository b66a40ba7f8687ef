/* Which file's record comes next, and whether it matches. Each file of the cycle has one record
 * waiting. @CHOSEN gets the number of the file, or 0 if all have ended. */
#include "lang/rpg/code/code.h"

struct cycle_files {
    const struct rpg_file *files[RPG_FILES_MAX + 1]; /* ended by NULL */
};

/* The primary file first, then the secondary files in the order of their F forms. */
static struct cycle_files list_files(const struct rpg_program *program)
{
    struct cycle_files list = {{NULL}};
    unsigned count = 0;

    if (program->primary && rpg_in_cycle(program->primary))
        list.files[count++] = program->primary;
    for (const struct rpg_file *file = program->files.first; file; file = file->next)
        if (rpg_in_cycle(file) && file != program->primary)
            list.files[count++] = file;
    return list;
}

static struct rpg_place flag(const char *name)
{
    return rpg_ending(name, 1);
}

static struct rpg_place match_area(const struct rpg_code *code, const char *name)
{
    return rpg_starting(rpg_symbol("%s", name), code->program->match_length);
}

/* Returns the label to be set after what is done with a waiting record. */
static struct rpg_label *if_waiting(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_label *other = rpg_new_label(code);

    rpg_unless_byte(code, rpg_file_byte(file, RPG_STATE), RPG_WAITING, other);
    return other;
}

static struct rpg_label *if_chosen(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_label *other = rpg_new_label(code);

    rpg_unless_byte(code, flag("@CHOSEN"), file->number, other);
    return other;
}

/* The forced file; or the first whose record has no match fields. */
static void choose_unmatched(struct rpg_code *code, const struct rpg_file *const *files,
                             bool forced, struct rpg_label *chosen)
{
    for (const struct rpg_file *file; (file = *files); files++) {
        struct rpg_label *other = if_waiting(code, file);

        if (forced)
            rpg_unless_byte(code, flag("@FORCED"), file->number, other);
        else if (file->matches)
            rpg_unless_byte(code, rpg_file_byte(file, RPG_MATCHES), 0, other);
        rpg_emit(code, "MVI @CHOSEN,%u", file->number);
        rpg_jump(code, ALWAYS, chosen);
        rpg_set_label(code, other);
    }
}

/* The lowest match value (the highest, if descending) goes to @BEST; of equals, the first file's.
 */
static void choose_by_value(struct rpg_code *code, const struct rpg_file *const *files)
{
    for (const struct rpg_file *file; (file = *files); files++) {
        if (!file->matches)
            continue;
        struct rpg_place value = rpg_match_value(code->program, file);
        struct rpg_label *other = if_waiting(code, file);
        struct rpg_label *take = rpg_new_label(code);

        rpg_emit(code, "CLI @CHOSEN,0");
        rpg_jump(code, IF_EQUAL, take);
        rpg_two(code, "CLC", value, match_area(code, "@BEST"));
        rpg_jump(code, file->descending ? IF_NOT_HIGH : IF_NOT_LOW, other);
        rpg_set_label(code, take);
        rpg_emit(code, "MVI @CHOSEN,%u", file->number);
        rpg_copy_bytes(code, match_area(code, "@BEST"), value);
        rpg_set_label(code, other);
    }
}

/* A primary record matches if a secondary file waits with its value, and a secondary record if it
 * has the value of the last primary record that matched, which is kept in @PAIRED. */
static void decide_match(struct rpg_code *code, const struct rpg_file *const *files,
                         struct rpg_label *done)
{
    struct rpg_label *secondary = if_chosen(code, *files++);
    struct rpg_label *matched = rpg_new_label(code);

    for (const struct rpg_file *file; (file = *files); files++) {
        if (!file->matches)
            continue;
        struct rpg_label *other = if_waiting(code, file);

        rpg_two(code, "CLC", rpg_match_value(code->program, file), match_area(code, "@BEST"));
        rpg_jump(code, IF_EQUAL, matched);
        rpg_set_label(code, other);
    }
    rpg_jump(code, ALWAYS, done);
    rpg_set_label(code, secondary);
    rpg_unless_byte(code, flag("@ANYPAIR"), 1, done);
    rpg_two(code, "CLC", match_area(code, "@PAIRED"), match_area(code, "@BEST"));
    rpg_jump(code, IF_NOT_EQUAL, done);
    rpg_set_label(code, matched);
    rpg_emit(code, "MVI @MATCHED,1");
    rpg_emit(code, "MVI @ANYPAIR,1");
    rpg_copy_bytes(code, match_area(code, "@PAIRED"), match_area(code, "@BEST"));
}

/* With E on some F forms, input ends when those files have, and no record still matches. */
static void check_end(struct rpg_code *code, const struct rpg_file *const *files,
                      struct rpg_label *last_record)
{
    struct rpg_label *more = rpg_new_label(code);
    bool marked = false;

    rpg_emit(code, "CLI @CHOSEN,0");
    rpg_jump(code, IF_EQUAL, last_record);
    for (const struct rpg_file *file; (file = *files); files++) {
        marked |= file->must_end;
        if (file->must_end)
            rpg_unless_byte(code, rpg_file_byte(file, RPG_STATE), RPG_ENDED, more);
    }
    if (marked)
        rpg_unless_byte(code, flag("@MATCHED"), 1, last_record);
    rpg_set_label(code, more);
}

static bool forces(const struct rpg_program *program)
{
    for (const struct rpg_calculation *line = program->calculations.first; line; line = line->next)
        if (line->operation->code == RPG_FORCE)
            return true;
    return false;
}

void rpg_choose_record(struct rpg_code *code, struct rpg_label *last_record)
{
    struct cycle_files list = list_files(code->program);
    struct rpg_label *chosen = rpg_new_label(code);

    if (!list.files[0])
        return;
    for (unsigned i = 0; list.files[i]; i++)
        rpg_emit(code, "B @READ%u", list.files[i]->number);
    rpg_emit(code, "MVI @CHOSEN,0");
    rpg_emit(code, "MVI @MATCHED,0");
    if (forces(code->program))
        choose_unmatched(code, list.files, true, chosen);
    choose_unmatched(code, list.files, false, chosen);
    if (code->program->match_length) {
        choose_by_value(code, list.files);
        decide_match(code, list.files, chosen);
    }
    rpg_set_label(code, chosen);
    rpg_emit(code, "MVI @FORCED,0");
    check_end(code, list.files, last_record);
    for (unsigned i = 0; list.files[i]; i++) {
        struct rpg_label *other = if_chosen(code, list.files[i]);

        rpg_immediate(code, "MVI", rpg_file_byte(list.files[i], RPG_STATE), RPG_UNREAD);
        rpg_announce(code, list.files[i]);
        rpg_set_label(code, other);
    }
}

static bool looks_ahead(const struct rpg_file *file)
{
    for (const struct rpg_input_record *record = file->records.first; record; record = record->next)
        if (record->look_ahead)
            return true;
    return false;
}

void rpg_take_record(struct rpg_code *code)
{
    if (code->program->match_length) {
        rpg_switch(code, RPG_MR, false);
        rpg_emit(code, "CLI @MATCHED,1");
        rpg_switch_on_if(code, IF_EQUAL, RPG_MR);
    }
    for (const struct rpg_file *file = code->program->files.first; file; file = file->next) {
        if (!rpg_in_cycle(file))
            continue;
        struct rpg_label *other = if_chosen(code, file);

        rpg_take_fields(code, file);
        /* An update file must keep hold of its record, so it looks no further than that. */
        if (looks_ahead(file) && file->type == 'I')
            rpg_emit(code, "B @READ%u", file->number);
        rpg_set_label(code, other);
    }
}
