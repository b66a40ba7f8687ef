/* Expressions. An address may have a number added or taken away, and two addresses in one section
 * may be subtracted. An expression has the length of its first term. */
#include "lang/asm36/assembly.h"

#include "lib/text/ebcdic.h"
#include "lib/text/words.h"

#include <ctype.h>

bool asm36_accept(struct asm36 *assembly, char character)
{
    bool is_there = *assembly->at == character;

    assembly->at += is_there;
    return is_there;
}

bool asm36_expect(struct asm36 *assembly, char character)
{
    return asm36_accept(assembly, character) ||
           asm36_error(assembly, assembly->at, "'%c' was expected", character);
}

bool asm36_expect_end(struct asm36 *assembly)
{
    return !*assembly->at || asm36_error(assembly, assembly->at,
                                         "the operands should end before %.20s", assembly->at);
}

bool asm36_quoted(struct asm36 *assembly, char text[ASM36_STATEMENT_MAX], size_t *length)
{
    const char *start = assembly->at;

    *length = 0;
    if (!asm36_expect(assembly, '\''))
        return false;
    while (!asm36_accept(assembly, '\'') || *assembly->at == '\'') {
        if (!*assembly->at)
            return asm36_error(assembly, start, "the closing quote is missing");
        text[(*length)++] = *assembly->at++;
    }
    text[*length] = '\0';
    return true;
}

static bool check_size(struct asm36 *assembly, const char *where, int64_t number)
{
    return (number >= INT32_MIN && number <= INT32_MAX) ||
           asm36_error(assembly, where, "the value needs more than 31 bits");
}

/* X'1F' | B'101' | C'A' */
static bool self_defining_term(struct asm36 *assembly, struct asm36_value *value)
{
    const char *start = assembly->at++;
    char text[ASM36_STATEMENT_MAX];
    uint64_t number = 0;
    size_t length;

    if (!asm36_quoted(assembly, text, &length))
        return false;
    if (*start != 'C') {
        if (!words_number(text, *start == 'X' ? 16 : 2, INT32_MAX, &number))
            return asm36_error(assembly, start, "'%.20s' is not a %s number of up to 31 bits", text,
                               *start == 'X' ? "hexadecimal" : "binary");
    } else if (length < 1 || length > 2) {
        return asm36_error(assembly, start, "a character term has one or two characters");
    } else {
        for (size_t i = 0; i < length; i++)
            number = number << 8 | ebcdic_from_latin1[(uint8_t)text[i]];
    }
    value->number = (int64_t)number;
    return true;
}

/* term = number | self-defining term | name | L'name | * | ( expression ) */
static bool term(struct asm36 *assembly, struct asm36_value *value)
{
    const char *start = assembly->at;
    char name[LINK36_SYMBOL_SIZE];

    *value = (struct asm36_value){.length = 1};
    if (asm36_accept(assembly, '('))
        return asm36_expression(assembly, value) && asm36_expect(assembly, ')');
    if (asm36_accept(assembly, '*')) {
        *value = asm36_here(assembly, assembly->statement->place);
        return true;
    }
    if (isdigit((unsigned char)*start)) {
        while (isdigit((unsigned char)*assembly->at) && value->number <= INT32_MAX)
            value->number = value->number * 10 + *assembly->at++ - '0';
        return check_size(assembly, start, value->number);
    }
    if (!asm36_is_name_character(*start))
        return asm36_error(assembly, start,
                           *start == '=' ? "there are no literals: give the constant a DC"
                                         : "an operand was expected");
    if (start[1] == '\'' && (*start == 'X' || *start == 'B' || *start == 'C'))
        return self_defining_term(assembly, value);

    bool wants_length = start[0] == 'L' && start[1] == '\'';
    assembly->at += 2 * wants_length;
    if (!asm36_scan_name(assembly, name) || !asm36_look_up(assembly, start, name, value))
        return false;
    if (wants_length)
        *value = (struct asm36_value){.number = value->length, .length = 1};
    return true;
}

/* product = term { (* | /) term } */
static bool product(struct asm36 *assembly, struct asm36_value *value)
{
    if (!term(assembly, value))
        return false;
    while (*assembly->at == '*' || *assembly->at == '/') {
        const char *sign = assembly->at++;
        struct asm36_value right;
        if (!term(assembly, &right))
            return false;
        if (value->base || right.base)
            return asm36_error(assembly, sign, "an address cannot be multiplied or divided");
        if (*sign == '/' && !right.number)
            return asm36_error(assembly, sign, "division by zero");
        value->number = *sign == '*' ? value->number * right.number : value->number / right.number;
        if (!check_size(assembly, sign, value->number))
            return false;
    }
    return true;
}

/* sum = [+ | -] product { (+ | -) product } */
static bool sum(struct asm36 *assembly, struct asm36_value *value)
{
    *value = (struct asm36_value){.length = 1};
    if (*assembly->at != '-' && *assembly->at != '+' && !product(assembly, value))
        return false;
    while (*assembly->at == '+' || *assembly->at == '-') {
        const char *sign = assembly->at++;
        struct asm36_value right;
        if (!product(assembly, &right))
            return false;
        if (*sign == '+' && value->base && right.base)
            return asm36_error(assembly, sign, "two addresses cannot be added");
        if (*sign == '-' && right.base && right.base != value->base)
            return asm36_error(assembly, sign,
                               "an address can only be taken from another in its section");
        value->base += *sign == '+' ? right.base : -right.base;
        value->number += *sign == '+' ? right.number : -right.number;
        if (!check_size(assembly, sign, value->number))
            return false;
    }
    return true;
}

bool asm36_expression(struct asm36 *assembly, struct asm36_value *value)
{
    if (assembly->depth == ASM36_NESTING_MAX)
        return asm36_error(assembly, assembly->at, "expressions may be nested %d deep",
                           ASM36_NESTING_MAX);
    assembly->depth++;
    bool succeeded = sum(assembly, value);
    assembly->depth--;
    return succeeded;
}

bool asm36_number(struct asm36 *assembly, const char *what, int low, int high, int *number)
{
    const char *start = assembly->at;
    struct asm36_value value;

    if (!asm36_expression(assembly, &value))
        return false;
    if (value.base)
        return asm36_error(assembly, start, "%s cannot be an address", what);
    if (value.number < low || value.number > high)
        return asm36_error(assembly, start, "%s is from %d to %d, not %ld", what, low, high,
                           (long)value.number);
    *number = (int)value.number;
    return true;
}
