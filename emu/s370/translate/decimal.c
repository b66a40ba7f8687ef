/* Code for packed decimal operands of up to 8 bytes. Longer ones, bad digits and overflows are the
 * interpreter's.
 *
 * The first operand's place is in RDI and its digits in R8; the second's digits are in R9. RSI is
 * first the second's place, and then holds signs. */
#include "emu/s370/cpu/packed.h"
#include "emu/s370/translate/digits.h"
#include "emu/s370/translate/generator.h"

#define LONGEST 8
#define MINUS_SIGNS (1U << DECIMAL_MINUS | 1U << DECIMAL_OTHER_MINUS)

static uint32_t first_length(uint64_t text)
{
    return field_r1(text) + 1;
}

static uint32_t second_length(uint64_t text)
{
    return field_r2(text) + 1;
}

static void reach_operands(struct s370_generator *generator, uint64_t text, enum s370_access access)
{
    s370_reach(generator, s370_based(generator, second_operand(text)), second_length(text),
               S370_FETCH, RSI);
    s370_reach(generator, s370_based(generator, text), first_length(text), access, RDI);
}

/* Leaves the digits in `to`, and in RAX 1 for minus or 0 for plus. Of its groups of four bits, the
 * last and no other must be over 9. */
static void fetch_packed(struct s370_generator *generator, uint32_t length, x86_operand to,
                         x86_operand place)
{
    struct x86_code *code = generator->code;
    s370_fetch_number(code, length, to, place, 0);
    x86_lea(code, 8, RAX, x86_indexed(to, to, 0, 0));
    x86_lea(code, 8, RCX, x86_indexed(RAX, RAX, 0, 0));
    x86_or(code, 8, RAX, RCX);
    x86_and(code, 8, RAX, to);
    x86_combine_wide(code, X86_AND, RAX, 8 * (uint64_t)EVERY_DIGIT, RDX);
    x86_cmp(code, 8, RAX, x86_number(8));
    s370_detour_if(generator, X86_NOT_EQUAL);
    x86_move(code, 4, RCX, to);
    x86_and(code, 4, RCX, x86_number(15));
    x86_constant(code, RAX, MINUS_SIGNS);
    x86_shift(code, X86_SHR, 4, RAX, RCX);
    x86_and(code, 4, RAX, x86_number(1));
    x86_shr(code, to, 4);
}

/* Leaves the first operand's sign in RAX, and in RSI whether the second's differs. */
static void fetch_both(struct s370_generator *generator, uint64_t text, enum s370_access access)
{
    reach_operands(generator, text, access);
    fetch_packed(generator, second_length(text), R9, RSI);
    x86_move(generator->code, 4, RSI, RAX);
    fetch_packed(generator, first_length(text), R8, RDI);
    x86_xor(generator->code, 4, RSI, RAX);
}

static void detour_unless_fits(struct s370_generator *generator, x86_operand digits, unsigned count)
{
    x86_move(generator->code, 8, RDX, digits);
    x86_shr(generator->code, RDX, 4 * count);
    x86_test(generator->code, 8, RDX, RDX);
    s370_detour_if(generator, X86_NOT_EQUAL);
}

static void attach_sign(struct x86_code *code, x86_operand digits, x86_operand minus)
{
    x86_shl(code, digits, 4);
    x86_lea(code, 8, digits, x86_indexed(digits, minus, 0, DECIMAL_PLUS));
}

/* `minus` is 0 or 1, and becomes 0 or -1. */
static void negate_if(struct x86_code *code, x86_operand number, x86_operand minus)
{
    x86_unary(code, X86_NEG, 8, minus);
    x86_xor(code, 8, number, minus);
    x86_sub(code, 8, number, minus);
}

/* Stores R8 with the sign in RSI, making a zero positive, and sets the condition code. */
static void deliver(struct s370_generator *generator, uint32_t length)
{
    struct x86_code *code = generator->code;
    detour_unless_fits(generator, R8, 2 * length - 1);
    x86_constant(code, CONDITION, 1);
    x86_test(code, 8, R8, R8);
    x86_move_if(code, X86_EQUAL, CONDITION, R8);
    x86_move_if(code, X86_EQUAL, RSI, R8);
    attach_sign(code, R8, RSI);
    negate_if(code, CONDITION, RSI);
    s370_store_number(code, length, R8, RDI, 0);
    generator->conditions = ANY_CONDITION; /* the detour may give 3 */
}

