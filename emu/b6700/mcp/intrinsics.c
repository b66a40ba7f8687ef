/* The mathematical and other functions. Those of single precision round the C library's result,
 * which has 14 bits to spare; those of double precision are series in the machine's arithmetic. */
#include "emu/b6700/cpu/cursor.h"
#include "emu/b6700/mcp/mcp.h"
#include "lib/rules/calendar.h"

#include <math.h>
#include <string.h>

#define SERIES_TERMS 40
#define TIMER_TICK 2400 /* nanoseconds */

static struct item operand_parameter(struct mcp *mcp, unsigned which)
{
    struct item item = item_parameter(mcp, which);

    if (!is_operand(item.first))
        b6700_fault(mcp->processor, INVALID_OPERAND, item.first);
    return item;
}

static void require(struct mcp *mcp, bool holds, const char *function)
{
    if (!holds)
        b6700_refuse(mcp, "INVALID %s ARGUMENT", function);
}

static double single_function(struct mcp *mcp, enum function which, double x)
{
    static double (*const plain[])(double) = {
        [FUNCTION_SQRT] = sqrt,   [FUNCTION_SIN] = sin,     [FUNCTION_COS] = cos,
        [FUNCTION_TAN] = tan,     [FUNCTION_ARCSIN] = asin, [FUNCTION_ARCCOS] = acos,
        [FUNCTION_ARCTAN] = atan, [FUNCTION_SINH] = sinh,   [FUNCTION_COSH] = cosh,
        [FUNCTION_TANH] = tanh,   [FUNCTION_EXP] = exp,     [FUNCTION_LN] = log,
        [FUNCTION_LOG] = log10,   [FUNCTION_ERF] = erf,     [FUNCTION_GAMMA] = tgamma,
    };

    if (which == FUNCTION_ARCTAN2)
        return atan2(x, b6700_to_host(operand_parameter(mcp, 2)));
    if (which == FUNCTION_COTAN) {
        require(mcp, x != 0, "COTAN");
        return 1 / tan(x);
    }
    if (which == FUNCTION_SQRT)
        require(mcp, x >= 0, "SQRT");
    else if (which == FUNCTION_LN || which == FUNCTION_LOG)
        require(mcp, x > 0, which == FUNCTION_LN ? "LN" : "LOG");
    else if (which == FUNCTION_ARCSIN || which == FUNCTION_ARCCOS)
        require(mcp, fabs(x) <= 1, which == FUNCTION_ARCSIN ? "ARCSIN" : "ARCCOS");
    else if (which == FUNCTION_GAMMA)
        require(mcp, x > 0 || x != floor(x), "GAMMA");
    return plain[which](x);
}

/* A result too small to be held is zero. */
static struct item from_host(struct mcp *mcp, double value)
{
    struct item item = b6700_from_host(value);
    return item.first == RESULT_UNDERFLOW ? single_item(0) : checked(mcp->processor, item);
}

static struct item constant(const char *text)
{
    struct item item;

    b6700_parse_number(text, strlen(text), true, &item);
    return item;
}

static struct item negated(struct item x)
{
    return (struct item){x.first ^ NUMBER_SIGN, x.second};
}

static struct item whole(int64_t value)
{
    return b6700_extend(single_item(integer_word(value)));
}

static struct item times_power_of_8(struct item x, int power)
{
    struct number number = b6700_unpack(x);

    number.exponent += power;
    return b6700_pack(number, true);
}

/* Takes from x the nearest multiple of high + low. `high` is short, so its multiples are exact. */
static int64_t reduce(struct mcp *mcp, struct item *x, const char *high, const char *low)
{
    int64_t multiple =
        integer_of(mcp->processor, b6700_divide(*x, b6700_add(constant(high), constant(low))));

    *x = b6700_add(*x, b6700_multiply(whole(-multiple), constant(high)));
    *x = b6700_add(*x, b6700_multiply(whole(-multiple), constant(low)));
    return multiple;
}

static struct item double_exp(struct mcp *mcp, struct item x)
{
    struct item sum = whole(1);

    if (fabs(b6700_to_host(x)) > 68000)
        return x.first & NUMBER_SIGN ? whole(0) : single_item(RESULT_OVERFLOW);
    int64_t power =
        reduce(mcp, &x, "2.079441487789154052734375", "5.38906818755173213643745297042e-8");
    for (int n = SERIES_TERMS; n > 0; n--)
        sum = b6700_add(whole(1), b6700_divide(b6700_multiply(sum, x), whole(n)));
    return times_power_of_8(sum, (int)power);
}

