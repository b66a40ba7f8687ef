/* The supervisor calls that read and write files, and the operations that read by program rather
 * than by the cycle. */
#include "emu/s36/calls.h"
#include "lang/rpg/code/code.h"

void rpg_transient(struct rpg_code *code, const char *list, unsigned transient)
{
    if (list)
        rpg_emit(code, "LA %s,XR2", list);
    rpg_emit(code, "SVC %d,1", S36_SVC_TRANSFER);
    rpg_emit(code, "DC X'%02X'", transient);
}

static void request(struct rpg_code *code, const struct rpg_file *file, unsigned operation)
{
    rpg_point(code, RPG_XR2, rpg_dtf(file, 0, 1));
    rpg_emit(code, "MVI %d(,XR2),X'%02X'", S36_DTF_OPERATION, operation);
    rpg_emit(code, "SVC %d,1", S36_SVC_FAST_TRANSFER);
    rpg_emit(code, "DC X'%02X'",
             file->device == RPG_DISK      ? S36_DISK_REQUEST
             : file->device == RPG_PRINTER ? S36_PRINTER_REQUEST
                                           : S36_STATION_REQUEST);
}

void rpg_get(struct rpg_code *code, const struct rpg_file *file, unsigned operation)
{
    request(code, file, operation);
    if (file->translation)
        rpg_translate(code, rpg_input_area(file), rpg_translation(file, false));
    if (file->number_field.field)
        rpg_copy_number(code, rpg_locate(code, &file->number_field, RPG_XR1, 0),
                        rpg_record_number(file));
    rpg_immediate(code, "CLI", rpg_dtf(file, S36_DTF_COMPLETION, 1), S36_GOOD);
}

/* Each record of the address file is a lowest and a highest key. */
static void get_within_limits(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_place limits = rpg_input_area(file->addresses);
    struct rpg_place key =
        rpg_slice(rpg_input_area(file), file->key_position - 1, file->key_length);
    struct rpg_place in_limits = rpg_file_byte(file, RPG_IN_LIMITS);
    struct rpg_label *new_limits = rpg_new_label(code);
    struct rpg_label *within = rpg_new_label(code);
    struct rpg_label *done = rpg_new_label(code);

    rpg_unless_byte(code, in_limits, 0, within);
    rpg_set_label(code, new_limits);
    rpg_immediate(code, "MVI", in_limits, 0);
    rpg_get(code, file->addresses, S36_GET_NEXT);
    rpg_jump(code, IF_NOT_EQUAL, done);
    rpg_copy_bytes(code, rpg_key_area(file), limits);
    request(code, file, S36_SET_LOWER_LIMIT);
    rpg_immediate(code, "MVI", in_limits, 1);
    rpg_set_label(code, within);
    rpg_get(code, file, S36_GET_NEXT);
    rpg_jump(code, IF_NOT_EQUAL, new_limits);
    rpg_two(code, "CLC", key, rpg_slice(limits, key.length, key.length));
    rpg_jump(code, IF_HIGH, new_limits);
    rpg_immediate(code, "CLI", in_limits, 1);
    rpg_set_label(code, done);
}

/* Each record of the address file is a record's number, in binary and counted from 0. */
static void get_by_address(struct rpg_code *code, const struct rpg_file *file)
{
    struct rpg_label *done = rpg_new_label(code);

    rpg_get(code, file->addresses, S36_GET_NEXT);
    rpg_jump(code, IF_NOT_EQUAL, done);
    rpg_from_record(code, (struct rpg_locator){.place = rpg_record_number(file)},
                    (struct rpg_locator){.place = rpg_input_area(file->addresses)}, true,
                    RPG_BINARY);
    rpg_two(code, "AZ", rpg_record_number(file), rpg_ending("@UNIT", 1));
    rpg_get(code, file, S36_GET_BY_NUMBER);
    rpg_halt(code, IF_NOT_EQUAL, "RECORD NOT FOUND IN %s", file->name);
    rpg_set_label(code, done);
}

void rpg_get_next(struct rpg_code *code, const struct rpg_file *file)
{
    if (!file->addresses)
        rpg_get(code, file, S36_GET_NEXT);
    else if (file->addresses->keyed)
        get_within_limits(code, file);
    else
        get_by_address(code, file);
}

