/* Arithmetic. The decimal point is known only to the compiler, which aligns numbers by where in
 * a work area it puts them and takes them from. Digits that do not fit a result are dropped. */
#include "lang/rpg/code/code.h"

#define AZ_EXCESS 15 /* by how many digits the first operand of AZ may be the longer */

/* A magnitude in a work area, with its last digit `shift` bytes past the area's name. */
struct magnitude {
    const char *area, *sign;
    int shift;
    unsigned decimals;
};

static struct rpg_place digits_ending(const char *area, int shift, unsigned length)
{
    return rpg_slice(rpg_ending(area, length), shift, length);
}

static void clear_area(struct rpg_code *code, const char *area, unsigned digits)
{
    rpg_clear(code, digits_ending(area, RPG_DECIMALS_MAX, digits + RPG_DECIMALS_MAX), true);
}

static struct magnitude accumulator(unsigned decimals)
{
    return (struct magnitude){"@ACC", "@SIGN", 0, decimals};
}

static struct magnitude split_sign(struct rpg_code *code, unsigned decimals)
{
    rpg_emit(code, "MZZ @SIGN,@ACC");
    rpg_emit(code, "SBN @ACC,X'F0'");
    return accumulator(decimals);
}

static struct rpg_place locate_result(struct rpg_code *code, const struct rpg_calculation *line)
{
    return rpg_locate(code, &line->result, RPG_XR1, 3);
}

/* The last ZAZ makes minus zero plus, and sets the PSR. */
static void store(struct rpg_code *code, const struct rpg_calculation *line, struct magnitude value,
                  bool round)
{
    struct rpg_type type = line->result.type;
    int end = value.shift - ((int)value.decimals - (int)type.decimals);

    if (round && value.decimals > type.decimals)
        rpg_two(code, "AZ", digits_ending(value.area, end + 1, type.length + 1),
                rpg_constant(code, 1, "C'5'"));

    struct rpg_place result = locate_result(code, line);
    rpg_two(code, "MVC", result, digits_ending(value.area, end, type.length));
    rpg_two(code, "MZZ", result, rpg_ending(value.sign, 1));
    rpg_two(code, "ZAZ", result, result);
    rpg_set_outcome(code, line->resulting);
}

/* A literal can be given more decimals at no cost. */
static struct rpg_operand aligned(const struct rpg_operand *operand, unsigned decimals)
{
    struct rpg_operand number = *operand;

    while (!number.field && number.type.decimals < decimals &&
           number.type.length < RPG_DIGITS_MAX) {
        uint8_t *last = &number.bytes[number.type.length - 1];

        last[1] = *last & RPG_PLUS;
        *last |= RPG_PLUS;
        number.type.length++;
        number.type.decimals++;
    }
    return number;
}

/* Leaves first + second or first - second in @ACC, signed, with the decimals of the one that has
 * more. Only that one can be the second operand of AZ or SZ, so the other is loaded, and moved
 * left. If that was the second, a difference has the wrong sign, and the answer is true. */
static bool accumulate(struct rpg_code *code, const struct rpg_operand *first,
                       const struct rpg_operand *second, bool subtract)
{
    struct rpg_place left = rpg_locate(code, first, RPG_XR1, 1);
    struct rpg_place right = rpg_locate(code, second, RPG_XR2, 2);
    bool swapped = second->type.decimals < first->type.decimals;
    struct rpg_place loaded = swapped ? right : left;
    struct rpg_place added = swapped ? left : right;
    int shift = ((int)second->type.decimals - (int)first->type.decimals) * (swapped ? -1 : 1);
    struct rpg_place moved = digits_ending("@ACC", -shift, loaded.length);

    clear_area(code, "@ACC", RPG_ACC_DIGITS);
    rpg_two(code, "ZAZ", moved, loaded);
    if (shift) {
        rpg_two(code, "MZZ", rpg_ending("@ACC", 1), moved);
        rpg_immediate(code, "SBN", moved, RPG_PLUS);
    }
    unsigned digits = rpg_max(loaded.length + shift, added.length) + 1;
    rpg_two(code, subtract ? "SZ" : "AZ",
            rpg_ending("@ACC", rpg_min(digits, added.length + AZ_EXCESS)), added);
    return subtract && swapped;
}