/* The cosine is the sine a quarter turn on. */
static struct item double_sine(struct mcp *mcp, struct item x, int quarters)
{
    quarters += (int)(reduce(mcp, &x, "1.570796326734125614166259765625",
                             "6.07710050650619260147514420986e-11") &
                      3);
    struct item square = negated(b6700_multiply(x, x)), sum = whole(1);

    for (int n = SERIES_TERMS + !(quarters & 1); n > 1; n -= 2)
        sum = b6700_add(whole(1), b6700_divide(b6700_multiply(sum, square), whole(n * (n - 1))));
    sum = quarters & 1 ? sum : b6700_multiply(sum, x);
    return quarters & 2 ? negated(sum) : sum;
}

/* Splits a double into a part near 1 and an even power of 8. */
static int split(struct item *x)
{
    struct number number = b6700_unpack(b6700_pack(b6700_unpack(*x), true));
    int power = (number.exponent + 26) & ~1;

    *x = times_power_of_8(*x, -power);
    return power;
}

static struct item double_root(struct item x)
{
    int power = split(&x);
    struct item root = b6700_extend(b6700_from_host(sqrt(b6700_to_host(x))));

    for (int i = 0; i < 2 && root.first & INTEGER_MAX; i++)
        root = b6700_add(root,
                         b6700_divide(b6700_add(b6700_divide(x, root), negated(root)), whole(2)));
    return times_power_of_8(root, power / 2);
}

/* x + x^3/3 + x^5/5 ..., with `square` x^2 for the hyperbolic tangent's inverse, or -x^2. */
static struct item odd_series(struct item x, struct item square)
{
    struct item sum = whole(0);

    for (int n = 2 * SERIES_TERMS + 1; n > 0; n -= 2)
        sum = b6700_add(b6700_divide(whole(1), whole(n)), b6700_multiply(sum, square));
    return b6700_multiply(sum, x);
}

static struct item double_log(struct item x)
{
    struct item near_one = x;
    int power = split(&near_one), twos = (int)lround(log2(b6700_to_host(near_one)));

    near_one = b6700_multiply(near_one, b6700_from_host(ldexp(1, -twos)));
    struct item ratio = b6700_divide(b6700_add(near_one, whole(-1)), b6700_add(near_one, whole(1)));
    return b6700_add(
        b6700_multiply(whole(3 * power + twos), constant("0.693147180559945309417232121458")),
        b6700_multiply(whole(2), odd_series(ratio, b6700_multiply(ratio, ratio))));
}

static struct item double_arctan(struct item x)
{
    const int halvings = 3;

    if (fabs(b6700_to_host(x)) < 1e-30)
        return x;
    if (fabs(b6700_to_host(x)) > 1e30)
        x = constant(x.first & NUMBER_SIGN ? "-1e30" : "1e30");
    for (int i = 0; i < halvings; i++)
        x = b6700_divide(
            x, b6700_add(whole(1), double_root(b6700_add(whole(1), b6700_multiply(x, x)))));
    return b6700_multiply(whole(1 << halvings), odd_series(x, negated(b6700_multiply(x, x))));
}

static struct item double_function(struct mcp *mcp, enum function which, struct item x)
{
    int sign = b6700_compare(x, whole(0));

    require(mcp, which != FUNCTION_DSQRT || sign >= 0, "DSQRT");
    require(mcp, which != FUNCTION_DLN || sign > 0, "DLN");
    return which == FUNCTION_DSQRT     ? double_root(x)
           : which == FUNCTION_DLN     ? double_log(x)
           : which == FUNCTION_DEXP    ? double_exp(mcp, x)
           : which == FUNCTION_DARCTAN ? double_arctan(x)
                                       : double_sine(mcp, x, which == FUNCTION_DCOS);
}

static struct item entier(struct mcp *mcp, struct item x)
{
    struct item cut = checked(mcp->processor, b6700_integerize(x, ROUND_TO_ZERO, false));
    return b6700_compare(cut, x) > 0 ? b6700_add(cut, single_item(integer_word(-1))) : cut;
}

static struct item next_random(struct mcp *mcp)
{
    b6700_word *seed = referent(mcp, 1);

    if (tag_of(*seed) != TAG_SINGLE)
        b6700_fault(mcp->processor, INVALID_OPERAND, *seed);
    *seed = ((*seed & INTEGER_MAX) * 152587890625ULL + 116177073375ULL) & INTEGER_MAX;
    return single_item(single_round(0, *seed, -SINGLE_DIGITS));
}