static void add(struct s370_generator *generator, uint64_t text, bool subtracting)
{
    struct x86_code *code = generator->code;
    struct x86_label unlike = {0}, done = {0};
    fetch_both(generator, text, S370_STORE);
    x86_cmp(code, 4, RSI, x86_number(subtracting));
    x86_move(code, 4, RSI, RAX);
    x86_jump(code, X86_NOT_EQUAL, &unlike);
    s370_add_digits(code, R8, R9);
    x86_jump(code, X86_ALWAYS, &done);

    x86_place(code, &unlike);
    x86_xor(code, 4, RAX, x86_number(1));
    x86_move(code, 8, RCX, R8);
    x86_cmp(code, 8, R8, R9);
    x86_move_if(code, X86_BELOW, R8, R9);
    x86_move_if(code, X86_BELOW, R9, RCX);
    x86_move_if(code, X86_BELOW, RSI, RAX);
    s370_subtract_digits(code, R8, R9);
    x86_place(code, &done);
    deliver(generator, first_length(text));
}

static void zero_and_add(struct s370_generator *generator, uint64_t text)
{
    reach_operands(generator, text, S370_STORE);
    fetch_packed(generator, second_length(text), R8, RSI);
    x86_move(generator->code, 4, RSI, RAX);
    deliver(generator, first_length(text));
}

/* Strings of digits are in the same order as binary numbers are. */
static void compare(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    fetch_both(generator, text, S370_FETCH);
    x86_xor(code, 4, RSI, RAX);
    negate_if(code, R8, RAX);
    negate_if(code, R9, RSI);
    x86_cmp(code, 8, R8, R9);
    s370_set_comparison(code, X86_LESS);
    generator->conditions = COMPARED;
}

static void multiply(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    fetch_both(generator, text, S370_STORE);
    detour_unless_fits(generator, R8, 2 * (first_length(text) - second_length(text)) - 1);
    s370_digits_to_binary(code, R8);
    s370_digits_to_binary(code, R9);
    x86_multiply(code, 8, R8, R9);
    s370_digits_from_binary(code, R8, R9);
    attach_sign(code, R8, RSI);
    s370_store_number(code, first_length(text), R8, RDI, 0);
}

/* The quotient fits if the dividend's leading digits are less than the divisor, which is then not
 * zero. Both results go through one conversion, as the digits of one number. */
static void divide(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    unsigned remainder_digits = 2 * second_length(text);
    unsigned quotient_digits = 2 * first_length(text) - remainder_digits - 1;
    uint64_t scale = 1;
    for (unsigned i = 0; i < remainder_digits; i++)
        scale *= 10;
    fetch_both(generator, text, S370_STORE);
    x86_shl(code, RSI, 4 * remainder_digits);
    x86_or(code, 8, RSI, RAX);
    x86_move(code, 8, RDX, R8);
    x86_shr(code, RDX, 4 * quotient_digits);
    x86_cmp(code, 8, RDX, R9);
    s370_detour_if(generator, X86_NOT_BELOW);
    s370_digits_to_binary(code, R8);
    s370_digits_to_binary(code, R9);
    x86_move(code, 8, RAX, R8);
    x86_constant(code, RDX, 0);
    x86_unary(code, X86_DIV, 8, R9);
    x86_constant(code, R8, scale);
    x86_multiply(code, 8, R8, RAX);
    x86_add(code, 8, R8, RDX);
    s370_digits_from_binary(code, R8, R9);
    attach_sign(code, R8, RSI);
    x86_combine_wide(code, X86_ADD, R8, (uint64_t)DECIMAL_PLUS << 4 * remainder_digits, RDX);
    s370_store_number(code, first_length(text), R8, RDI, 0);
}

/* The count is six bits in two's complement. */
static bool shift_and_round(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    struct s370_address count = s370_based(generator, second_operand(text));
    int places = (int)(count.displacement % 64 ^ 32) - 32;
    if (!is_constant(count) || field_r3(text) > 9 || first_length(text) > LONGEST || places > 14 ||
        places < -15)
        return false;
    s370_reach(generator, s370_based(generator, text), first_length(text), S370_STORE, RDI);
    fetch_packed(generator, first_length(text), R8, RDI);
    x86_move(code, 4, RSI, RAX);
    if (places >= 0) {
        detour_unless_fits(generator, R8, 15 - places);
        x86_shl(code, R8, 4 * places);
    } else {
        x86_shr(code, R8, 4 * (-places - 1));
        x86_constant(code, R9, field_r3(text));
        s370_add_digits(code, R8, R9);
        x86_shr(code, R8, 4);
    }
    deliver(generator, first_length(text));
    return true;
}

