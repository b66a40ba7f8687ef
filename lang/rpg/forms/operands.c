/* Defining fields, and reading the names and literals that stand for values. */
#include <ctype.h>
#include <string.h>

#include "lang/rpg/forms/forms.h"
#include "lib/text/ebcdic.h"
#include "lib/text/words.h"

struct rpg_type rpg_read_type(const struct rpg_card *card, struct rpg_columns length_columns,
                              unsigned length, unsigned column)
{
    char decimals = rpg_choice(card, column, "0123456789", "the number of decimals");
    struct rpg_type type = {decimals != ' ', length, decimals == ' ' ? 0 : decimals - '0'};

    if (type.numeric && length > RPG_DIGITS_MAX)
        rpg_error(card, length_columns, "a number has up to %d digits, not %u", RPG_DIGITS_MAX,
                  length);
    else if (length && type.decimals > length)
        rpg_error(card, COLUMN(column), "%u decimals do not fit in %u digits", type.decimals,
                  length);
    else
        return type;
    /* A type that can exist, so that each use of the field is not another error. */
    return (struct rpg_type){true, RPG_DIGITS_MAX, type.decimals};
}

struct rpg_field *rpg_new_field(struct rpg_program *program, const char *name, struct rpg_type type,
                                unsigned line)
{
    struct rpg_field *field = rpg_allocate(program, sizeof *field);

    *field = (struct rpg_field){.name = name, .type = type, .line = line, .count = 1, .order = ' '};
    field->number = program->fields.last ? program->fields.last->number + 1 : 1;
    RPG_APPEND(program->fields, field);
    if (name)
        rpg_enter(program, RPG_FIELD_NAMES, name, field);
    return field;
}

bool rpg_is_page(const char *name)
{
    return strncmp(name, "PAGE", 4) == 0 &&
           (!name[4] || (name[4] >= '1' && name[4] <= '7' && !name[5]));
}

/* The reserved fields come to exist when they are first named. */
static struct rpg_field *find_field(const struct rpg_card *card, const char *name)
{
    struct rpg_field *field = rpg_find(card->program, RPG_FIELD_NAMES, name);
    bool whole_date = strcmp(name, "UDATE") == 0;

    if (field)
        return field;
    if (whole_date || !strcmp(name, "UDAY") || !strcmp(name, "UMONTH") || !strcmp(name, "UYEAR")) {
        field = rpg_new_field(card->program, rpg_copy(card->program, name),
                              (struct rpg_type){true, whole_date ? 6 : 2, 0}, card->line);
        field->constant = true;
    }
    return field;
}

struct rpg_field *rpg_define(const struct rpg_card *card, struct rpg_columns columns,
                             struct rpg_type type)
{
    const char *name = rpg_name(card, columns, RPG_NAME_MAX, "the field name");
    struct rpg_field *field = name ? find_field(card, name) : NULL;

    if (!name)
        return NULL;
    if (!field)
        return rpg_new_field(card->program, name, type, card->line);
    if (field->type.length == type.length && field->type.numeric == type.numeric &&
        field->type.decimals == type.decimals)
        return field;
    if (field->type.numeric)
        rpg_error(card, columns, "line %u defines %s otherwise: %u digits, %u decimals",
                  field->line, name, field->type.length, field->type.decimals);
    else
        rpg_error(card, columns, "line %u defines %s otherwise: %u characters", field->line, name,
                  field->type.length);
    return NULL;
}

/* number: [+ | -] digits, with at most one decimal point among them */
static struct rpg_operand number(const struct rpg_card *card, struct rpg_columns columns,
                                 const char *text)
{
    struct rpg_operand operand = {.kind = RPG_LITERAL, .type.numeric = true};
    const char *next = text + (text[0] == '+' || text[0] == '-');
    bool point = false;

    for (; *next; next++) {
        if (isdigit((uint8_t)*next)) {
            operand.bytes[operand.type.length++] = RPG_PLUS | (*next - '0');
            operand.type.decimals += point;
        } else if (!point && (*next == '.' || *next == card->program->punctuation.point)) {
            point = true;
        } else {
            break;
        }
    }
    if (*next || operand.type.length == 0) {
        rpg_error(card, columns, "%s is not a number", text);
        return (struct rpg_operand){0};
    }
    if (text[0] == '-')
        operand.bytes[operand.type.length - 1] ^= RPG_PLUS ^ RPG_MINUS;
    return operand;
}