/* A number too long for the DTF becomes 0, which no record has. */
static void set_record_number(struct rpg_code *code, const struct rpg_file *file,
                              const struct rpg_operand *operand)
{
    struct rpg_place number = rpg_locate(code, operand, RPG_XR1, 0);
    struct rpg_place in_dtf = rpg_record_number(file);

    rpg_copy_number(code, in_dtf, number);
    if (number.length <= in_dtf.length)
        return;
    struct rpg_label *fits = rpg_new_label(code);
    rpg_copy_number(code, rpg_number_area(), rpg_left(number, number.length - in_dtf.length));
    rpg_jump(code, IF_EQUAL, fits);
    rpg_clear(code, in_dtf, true);
    rpg_set_label(code, fits);
}

void rpg_put(struct rpg_code *code, const struct rpg_file *file, enum rpg_action action)
{
    static const uint8_t operations[] = {[RPG_WRITE] = S36_PRINT,
                                         [RPG_ADD_RECORD] = S36_ADD,
                                         [RPG_UPDATE] = S36_UPDATE,
                                         [RPG_DELETE] = S36_DELETE};
    bool by_number = action == RPG_ADD_RECORD && file->number_field.field;

    if (file->translation)
        rpg_translate(code, rpg_output_area(file), rpg_translation(file, true));
    if (by_number)
        set_record_number(code, file, &file->number_field);
    request(code, file, by_number ? S36_ADD_BY_NUMBER : operations[action]);
}

static void set_key(struct rpg_code *code, const struct rpg_file *file,
                    const struct rpg_operand *key)
{
    struct rpg_locator area = {.place = rpg_key_area(file)};
    struct rpg_locator value = {.operand = key};

    if (!file->keyed)
        set_record_number(code, file, key);
    else if (file->packed_key)
        rpg_to_record(code, area, value, RPG_PACKED);
    else if (key->kind == RPG_FIGURATIVE)
        rpg_fill(code, area.place, key->bytes[0]);
    else
        rpg_from_record(code, area, value, key->type.numeric, RPG_ZONED);
    if (file->keyed && file->translation)
        rpg_translate(code, area.place, rpg_translation(file, true));
}

/* CHAIN and the READs. Without an indicator to report a failure, the program halts. */
static void read_record(struct rpg_code *code, const struct rpg_calculation *line,
                        struct rpg_label *done)
{
    const struct rpg_file *file = line->file;
    enum rpg_opcode operation = line->operation->code;
    rpg_indicator failure = line->resulting[operation == RPG_CHAIN ? RPG_HIGH : RPG_EQUAL];
    struct rpg_label *failed = rpg_new_label(code);

    if (operation == RPG_READ)
        rpg_get_next(code, file);
    else if (operation == RPG_CHAIN)
        rpg_get(code, file, file->keyed ? S36_GET_BY_KEY : S36_GET_BY_NUMBER);
    else
        rpg_get(code, file, operation == RPG_READE ? S36_GET_NEXT_EQUAL : S36_GET_PREVIOUS);
    if (failure)
        rpg_jump(code, IF_NOT_EQUAL, failed);
    else
        rpg_halt(code, IF_NOT_EQUAL,
                 operation == RPG_CHAIN ? "RECORD NOT FOUND IN %s" : "END OF FILE IN %s",
                 file->name);
    rpg_switch(code, failure, false);
    rpg_identify(code, file);
    rpg_announce(code, file);
    rpg_take_fields(code, file);
    if (failure) {
        rpg_jump(code, ALWAYS, done);
        rpg_set_label(code, failed);
        rpg_switch(code, failure, true);
    }
}

void rpg_file_operation(struct rpg_code *code, const struct rpg_calculation *line)
{
    struct rpg_label *done = rpg_new_label(code);

    rpg_unless(code, line->file->external, done);
    if (line->factor1.kind != RPG_ABSENT)
        set_key(code, line->file, &line->factor1);
    if (line->operation->code == RPG_FORCE)
        rpg_emit(code, "MVI @FORCED,%u", line->file->number);
    else if (line->operation->code == RPG_SETLL)
        request(code, line->file, S36_SET_LOWER_LIMIT);
    else
        read_record(code, line, done);
    rpg_set_label(code, done);
}