static struct item time_function(struct mcp *mcp, int64_t which)
{
    require(mcp,
            which == 1 || which == 2 || which == 3 || which == 11 || which == 12 || which == 13,
            "TIME");
    uint64_t time = which % 10 == 3
                        ? 0
                        : mcp->host->clock(mcp->host->context,
                                           which % 10 == 1 ? B6700_DATE : B6700_PROCESSOR_TIME);

    if (which % 10 == 1)
        time %= SECONDS_A_DAY * NANOSECONDS;
    return single_item((which > 10 ? time / TIMER_TICK : time * 60 / NANOSECONDS) & INTEGER_MAX);
}

static int64_t offset_of(struct mcp *mcp, unsigned which)
{
    struct cursor cursor = b6700_cursor(mcp->processor, item_parameter(mcp, which), SIZE_EBCDIC);
    return (int64_t)cursor.word * cursor.per_word + cursor.character;
}

static struct item other_function(struct mcp *mcp, enum function which)
{
    struct decimal decimal;

    switch (which) {
    case FUNCTION_ENTIER:
        return entier(mcp, operand_parameter(mcp, 1));
    case FUNCTION_RANDOM:
        return next_random(mcp);
    case FUNCTION_TIME:
        return time_function(mcp, integer_parameter(mcp, 1));
    case FUNCTION_OFFSET:
        return single_item(integer_word(offset_of(mcp, 1)));
    case FUNCTION_DELTA:
        return single_item(integer_word(offset_of(mcp, 2) - offset_of(mcp, 1)));
    case FUNCTION_DIGITS:
        decimal = b6700_to_decimal(single_item(integer_word(integer_parameter(mcp, 1))));
        return single_item(decimal.exponent ? decimal.exponent : 1);
    default:
        return single_item(b6700_string_parameter(mcp, 1, (char[1]){0}, 1));
    }
}

void b6700_mcp_function(struct mcp *mcp)
{
    b6700_word which = *parameter(mcp, 0);
    struct item result;

    if (which < FUNCTION_DSQRT)
        result =
            from_host(mcp, single_function(mcp, which, b6700_to_host(operand_parameter(mcp, 1))));
    else if (which < FUNCTION_ENTIER)
        result = double_function(mcp, which, b6700_extend(operand_parameter(mcp, 1)));
    else
        result = other_function(mcp, (enum function)which);
    push_item(mcp->processor, checked(mcp->processor, result));
}

/* By multiplication: in double precision, unless the result is to stay an integer. */
static struct item whole_power(struct mcp *mcp, struct item base, int64_t power, bool as_double)
{
    struct item result = whole(1), square = base;

    for (uint64_t left = (uint64_t)(power < 0 ? -power : power); left; left >>= 1) {
        if (left & 1)
            result = checked(mcp->processor, b6700_multiply(result, square));
        if (left > 1)
            square = checked(mcp->processor, b6700_multiply(b6700_extend(square), square));
    }
    if (power < 0)
        result = checked(mcp->processor, b6700_divide(whole(1), result));
    if (as_double)
        return result;
    struct item integer = b6700_integerize(result, ROUND_TO_ZERO, false);
    return is_integer(base.first) && power >= 0 && !is_failure(integer)
               ? integer
               : b6700_shorten(result, true);
}

void b6700_mcp_power(struct mcp *mcp)
{
    struct item base = operand_parameter(mcp, 0),
                power = operand_parameter(mcp, 1 + is_double(base));
    struct item cut = b6700_integerize(power, ROUND_TO_ZERO, false), result;
    bool as_double = is_double(base) || is_double(power);
    int sign = b6700_compare(base, whole(0));

    if (!is_failure(cut) && !b6700_compare(cut, power)) {
        result = whole_power(mcp, base, signed_mantissa(cut.first), as_double);
    } else {
        require(mcp, sign > 0 || (!sign && !(power.first & NUMBER_SIGN)), "POWER");
        if (!as_double)
            result = from_host(mcp, pow(b6700_to_host(base), b6700_to_host(power)));
        else
            result = sign ? double_exp(
                                mcp, checked(mcp->processor,
                                             b6700_multiply(power, double_log(b6700_extend(base)))))
                          : whole(0);
    }
    push_item(mcp->processor, checked(mcp->processor, result));
}
