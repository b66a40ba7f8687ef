/* The storage of fields, and finding an operand in it: by an index, a table's pointer or a loop's.
 */
#include <string.h>

#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

/* It names the leftmost byte of an array, and the rightmost of a field. */
static struct rpg_symbol symbol_of(const struct rpg_field *field)
{
    return field->name ? rpg_symbol("#%s", field->name) : rpg_symbol("@F%u", field->number);
}

struct rpg_place rpg_storage(const struct rpg_field *field)
{
    if (field->shape == RPG_SCALAR)
        return rpg_ending(symbol_of(field).text, field->type.length);
    return rpg_starting(symbol_of(field), field->type.length * field->count);
}

struct rpg_place rpg_table_pointer(const struct rpg_field *table)
{
    return rpg_ending(rpg_symbol("@AT%u", table->number).text, 2);
}

struct rpg_place rpg_table_end(const struct rpg_field *table)
{
    return rpg_slice(rpg_table_pointer(table), 2, 2);
}

struct rpg_operand rpg_whole_number(unsigned value)
{
    struct rpg_operand number = {.kind = RPG_LITERAL, .type.numeric = true};
    char digits[12];

    number.type.length = snprintf(digits, sizeof digits, "%u", value);
    for (unsigned i = 0; digits[i]; i++)
        number.bytes[i] = RPG_PLUS | (digits[i] - '0');
    return number;
}

struct rpg_place rpg_pointer(unsigned pointer)
{
    return rpg_ending(rpg_symbol("@P%u", pointer).text, 2);
}

struct rpg_place rpg_follow(struct rpg_code *code, struct rpg_place pointer, enum rpg_register base,
                            unsigned length)
{
    rpg_emit(code, "L %s,XR%d", rpg_bare(pointer).text, base);
    return (struct rpg_place){.base = base, .length = length};
}

struct rpg_place rpg_locate(struct rpg_code *code, const struct rpg_operand *operand,
                            enum rpg_register base, unsigned pointer)
{
    const struct rpg_field *field = operand->field;
    unsigned length = operand->type.length;

    if (!field)
        return rpg_bytes(code, operand->bytes, length);
    if (operand->kind == RPG_WHOLE_ARRAY)
        return rpg_follow(code, rpg_pointer(pointer), base, length);
    if (field->shape == RPG_TABLE)
        return rpg_follow(code, rpg_table_pointer(field), base, length);
    if (operand->kind == RPG_FIELD)
        return rpg_left(rpg_storage(field), length);
    if (!operand->index_field)
        return rpg_slice(rpg_storage(field), (operand->index - 1) * length, length);
    rpg_copy_number(code, rpg_ending("@XZ", RPG_DIGITS_MAX), rpg_storage(operand->index_field));
    rpg_emit(code, "B @X%u", field->number);
    return rpg_follow(code, rpg_ending("@XB", 2), base, length);
}

struct rpg_place rpg_locate_all(struct rpg_code *code, const struct rpg_operand *operand,
                                enum rpg_register base)
{
    if (operand->kind == RPG_WHOLE_ARRAY)
        return rpg_storage(operand->field);
    return rpg_locate(code, operand, base, 0);
}

void rpg_clear(struct rpg_code *code, struct rpg_place place, bool numeric)
{
    if (numeric && place.length <= RPG_REM_DIGITS + RPG_DECIMALS_MAX)
        rpg_two(code, "MVC", place, rpg_ending("@ZEROS", place.length));
    else
        rpg_fill(code, place, numeric ? RPG_PLUS : EBCDIC_BLANK);
}

void rpg_walk(struct rpg_code *code, struct rpg_loop *loop, unsigned pointer,
              struct rpg_place first)
{
    rpg_two(code, "MVC", rpg_pointer(pointer), rpg_address(code, first));
    loop->strides[pointer - 1] = first.length;
}

void rpg_walk_array(struct rpg_code *code, struct rpg_loop *loop, unsigned pointer,
                    const struct rpg_field *array)
{
    rpg_walk(code, loop, pointer, rpg_left(rpg_storage(array), array->type.length));
}

void rpg_begin_loop(struct rpg_code *code, struct rpg_loop *loop, unsigned count)
{
    rpg_two(code, "MVC", rpg_ending("@N", 2), rpg_halfword(code, count));
    loop->top = rpg_new_label(code);
    rpg_set_label(code, loop->top);
}