static struct rpg_field *defined_field(const struct rpg_card *card, struct rpg_columns columns,
                                       const char *name)
{
    struct rpg_field *field = find_field(card, name);

    if (!field && rpg_is_page(name))
        return rpg_new_field(card->program, rpg_copy(card->program, name),
                             (struct rpg_type){true, 4, 0}, card->line);
    if (!field && rpg_is_name(name, RPG_NAME_MAX))
        rpg_error(card, columns, "the field %s is not defined", name);
    else if (!field)
        rpg_error(card, columns, "%s is not a field name or a literal", name);
    return field;
}

/* element: array , (number | field) */
static struct rpg_operand element(const struct rpg_card *card, struct rpg_columns columns,
                                  struct rpg_field *array, const char *index)
{
    struct rpg_operand operand = {.kind = RPG_ELEMENT, .type = array->type, .field = array};
    uint64_t value;

    if (array->shape != RPG_ARRAY) {
        rpg_error(card, columns, "%s is not an array, so it takes no index", array->name);
    } else if (!rpg_is_name(index, RPG_NAME_MAX)) {
        if (words_number(index, 10, array->count, &value) && value > 0) {
            operand.index = value;
            return operand;
        }
        rpg_error(card, columns, "the index of %s is a field, or a number from 1 to %u",
                  array->name, array->count);
    } else if ((operand.index_field = defined_field(card, columns, index))) {
        const struct rpg_field *field = operand.index_field;

        array->indexed = true;
        if (field->shape == RPG_SCALAR && field->type.numeric && field->type.decimals == 0)
            return operand;
        rpg_error(card, columns, "the index %s must be a numeric field without decimals", index);
    }
    return (struct rpg_operand){0};
}

struct rpg_operand rpg_read_operand(const struct rpg_card *card, struct rpg_columns columns)
{
    struct rpg_entry entry = rpg_entry(card, columns);
    char *text = entry.text;
    char quoted[RPG_CONSTANT_MAX + 1];

    if (!text[0])
        return (struct rpg_operand){0};
    if (text[0] == '\'')
        return rpg_quoted(card, columns, quoted) ? rpg_text_literal(quoted)
                                                 : (struct rpg_operand){0};
    if (strchr("0123456789+-.,", text[0]))
        return number(card, columns, text);
    if (!strcmp(text, "*BLANK") || !strcmp(text, "*BLANKS"))
        return (struct rpg_operand){RPG_FIGURATIVE, {false, 1, 0}, .bytes = {EBCDIC_BLANK}};
    if (!strcmp(text, "*ZERO") || !strcmp(text, "*ZEROS"))
        return (struct rpg_operand){RPG_FIGURATIVE, {true, 1, 0}, .bytes = {RPG_PLUS}};

    char *comma = strchr(text, ',');
    if (comma)
        *comma = '\0';
    struct rpg_field *field = defined_field(card, columns, text);
    if (!field)
        return (struct rpg_operand){0};
    if (comma)
        return element(card, columns, field, comma + 1);
    return (struct rpg_operand){field->shape == RPG_ARRAY ? RPG_WHOLE_ARRAY : RPG_FIELD,
                                field->type, .field = field};
}

void rpg_check_target(const struct rpg_card *card, struct rpg_columns columns,
                      const struct rpg_operand *operand)
{
    if (operand->kind != RPG_ABSENT && (!operand->field || operand->field->constant))
        rpg_error(card, columns, "%s cannot be changed", rpg_entry(card, columns).text);
}

void rpg_check_format(const struct rpg_card *card, unsigned column, struct rpg_type type,
                      enum rpg_format format)
{
    if (format != RPG_ZONED && !type.numeric)
        rpg_error(card, COLUMN(column), "only a number is packed or binary");
    else if (format == RPG_BINARY && type.length > 9)
        rpg_error(card, COLUMN(column), "a binary number has up to 9 digits");
}