static void convert_to_binary(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    s370_reach(generator, s370_indexed(generator, text), 8, S370_FETCH, RDI);
    fetch_packed(generator, 8, R8, RDI);
    x86_move(code, 4, RSI, RAX);
    s370_digits_to_binary(code, R8);
    x86_cmp(code, 8, R8, x86_number(INT32_MAX));
    s370_detour_if(generator, X86_ABOVE);
    negate_if(code, R8, RSI);
    s370_write(generator, field_r1(text), R8);
}

static void convert_to_decimal(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    s370_reach(generator, s370_indexed(generator, text), 8, S370_STORE, RDI);
    x86_move_signed(code, 4, R8, s370_read(generator, field_r1(text), R8));
    x86_move(code, 8, RSI, R8);
    x86_shr(code, RSI, 63);
    x86_move(code, 4, RAX, RSI);
    negate_if(code, R8, RAX);
    s370_digits_from_binary(code, R8, R9);
    attach_sign(code, R8, RSI);
    s370_store_number(code, 8, R8, RDI, 0);
}

/* The operands may overlap, unless the first ends within the second and short of its end. */
static void pack(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    int32_t to_length = (int32_t)first_length(text), from_length = (int32_t)second_length(text);
    uint32_t rest = from_length > 8 ? from_length - 8 : 0;
    reach_operands(generator, text, S370_STORE);
    s370_detour_if_apart(generator, 1 - to_length, from_length - to_length - 1);
    s370_fetch_number(code, from_length - rest, R8, RSI, rest);
    if (rest)
        s370_fetch_number(code, rest, R9, RSI, 0);
    x86_move(code, 1, RSI, R8);
    x86_shr(code, RSI, 4);
    s370_gather_digits(code, R8);
    if (rest) {
        s370_gather_digits(code, R9);
        x86_shl(code, R9, 32);
        x86_or(code, 8, R8, R9);
    }
    x86_shl(code, R8, 4);
    x86_or(code, 8, R8, RSI);
    s370_store_number(code, to_length, R8, RDI, 0);
}

static void unpack(struct s370_generator *generator, uint64_t text)
{
    const uint64_t zones = DECIMAL_ZONE * (UINT64_MAX / 0xFF);
    struct x86_code *code = generator->code;
    int32_t to_length = (int32_t)first_length(text), from_length = (int32_t)second_length(text);
    uint32_t rest = to_length > 8 ? to_length - 8 : 0;
    reach_operands(generator, text, S370_STORE);
    s370_detour_if_apart(generator, 1 - to_length, from_length - 1);
    s370_fetch_number(code, from_length, R9, RSI, 0);
    x86_move(code, 8, R8, R9);
    x86_shr(code, R8, 4);
    s370_scatter_digits(code, R8);
    x86_combine_wide(code, X86_OR, R8, zones << 8, RDX);
    x86_move(code, 4, RAX, R9);
    x86_and(code, 4, RAX, x86_number(15));
    x86_shl(code, RAX, 4);
    x86_or(code, 8, R8, RAX);
    s370_store_number(code, to_length - rest, R8, RDI, rest);
    if (rest) {
        x86_shr(code, R9, 36);
        s370_scatter_digits(code, R9);
        x86_combine_wide(code, X86_OR, R9, zones, RDX);
        s370_store_number(code, rest, R9, RDI, 0);
    }
}

bool s370_generate_decimal(struct s370_generator *generator, uint64_t text)
{
    unsigned operation = field_opcode(text);
    bool first_is_short = first_length(text) <= LONGEST;
    bool second_is_short = second_length(text) <= LONGEST;
    bool are_short = first_is_short && second_is_short;
    bool are_factors = are_short && second_length(text) < first_length(text);
    if (operation == S370_SRP)
        return shift_and_round(generator, text);
    if (operation == S370_CVB)
        convert_to_binary(generator, text);
    else if (operation == S370_CVD)
        convert_to_decimal(generator, text);
    else if (operation == S370_PACK && first_is_short)
        pack(generator, text);
    else if (operation == S370_UNPK && second_is_short)
        unpack(generator, text);
    else if ((operation == S370_AP || operation == S370_SP) && are_short)
        add(generator, text, operation == S370_SP);
    else if (operation == S370_ZAP && are_short)
        zero_and_add(generator, text);
    else if (operation == S370_CP && are_short)
        compare(generator, text);
    else if (operation == S370_MP && are_factors)
        multiply(generator, text);
    else if (operation == S370_DP && are_factors)
        divide(generator, text);
    else
        return false;
    return true;
}