/* The same where the decimals agree, in at least `digits` digits. */
static void accumulate_aligned(struct rpg_code *code, const struct rpg_operand *first,
                               const struct rpg_operand *second, bool subtract, unsigned digits)
{
    struct rpg_place sum =
        rpg_ending("@ACC", rpg_max(digits, rpg_max(first->type.length, second->type.length) + 1));

    rpg_two(code, "ZAZ", sum, rpg_locate(code, first, RPG_XR1, 1));
    rpg_two(code, subtract ? "SZ" : "AZ", sum, rpg_locate(code, second, RPG_XR2, 2));
}

void rpg_compare_numbers(struct rpg_code *code, const struct rpg_operand *first,
                         const struct rpg_operand *second)
{
    struct rpg_operand left = aligned(first, second->type.decimals);
    struct rpg_operand right = aligned(second, first->type.decimals);

    if (left.type.decimals == right.type.decimals) {
        accumulate_aligned(code, &left, &right, true, 0);
    } else if (accumulate(code, &left, &right, true)) {
        /* Turns high and low about, by taking the difference's sign from zero. */
        struct rpg_label *done = rpg_new_label(code);

        rpg_jump(code, IF_EQUAL, done);
        rpg_emit(code, "MVI @SIGN,C'1'");
        rpg_emit(code, "MZZ @SIGN,@ACC");
        rpg_emit(code, "MVI @ACC,C'0'");
        rpg_emit(code, "SZ @ACC(1),@SIGN(1)");
        rpg_set_label(code, done);
    }
}

static bool same_operand(const struct rpg_operand *first, const struct rpg_operand *second)
{
    return first->kind == second->kind && first->field == second->field &&
           first->index_field == second->index_field && first->index == second->index;
}

static void add(struct rpg_code *code, const struct rpg_calculation *line,
                const struct rpg_operand *factor1, bool subtract)
{
    struct rpg_type type = line->result.type;
    unsigned decimals =
        rpg_max(type.decimals, rpg_max(factor1->type.decimals, line->factor2.type.decimals));
    struct rpg_operand first = aligned(factor1, decimals);
    struct rpg_operand second = aligned(&line->factor2, decimals);

    if (first.type.decimals != type.decimals || second.type.decimals != type.decimals) {
        bool reversed = accumulate(code, &first, &second, subtract);
        struct magnitude sum = split_sign(code, rpg_max(first.type.decimals, second.type.decimals));

        if (reversed)
            rpg_call(code, RPG_NEGATE);
        store(code, line, sum, line->half_adjust);
    } else if (line->operation->code == RPG_Z_ADD) {
        struct rpg_place value = rpg_locate(code, &second, RPG_XR2, 2);

        rpg_copy_number(code, locate_result(code, line), value);
        rpg_set_outcome(code, line->resulting);
    } else if (same_operand(&first, &line->result) && second.type.length <= type.length) {
        struct rpg_place value = rpg_locate(code, &second, RPG_XR2, 2);
        struct rpg_place result = locate_result(code, line);

        rpg_two(code, subtract ? "SZ" : "AZ", result, value);
        rpg_set_signs(code, result, true, line->resulting);
    } else {
        accumulate_aligned(code, &first, &second, subtract, type.length);
        rpg_two(code, "ZAZ", locate_result(code, line), rpg_ending("@ACC", type.length));
        rpg_set_outcome(code, line->resulting);
    }
}

static void load_factor(struct rpg_code *code, const char *name, const struct rpg_operand *factor,
                        unsigned pointer)
{
    rpg_two(code, "ZAZ", rpg_ending(name, RPG_FACTOR_DIGITS),
            rpg_locate(code, factor, RPG_XR1, pointer));
}

static void multiply(struct rpg_code *code, const struct rpg_calculation *line)
{
    load_factor(code, "@MA", &line->factor1, 1);
    load_factor(code, "@MB", &line->factor2, 2);
    rpg_call(code, RPG_MULTIPLY);
    store(code, line, accumulator(line->factor1.type.decimals + line->factor2.type.decimals),
          line->half_adjust);
}

/* Puts the operand in @REM, followed by `zeros` zeros (or, if that is negative, with so many digits
 * past its end), and returns how many digits it then has up to the end. */
