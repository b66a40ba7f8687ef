/* DC and DS: [count] type [L length] value. The name is the rightmost byte of the first operand. */
#include "lang/asm36/assembly.h"

#include "emu/s36/msp/msp.h"
#include "lib/text/ebcdic.h"
#include "lib/text/words.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

struct constant {
    const char *start;
    int count, length; /* the length is 0 until it is known */
    char type;
    uint8_t bytes[ASM36_STATEMENT_MAX];
    struct asm36_value address; /* of type A */
};

/* Settles the length, and gives the place for `size` bytes at the right end of a padded field. */
static uint8_t *right_end(struct asm36 *assembly, struct constant *constant, size_t size, int pad)
{
    if (!constant->length)
        constant->length = (int)size;
    if (!size || size > (size_t)constant->length) {
        asm36_error(assembly, constant->start,
                    size ? "the value needs %u bytes, and has %d" : "the value is empty",
                    (unsigned)size, constant->length);
        return NULL;
    }
    memset(constant->bytes, pad, constant->length);
    return constant->bytes + constant->length - size;
}

/* A length shorter than the text cuts it, as on the machine. */
static bool characters(struct asm36 *assembly, struct constant *constant, const char *text)
{
    size_t size = strlen(text);

    if (!right_end(assembly, constant, constant->length ? (size_t)constant->length : size,
                   EBCDIC_BLANK))
        return false;
    for (size_t i = 0; i < size && i < (size_t)constant->length; i++)
        constant->bytes[i] = ebcdic_from_latin1[(uint8_t)text[i]];
    return true;
}

/* Hexadecimal and binary digits, of `bits` each. */
static bool digits(struct asm36 *assembly, struct constant *constant, const char *text,
                   unsigned bits)
{
    size_t count = strlen(text);

    if (!right_end(assembly, constant, (count * bits + 7) / 8, 0))
        return false;
    for (size_t place = 0; place < count; place++) {
        const char digit[] = {text[count - 1 - place], '\0'};
        uint64_t value;
        if (!words_number(digit, 1U << bits, 0xF, &value))
            return asm36_error(assembly, constant->start, "'%s' is not a %s digit", digit,
                               bits == 1 ? "binary" : "hexadecimal");
        constant->bytes[constant->length - 1 - place * bits / 8] |= value << place * bits % 8;
    }
    return true;
}

/* It may fill its field either as a signed number or as one without a sign. */
static bool binary(struct asm36 *assembly, struct constant *constant, int64_t number)
{
    int length = constant->length;

    if (length < 8 && (number >= 1LL << 8 * length || number < -(1LL << (8 * length - 1))))
        return asm36_error(assembly, constant->start, "%lld does not fit in %d byte%s",
                           (long long)number, length, length == 1 ? "" : "s");
    for (; length--; number >>= 8)
        constant->bytes[length] = (uint8_t)number;
    return true;
}

static bool integer(struct asm36 *assembly, struct constant *constant, const char *text)
{
    uint64_t size;

    if (!words_number(text + (*text == '-' || *text == '+'), 10, INT64_MAX, &size))
        return asm36_error(assembly, constant->start, "'%.30s' is not an integer of up to 63 bits",
                           text);
    if (!constant->length)
        constant->length = 2;
    return binary(assembly, constant, *text == '-' ? -(int64_t)size : (int64_t)size);
}

/* A decimal point is allowed, and takes no room. */
static bool zoned(struct asm36 *assembly, struct constant *constant, const char *text)
{
    const char *digit = text + (*text == '-' || *text == '+'), *point = strchr(digit, '.');
    uint8_t *byte = right_end(assembly, constant, strlen(digit) - (point != NULL), 0xF0);

    for (; byte && *digit; digit++) {
        if (isdigit((unsigned char)*digit))
            *byte++ = 0xF0 | (*digit - '0');
        else if (digit != point)
            return asm36_error(assembly, constant->start, "'%.30s' is not a decimal number", text);
    }
    if (byte && *text == '-')
        byte[-1] &= 0xDF;
    return byte;
}

/* As FORTRAN keeps it: a sign, a power of 16 in excess 64, and a fraction. */
static bool floating(struct asm36 *assembly, struct constant *constant, const char *text)
{
    char *end;
    double number = strtod(text, &end);
    int length = constant->length = constant->length ? constant->length : 4, power;

    if (end == text || *end || !(fabs(number) < 7.2e75) ||
        (number != 0 && fabs(number) < 5.4e-79) || length < 2 || length > 8)
        return asm36_error(assembly, constant->start,
                           "'%.30s' is not a floating-point number of 2 to 8 bytes", text);
    frexp(number, &power);
    int exponent = (int)ceil(power / 4.0), bits = 8 * (length - 1);
    uint64_t fraction = (uint64_t)round(ldexp(fabs(number), bits - 4 * exponent));
    if (fraction >> bits) {
        fraction >>= 4;
        exponent++;
    }
    binary(assembly, constant, (int64_t)fraction);
    constant->bytes[0] = number == 0 ? 0 : (number < 0) << 7 | (exponent + 64);
    return true;
}

