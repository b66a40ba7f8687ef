/* Exact conversion between octal floating point and decimal, through a long integer. */
#include "emu/b6700/number.h"

#include <ctype.h>
#include <string.h>

#define POWER_OF_TEN_MAX 30000
#define BILLION 1000000000U

/* The leading limbs of a long integer, and how many have been dropped. Products beyond that width
 * are cut, far below the last digit of a double; those of every single fit whole. */
#define LIMBS 24

struct long_integer {
    uint32_t limbs[LIMBS + 1];
    int count;
    int scale; /* in limbs */
};

/* Limbs are digits in `base`, least first. */
static void multiply_add(struct long_integer *number, uint64_t base, uint32_t factor,
                         uint64_t carry)
{
    for (int i = 0; i < number->count; i++) {
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = (uint32_t)(carry % base);
        carry /= base;
    }
    if (carry)
        number->limbs[number->count++] = (uint32_t)carry;
    if (number->count > LIMBS) {
        memmove(number->limbs, number->limbs + 1, LIMBS * sizeof number->limbs[0]);
        number->count--;
        number->scale++;
    }
}

static void divide_by_ten(struct long_integer *number)
{
    uint64_t remainder = 0;
    int spare = LIMBS - number->count;

    memmove(number->limbs + spare, number->limbs, number->count * sizeof number->limbs[0]);
    memset(number->limbs, 0, spare * sizeof number->limbs[0]);
    number->scale -= spare;
    for (int i = LIMBS - 1; i >= 0; i--) {
        remainder = remainder << 32 | number->limbs[i];
        number->limbs[i] = (uint32_t)(remainder / 10);
        remainder %= 10;
    }
    number->count = LIMBS - !number->limbs[LIMBS - 1];
}

struct decimal b6700_to_decimal(struct item item)
{
    struct number number = b6700_unpack(item);
    struct decimal decimal = {.is_negative = number.is_negative && number.mantissa};
    struct long_integer whole = {0};
    int count = 0;

    memset(decimal.digits, '0', sizeof decimal.digits);
    if (!number.mantissa)
        return decimal;
    for (; number.mantissa; number.mantissa /= BILLION)
        whole.limbs[whole.count++] = (uint32_t)(number.mantissa % BILLION);
    for (int i = 0; i < number.exponent; i++)
        multiply_add(&whole, BILLION, 8, 0);
    for (int i = 0; i > number.exponent; i--, decimal.exponent -= 3)
        multiply_add(&whole, BILLION, 125, 0);
    decimal.exponent += 9 * (whole.count + whole.scale);
    for (int i = whole.count - 1; i >= 0 && count < DECIMAL_DIGITS; i--) {
        for (uint32_t unit = BILLION / 10; unit && count < DECIMAL_DIGITS; unit /= 10) {
            uint32_t digit = whole.limbs[i] / unit % 10;
            if (count || digit)
                decimal.digits[count++] = (char)('0' + digit);
            else
                decimal.exponent--;
        }
    }
    return decimal;
}

void b6700_round_decimal(struct decimal *decimal, int count)
{
    if (count >= DECIMAL_DIGITS)
        return;
    bool carries = count >= 0 && decimal->digits[count] >= '5';
    int at = count < 0 ? 0 : count;

    memset(decimal->digits + at, '0', DECIMAL_DIGITS - at);
    while (carries && at-- > 0) {
        carries = decimal->digits[at] == '9';
        decimal->digits[at] = (char)(carries ? '0' : decimal->digits[at] + 1);
    }
    if (carries) {
        decimal->digits[0] = '1';
        decimal->exponent++;
    }
    if (decimal->digits[0] == '0') {
        decimal->is_negative = false;
        decimal->exponent = 0;
    }
}

static struct item scaled_item(struct long_integer *whole, int power, bool is_negative,
                               bool as_double)
{
    struct number number = {.is_negative = is_negative};

    if (whole->count && (power > POWER_OF_TEN_MAX || power < -POWER_OF_TEN_MAX))
        return single_item(power > 0 ? RESULT_OVERFLOW : RESULT_UNDERFLOW);
    for (; whole->count && power > 0; power--)
        multiply_add(whole, BIT(32), 10, 0);
    for (; whole->count && power < 0; power++)
        divide_by_ten(whole);

    int bit = 32 * whole->count;
    while (bit > 0 && !(number.mantissa >> 110)) {
        bit--;
        number.mantissa = number.mantissa << 1 | (whole->limbs[bit / 32] >> bit % 32 & 1);
    }
    int twos = bit + 32 * whole->scale, odd = (twos % 3 + 3) % 3;
    number.mantissa <<= odd;
    number.exponent = (twos - odd) / 3;
    return b6700_pack(number, as_double);
}

static bool parse_power(const char *text, const char *end, int *power)
{
    int size = 0;

    if (!strchr("@EeDd", *text++))
        return false;
    text += text < end && *text == '@';
    bool is_negative = text < end && *text == '-';
    text += text < end && (*text == '-' || *text == '+');
    if (text == end)
        return false;
    for (; text < end; text++) {
        if (!isdigit((unsigned char)*text))
            return false;
        size = size > POWER_OF_TEN_MAX ? size : size * 10 + (*text - '0');
    }
    *power += is_negative ? -size : size;
    return true;
}

bool b6700_parse_number(const char *text, size_t length, bool as_double, struct item *item)
{
    const char *end = text + length;
    struct long_integer whole = {0};
    bool is_negative = length && *text == '-', has_point = false, has_digits = false;
    int power = 0;

    text += length && (*text == '-' || *text == '+');
    for (; text < end && (isdigit((unsigned char)*text) || (*text == '.' && !has_point)); text++) {
        if (*text == '.') {
            has_point = true;
            continue;
        }
        multiply_add(&whole, BIT(32), 10, (uint64_t)(*text - '0'));
        has_digits = true;
        power -= has_point;
    }
    if (!has_digits && (has_point || text == end || *text != '@'))
        return false;
    if (!has_digits)
        multiply_add(&whole, BIT(32), 10, 1);
    if (text < end && !parse_power(text, end, &power))
        return false;

    uint64_t low = (uint64_t)whole.limbs[1] << 32 | whole.limbs[0];
    if (text == end && !has_point && !as_double && whole.count <= 2 && low <= INTEGER_MAX)
        *item = b6700_pack_integer(is_negative, low, false);
    else
        *item = scaled_item(&whole, power, is_negative, as_double);
    return true;
}