static int load_scaled(struct rpg_code *code, const struct rpg_operand *operand, unsigned pointer,
                       int zeros)
{
    struct rpg_place value = rpg_locate(code, operand, RPG_XR1, pointer);

    clear_area(code, "@REM", RPG_REM_DIGITS);
    rpg_two(code, "ZAZ", digits_ending("@REM", -zeros, value.length), value);
    return (int)value.length + zeros;
}

static unsigned quotient_decimals(const struct rpg_calculation *line)
{
    return line->result.type.decimals + line->half_adjust;
}

static int dividend_zeros(const struct rpg_calculation *line)
{
    return (int)(quotient_decimals(line) + line->factor2.type.decimals) -
           (int)line->factor1.type.decimals;
}

static void divide(struct rpg_code *code, const struct rpg_calculation *line)
{
    int zeros = dividend_zeros(line);
    int digits = load_scaled(code, &line->factor1, 1, zeros);
    struct rpg_place last = digits_ending("@REM", -zeros, 1);

    rpg_two(code, "MZZ", rpg_ending("@MA", 1), last);
    rpg_immediate(code, "SBN", last, RPG_PLUS);
    load_factor(code, "@MB", &line->factor2, 2);
    rpg_halt(code, IF_EQUAL, "DIVIDE BY ZERO");
    rpg_point(code, RPG_XR1, digits_ending("@REM", 1 - digits, RPG_FACTOR_DIGITS));
    rpg_call(code, RPG_DIVIDE);
    store(code, line, accumulator(quotient_decimals(line)), line->half_adjust);
}

static void move_remainder(struct rpg_code *code, const struct rpg_calculation *line)
{
    int zeros = dividend_zeros(line->partner);
    unsigned decimals = line->partner->factor1.type.decimals + (zeros > 0 ? zeros : 0);

    store(code, line, (struct magnitude){"@REM", "@RSIGN", zeros < 0 ? -zeros : 0, decimals},
          line->half_adjust);
}

/* The root is always half adjusted, so it is worked out to one decimal more. */
static void square_root(struct rpg_code *code, const struct rpg_calculation *line)
{
    unsigned decimals = line->result.type.decimals + 1;
    int zeros = 2 * (int)decimals - (int)line->factor2.type.decimals;
    int pairs = (load_scaled(code, &line->factor2, 2, zeros) + 1) / 2;

    rpg_halt(code, IF_LOW, "SQUARE ROOT OF A NEGATIVE NUMBER");
    rpg_point(code, RPG_XR1, digits_ending("@REM", -2 * (pairs - 1), RPG_ROOT_WINDOW));
    rpg_call(code, RPG_SQUARE_ROOT);
    store(code, line, accumulator(decimals), true);
}

static void crossfoot(struct rpg_code *code, const struct rpg_calculation *line)
{
    const struct rpg_field *array = line->factor2.field;
    struct rpg_loop loop = {0};

    clear_area(code, "@ACC", RPG_ACC_DIGITS);
    rpg_walk_array(code, &loop, 2, array);
    rpg_begin_loop(code, &loop, array->count);
    /* There are fewer than 10,000 elements. */
    rpg_two(code, "AZ", rpg_ending("@ACC", array->type.length + 4),
            rpg_locate(code, &line->factor2, RPG_XR2, 2));
    rpg_end_loop(code, &loop);
    store(code, line, split_sign(code, array->type.decimals), line->half_adjust);
}

void rpg_arithmetic(struct rpg_code *code, const struct rpg_calculation *line)
{
    enum rpg_opcode operation = line->operation->code;
    struct rpg_operand zero = rpg_whole_number(0);

    switch (operation) {
    case RPG_ADD:
    case RPG_SUB:
        add(code, line, &line->factor1, operation == RPG_SUB);
        break;
    case RPG_MULT:
        multiply(code, line);
        break;
    case RPG_DIV:
        divide(code, line);
        break;
    case RPG_MVR:
        move_remainder(code, line);
        break;
    case RPG_SQRT:
        square_root(code, line);
        break;
    case RPG_XFOOT:
        crossfoot(code, line);
        break;
    default:
        add(code, line, &zero, operation == RPG_Z_SUB);
    }
}
