/* The storage of files: a DTF and areas for each, and one output area that all share. */
#include <string.h>

#include "emu/s36/calls.h"
#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

#define RECORD_NUMBER_DIGITS 8

static unsigned record_length(const struct rpg_file *file)
{
    return file->device == RPG_KEYBORD ? RPG_KEYED_BYTES : file->record_length;
}

static struct rpg_place area(const char *name, const struct rpg_file *file, unsigned offset,
                             unsigned length)
{
    return rpg_slice(rpg_starting(rpg_symbol("%s%u", name, file->number), 0), offset, length);
}

struct rpg_place rpg_dtf(const struct rpg_file *file, unsigned offset, unsigned length)
{
    return area("@DTF", file, offset, length);
}

struct rpg_place rpg_record_number(const struct rpg_file *file)
{
    return rpg_dtf(file, S36_DTF_NUMBER, RECORD_NUMBER_DIGITS);
}

struct rpg_place rpg_file_byte(const struct rpg_file *file, enum rpg_file_byte which)
{
    return area("@FILE", file, which, 1);
}

struct rpg_place rpg_input_area(const struct rpg_file *file)
{
    return area("@IN", file, 0, record_length(file));
}

struct rpg_place rpg_output_area(const struct rpg_file *file)
{
    return rpg_starting(rpg_symbol("@OUT"), record_length(file));
}

struct rpg_place rpg_key_area(const struct rpg_file *file)
{
    return area("@KEY", file, 0, file->key_length);
}

struct rpg_place rpg_translation(const struct rpg_file *file, bool outward)
{
    return area("@XL", file, outward * RPG_CODES, RPG_CODES);
}

struct rpg_place rpg_match_value(const struct rpg_program *program, const struct rpg_file *file)
{
    return area("@MATCH", file, 0, program->match_length);
}

static void put_halfword(uint8_t *bytes, unsigned value)
{
    bytes[0] = value >> 8;
    bytes[1] = value & 0xFF;
}

static void describe_disk(uint8_t *dtf, const struct rpg_file *file)
{
    bool by_address = file->addresses && !file->addresses->keyed;
    bool direct = file->type == 'O' && file->designation == 'C';
    unsigned access = 0;

    if (strchr("CF", file->designation) || by_address)
        access |= S36_ACCESS_RANDOM;
    if (!strchr("C ", file->designation))
        access |= S36_ACCESS_SEQUENTIAL;
    if (file->type == 'U' || direct)
        access |= S36_ACCESS_UPDATE | S36_ACCESS_DELETE;
    if (file->adds || file->designation == ' ')
        access |= file->number_field.field ? S36_ACCESS_ADD_BY_NUMBER : S36_ACCESS_ADD;
    dtf[S36_DTF_DEVICE] = S36_DISK;
    dtf[S36_DTF_ACCESS] = access;
    if (file->type == 'O' && !file->adds)
        dtf[S36_DTF_CREATE] = direct || file->number_field.field ? S36_CREATE_DIRECT
                              : file->indexed                    ? S36_CREATE_INDEXED
                                                                 : S36_CREATE_SEQUENTIAL;
    if (file->key_position) {
        dtf[S36_DTF_STATE] = by_address ? 0 : S36_STATE_KEYED;
        put_halfword(dtf + S36_DTF_KEY_LENGTH, file->key_length);
        put_halfword(dtf + S36_DTF_KEY_POSITION, file->key_position);
    }
    memset(dtf + S36_DTF_NUMBER, RPG_PLUS, RECORD_NUMBER_DIGITS);
}

/* The bytes from `*done` up to `offset`, and there an address. */
static void emit_address(struct rpg_code *code, const uint8_t *dtf, unsigned *done, unsigned offset,
                         struct rpg_place place)
{
    rpg_emit_bytes(code, dtf + *done, offset - *done);
    rpg_emit(code, "DC AL3(%s)", place.symbol.text);
    *done = offset + 3;
}

static void emit_dtf(struct rpg_code *code, const struct rpg_file *file)
{
    uint8_t dtf[S36_DISK_DTF_SIZE] = {
        [S36_DTF_DEVICE] = S36_STATION, [S36_DTF_OPTIONS] = S36_OPTION_HALT};
    unsigned size = S36_STATION_DTF_SIZE;
    unsigned done = 0;

    dtf[S36_DTF_SWITCHES] = file->external ? rpg_indicator_mask(file->external) : 0;
    put_halfword(dtf + S36_DTF_RECORD_LENGTH, record_length(file));
    for (unsigned i = 0; i < RPG_FILE_NAME_MAX; i++)
        dtf[S36_DTF_NAME + i] =
            i < strlen(file->name) ? ebcdic_from_latin1[(uint8_t)file->name[i]] : EBCDIC_BLANK;
    if (file->device == RPG_DISK) {
        size = S36_DISK_DTF_SIZE;
        describe_disk(dtf, file);
    } else if (file->device == RPG_PRINTER) {
        size = S36_PRINTER_DTF_SIZE;
        dtf[S36_DTF_DEVICE] = S36_PRINTER;
        dtf[S36_DTF_OVERFLOW_LINE] = file->overflow_line;
        dtf[S36_DTF_PAGE_LINES] = file->page_lines;
    }

    rpg_emit_named(code, rpg_dtf(file, 0, 1).symbol.text, "EQU *");
    if (file->next)
        emit_address(code, dtf, &done, S36_DTF_FORWARD, rpg_dtf(file->next, 0, 1));
    emit_address(code, dtf, &done, S36_DTF_OUTPUT, rpg_output_area(file));
    if (file->designation != ' ')
        emit_address(code, dtf, &done, S36_DTF_INPUT, rpg_input_area(file));
    if (file->key_position)
        emit_address(code, dtf, &done, S36_DTF_KEY, rpg_key_area(file));
    rpg_emit_bytes(code, dtf + done, size - done);
}

void rpg_emit_files(struct rpg_code *code)
{
    const struct rpg_program *program = code->program;
    unsigned longest = 1;

    for (const struct rpg_file *file = program->files.first; file; file = file->next) {
        rpg_remark(code, "The file %s", file->name);
        emit_dtf(code, file);
        rpg_emit_area(code, area("@FILE", file, 0, RPG_FILE_BYTES), 0);
        if (file->designation != ' ')
            rpg_emit_area(code, rpg_input_area(file), EBCDIC_BLANK);
        if (file->key_position)
            rpg_emit_area(code, rpg_key_area(file), EBCDIC_BLANK);
        if (file->matches)
            rpg_emit_area(code, rpg_match_value(program, file), file->descending ? 0xFF : 0);
        if (file->translation) {
            rpg_emit_named(code, rpg_translation(file, false).symbol.text, "EQU *");
            rpg_emit_bytes(code, file->translation, 2 * RPG_CODES);
        }
        if (file->type != 'I' || file->adds || file->device == RPG_KEYBORD)
            longest = rpg_max(longest, record_length(file));
    }
    rpg_emit_area(code, rpg_starting(rpg_symbol("@OUT"), longest), EBCDIC_BLANK);
}