void rpg_advance(struct rpg_code *code, const struct rpg_loop *loop)
{
    for (unsigned i = 0; i < 3; i++)
        if (loop->strides[i])
            rpg_two(code, "ALC", rpg_pointer(i + 1), rpg_halfword(code, loop->strides[i]));
    rpg_emit(code, "SLC @N(2),@ONE");
}

void rpg_end_loop(struct rpg_code *code, const struct rpg_loop *loop)
{
    rpg_advance(code, loop);
    rpg_jump(code, IF_NOT_EQUAL, loop->top);
}

/* @Xn turns the index in @XZ, whose sign is still in the PSR, into an address in @XB. It
 * multiplies by the element's length by doubling, and keeps XR1 and XR2. */
static void emit_index_routine(struct rpg_code *code, const struct rpg_field *array)
{
    struct rpg_label *invalid = rpg_new_label(code);
    unsigned length = array->type.length;
    unsigned bit = 1;
    char message[32];

    rpg_remark(code, "An element of %s", array->name);
    rpg_emit_named(code, rpg_symbol("@X%u", array->number).text, "ST @XRET,ARR");
    rpg_jump(code, IF_NOT_HIGH, invalid);
    rpg_two(code, "CLC", rpg_ending("@XZ", RPG_DIGITS_MAX),
            rpg_constant(code, RPG_DIGITS_MAX, "C'%015u'", array->count));
    rpg_jump(code, IF_HIGH, invalid);
    rpg_call(code, RPG_BINARY_INDEX);
    rpg_emit(code, "SLC @XB(2),@ONE");
    if (length & (length - 1))
        rpg_emit(code, "MVC @XT(2),@XB");
    while (2 * bit <= length)
        bit *= 2;
    while (bit /= 2) {
        rpg_emit(code, "ALC @XB(2),@XB");
        if (length & bit)
            rpg_emit(code, "ALC @XB(2),@XT");
    }
    rpg_two(code, "ALC", rpg_ending("@XB", 2), rpg_address(code, rpg_storage(array)));
    rpg_emit(code, "L @XRET,IAR");
    rpg_set_label(code, invalid);
    snprintf(message, sizeof message, "INVALID INDEX FOR %s", array->name);
    rpg_halt_for_caller(code, message);
}

void rpg_emit_index_routines(struct rpg_code *code)
{
    for (const struct rpg_field *field = code->program->fields.first; field; field = field->next)
        if (field->indexed)
            emit_index_routine(code, field);
}

/* A data structure starts as blanks, but for compile-time arrays that lie in it. */
static void lay_out_structures(struct rpg_program *program)
{
    for (const struct rpg_field *field = program->fields.first; field; field = field->next) {
        struct rpg_field *parent = field->parent;

        if (!parent || !field->initial)
            continue;
        if (!parent->initial)
            parent->initial = memset(rpg_allocate(program, parent->type.length), EBCDIC_BLANK,
                                     parent->type.length);
        memcpy(parent->initial + field->offset, field->initial, rpg_storage(field).length);
    }
}

static void emit_field(struct rpg_code *code, const struct rpg_field *field)
{
    struct rpg_place place = rpg_storage(field);
    const char *name = place.symbol.text;

    rpg_emit_named(code, name, "EQU *+%d", -place.offset);
    if (field->initial)
        rpg_emit_bytes(code, field->initial, place.length);
    else
        rpg_emit(code, "DC %uC'%c'", place.length, field->type.numeric ? '0' : ' ');
    if (field->shape == RPG_TABLE) {
        rpg_emit_named(code, rpg_table_pointer(field).symbol.text, "DC AL2(%s)", name);
        rpg_emit(code, "DC AL2(%s+%u)", name,
                 field->loaded ? field->loaded * field->type.length : place.length);
    }
}

void rpg_emit_fields(struct rpg_code *code)
{
    struct rpg_program *program = code->program;

    rpg_remark(code, "Indicators and fields");
    rpg_emit_area(code, rpg_starting(rpg_symbol("@IND"), RPG_INDICATOR_BYTES), 0);
    lay_out_structures(program);
    for (const struct rpg_field *field = program->fields.first; field; field = field->next)
        if (!field->parent)
            emit_field(code, field);
    for (const struct rpg_field *field = program->fields.first; field; field = field->next) {
        if (!field->parent)
            continue;
        struct rpg_place place = rpg_storage(field);
        struct rpg_place named =
            rpg_slice(rpg_storage(field->parent), (int)field->offset - place.offset, 1);
        rpg_emit_named(code, place.symbol.text, "EQU %s", rpg_bare(named).text);
    }
}