/* Three bytes hold 80, for "translated", and then the address. */
static bool address(struct asm36 *assembly, struct constant *constant)
{
    if (!constant->length)
        constant->length = 2;
    if (!assembly->is_second_pass) {
        assembly->at = asm36_operand_end(assembly->at);
        return true;
    }
    if (!asm36_expect(assembly, '(') || !asm36_expression(assembly, &constant->address) ||
        !asm36_expect(assembly, ')'))
        return false;
    if (!constant->address.base)
        return binary(assembly, constant, constant->address.number);
    constant->bytes[0] = S36_TRANSLATE;
    return constant->length == 2 || constant->length == 3 ||
           asm36_error(assembly, constant->start, "an address takes 2 or 3 bytes");
}

static bool value(struct asm36 *assembly, struct constant *constant)
{
    char text[ASM36_STATEMENT_MAX];
    size_t length;

    if (constant->length >= ASM36_STATEMENT_MAX)
        return asm36_error(assembly, constant->start, "a constant may have up to %d bytes",
                           ASM36_STATEMENT_MAX - 1);
    if (constant->type == 'A')
        return address(assembly, constant);
    if (!asm36_quoted(assembly, text, &length))
        return false;
    switch (constant->type) {
    case 'C':
        return characters(assembly, constant, text);
    case 'X':
        return digits(assembly, constant, text, 4);
    case 'B':
        return digits(assembly, constant, text, 1);
    case 'I':
        return integer(assembly, constant, text);
    case 'D':
        return zoned(assembly, constant, text);
    default:
        return floating(assembly, constant, text);
    }
}

/* size = digits | ( expression ) */
static bool size(struct asm36 *assembly, const char *what, int low, int *number)
{
    const char *start = assembly->at;

    if (asm36_accept(assembly, '('))
        return asm36_number(assembly, what, low, S36_ADDRESSES, number) &&
               asm36_expect(assembly, ')');
    for (*number = 0; isdigit((unsigned char)*assembly->at) && *number <= (int)S36_ADDRESSES;)
        *number = *number * 10 + *assembly->at++ - '0';
    return (*number >= low && *number <= (int)S36_ADDRESSES) ||
           asm36_error(assembly, start, "%s is from %d to %u", what, low, S36_ADDRESSES);
}

static bool parse(struct asm36 *assembly, struct constant *constant, bool is_storage)
{
    constant->start = assembly->at;
    constant->count = 1;
    constant->length = 0;
    constant->address.base = 0;
    if ((*assembly->at == '(' || isdigit((unsigned char)*assembly->at)) &&
        !size(assembly, "a count", 0, &constant->count))
        return false;
    constant->type = *assembly->at;
    if (!constant->type || !strchr("CXBIDAF", constant->type))
        return asm36_error(assembly, assembly->at, "a type was expected: C, X, B, I, D, A or F");
    assembly->at++;
    if (asm36_accept(assembly, 'L') && !size(assembly, "a length", 1, &constant->length))
        return false;
    if (!is_storage || *assembly->at == '\'')
        return value(assembly, constant);
    if (!constant->length)
        constant->length = constant->type == 'F' ? 4 : strchr("IA", constant->type) ? 2 : 1;
    return true;
}

static bool emit(struct asm36 *assembly, const struct constant *constant, bool is_storage)
{
    if (is_storage || !assembly->is_second_pass)
        return asm36_reserve(assembly, (int64_t)constant->count * constant->length);
    for (int i = 0; i < constant->count; i++) {
        bool is_address = constant->address.base;
        if (!asm36_emit(assembly, constant->bytes, constant->length - 2 * is_address) ||
            (is_address && !asm36_emit_address(assembly, constant->address, LINK36_DATA)))
            return false;
    }
    return true;
}

bool asm36_constant(struct asm36 *assembly)
{
    const char *operation = assembly->statement->operation;
    bool is_storage = !strcmp(operation, "DS");
    struct asm36_value name = asm36_here(assembly, assembly->place);
    struct constant constant;

    if (!is_storage && strcmp(operation, "DC") != 0)
        return false;
    assembly->listing.has_address = true;
    assembly->listing.address = name.number;

    bool is_good = parse(assembly, &constant, is_storage);
    if (is_good) {
        name.length = constant.length;
        name.number += (int64_t)(constant.count ? constant.count : 1) * constant.length - 1;
    }
    is_good = is_good && emit(assembly, &constant, is_storage);
    asm36_define_name(assembly, is_good ? name : asm36_here(assembly, assembly->place));
    while (is_good && asm36_accept(assembly, ','))
        is_good = parse(assembly, &constant, is_storage) && emit(assembly, &constant, is_storage);
    if (is_good)
        asm36_expect_end(assembly);
    return true;
}
