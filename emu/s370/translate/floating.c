/* Code for short and long hexadecimal floating point, in integers, and so exact. Exponents out of
 * range and the rarer unnormalized operands are the interpreter's.
 *
 * The operands are in R8 and R9. A short one has zeros for its right half. */
#include "emu/s370/cpu/hexadecimal.h"
#include "emu/s370/translate/generator.h"

/* The opcodes lie in rows: X'2x' long RR, X'3x' short RR, X'6x' long RX and X'7x' short RX. */
enum opcode_bits {
    SHORT_ROW = 0x10,
    STORAGE_ROW = 0x40,
};

static bool is_short(uint64_t text)
{
    return field_opcode(text) & SHORT_ROW;
}

static void clear_right_half(struct x86_code *code, x86_operand bits)
{
    x86_shr(code, bits, 32);
    x86_shl(code, bits, 32);
}

static void fetch_register(struct x86_code *code, uint64_t text, unsigned r, x86_operand to)
{
    x86_move(code, 8, to, floating_home(r));
    if (is_short(text))
        clear_right_half(code, to);
}

static void fetch_second(struct s370_generator *generator, uint64_t text)
{
    uint32_t size = is_short(text) ? 4 : 8;
    if (!(field_opcode(text) & STORAGE_ROW)) {
        fetch_register(generator->code, text, field_r2(text), R9);
        return;
    }
    s370_reach(generator, s370_indexed(generator, text), size, S370_FETCH, RAX);
    s370_fetch_number(generator->code, size, R9, RAX, 0);
    x86_shl(generator->code, R9, 64 - 8 * size);
}

static void fetch_both(struct s370_generator *generator, uint64_t text)
{
    fetch_second(generator, text);
    fetch_register(generator->code, text, field_r1(text), R8);
}

/* A short result leaves the right half of its register as it was. */
static void set_register(struct x86_code *code, uint64_t text, x86_operand bits, bool is_whole)
{
    if (!is_whole) {
        clear_right_half(code, bits);
        x86_move(code, 4, RDX, floating_home(field_r1(text)));
        x86_or(code, 8, bits, RDX);
    }
    x86_move(code, 8, floating_home(field_r1(text)), bits);
}

static void extract_characteristic(struct x86_code *code, x86_operand to, x86_operand bits)
{
    x86_lea(code, 8, to, x86_indexed(bits, bits, 0, 0));
    x86_shr(code, to, 57);
}

/* Left-aligned in all 64 bits. */
static void extract_fraction(struct x86_code *code, x86_operand to, x86_operand bits)
{
    x86_move(code, 8, to, bits);
    x86_shl(code, to, 8);
}

/* Makes a number in RAX from the sign of R8, the characteristic in RSI, and the 16 digits in RAX,
 * which are not all zeros. */
static void normalize(struct s370_generator *generator)
{
    struct x86_code *code = generator->code;
    x86_highest_bit(code, RCX, RAX);
    x86_unary(code, X86_NOT, 4, RCX);
    x86_and(code, 4, RCX, x86_number(60));
    x86_shift(code, X86_SHL, 8, RAX, RCX);
    x86_shr(code, RAX, 8);
    x86_shr(code, RCX, 2);
    x86_sub(code, 4, RSI, RCX);
    x86_cmp(code, 4, RSI, x86_number(CHARACTERISTIC_MAX));
    s370_detour_if(generator, X86_ABOVE);
    x86_shl(code, RSI, 56);
    x86_or(code, 8, RAX, RSI);
    x86_combine_wide(code, X86_AND, R8, SIGN_BIT, RDX);
    x86_or(code, 8, RAX, R8);
}

/* From the sign of one register, unless `zero` is zero. */
static void set_condition(struct s370_generator *generator, x86_operand sign, x86_operand zero)
{
    struct x86_code *code = generator->code;
    x86_move(code, 8, CONDITION, sign);
    x86_sar(code, CONDITION, 63);
    x86_or(code, 8, CONDITION, x86_number(1));
    x86_test(code, 8, zero, zero);
    x86_move_if(code, X86_EQUAL, CONDITION, zero);
    generator->conditions = COMPARED;
}

/* The intermediate sum, with its guard digit, in the low 15 digits of RAX. Its characteristic is in
 * RSI and its sign in R8. */
static void guarded_sum(struct s370_generator *generator, uint64_t text, bool subtracting)
{
    struct x86_code *code = generator->code;
    fetch_both(generator, text);
    if (subtracting)
        x86_combine_wide(code, X86_XOR, R9, SIGN_BIT, RDX);
    extract_characteristic(code, RSI, R8);
    extract_characteristic(code, RDI, R9);
    x86_move(code, 8, RAX, R8);
    x86_move(code, 4, RCX, RSI);
    x86_cmp(code, 4, RSI, RDI);
    x86_move_if(code, X86_BELOW, R8, R9);
    x86_move_if(code, X86_BELOW, R9, RAX);
    x86_move_if(code, X86_BELOW, RSI, RDI);
    x86_move_if(code, X86_BELOW, RDI, RCX);

    /* R9 is shifted right by the difference, and by one digit more to make room for a carry. */
    x86_lea(code, 4, RCX, x86_at(RSI, 1));
    x86_sub(code, 4, RCX, RDI);
    extract_fraction(code, RDI, R9);
    x86_constant(code, RDX, 0);
    x86_cmp(code, 4, RCX, x86_number(15));
    x86_move_if(code, X86_ABOVE, RDI, RDX);
    x86_shl(code, RCX, 2);
    x86_shift(code, X86_SHR, 8, RDI, RCX);
    if (is_short(text))
        clear_right_half(code, RDI);

    x86_xor(code, 8, R9, R8);
    x86_sar(code, R9, 63);
    x86_xor(code, 8, RDI, R9);
    x86_sub(code, 8, RDI, R9);
    extract_fraction(code, RAX, R8);
    x86_shr(code, RAX, 4);
    x86_add(code, 8, RAX, RDI);

    x86_move(code, 8, RDX, RAX);
    x86_sar(code, RDX, 63);
    x86_xor(code, 8, R8, RDX);
    x86_xor(code, 8, RAX, RDX);
    x86_sub(code, 8, RAX, RDX);
}

static void add(struct s370_generator *generator, uint64_t text, bool subtracting)
{
    struct x86_code *code = generator->code;
    struct x86_label true_zero = {0};
    guarded_sum(generator, text, subtracting);
    if (generator->region->program_mask & S370_MASK_SIGNIFICANCE)
        s370_detour_if(generator, X86_EQUAL);
    else
        x86_jump(code, X86_EQUAL, &true_zero);
    x86_add(code, 4, RSI, x86_number(1));
    normalize(generator);
    x86_place(code, &true_zero);
    set_condition(generator, RAX, RAX);
    set_register(code, text, RAX, !is_short(text));
}

/* The first 16 digits of the product suffice if at most two of them are leading zeros. */
static void multiply(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    struct x86_label true_zero = {0};
    fetch_both(generator, text);
    extract_characteristic(code, RSI, R8);
    extract_characteristic(code, RDI, R9);
    x86_lea(code, 4, RSI, x86_indexed(RSI, RDI, 0, -CHARACTERISTIC_BIAS));
    extract_fraction(code, RAX, R8);
    extract_fraction(code, RDI, R9);
    x86_xor(code, 8, R8, R9);
    x86_unary(code, X86_MUL, 8, RDI);
    x86_or(code, 8, RAX, RDX);
    x86_jump(code, X86_EQUAL, &true_zero);
    x86_move(code, 8, RAX, RDX);
    x86_shr(code, RDX, 52);
    s370_detour_if(generator, X86_EQUAL);
    normalize(generator);
    x86_place(code, &true_zero);
    set_register(code, text, RAX, true);
}

/* RAX times 2^56, over RDI, into RAX. Both are normalized fractions of 56 bits.
 *
 * QEMU divides 128 bits a bit at a time, but is quick with 64. So this is long division in three
 * places, each estimated from below by a reciprocal that is good to 27 bits. No remainder reaches
 * 32 times the divisor, so its low 64 bits are all of it; the last is under twice the divisor.
 *
 * The quotient is gathered in R8, under the sign. */
static void divide_fractions(struct x86_code *code)
{
    static const unsigned places[] = {28, 28, 0};
    x86_move(code, 8, R9, RAX);
    x86_combine_wide(code, X86_AND, R8, SIGN_BIT, RDX);
    x86_move(code, 8, RCX, RDI);
    x86_shr(code, RCX, 24);
    x86_add(code, 8, RCX, x86_number(1));
    x86_constant(code, RAX, UINT64_MAX);
    x86_constant(code, RDX, 0);
    x86_unary(code, X86_DIV, 8, RCX);
    x86_move(code, 8, RCX, RAX);
    x86_shl(code, RCX, 4); /* 2^92 over the divisor */
    for (unsigned i = 0; i < 3; i++) {
        x86_move(code, 8, RAX, R9);
        x86_unary(code, X86_MUL, 8, RCX);
        x86_shr(code, RDX, 28 - places[i]);
        x86_move(code, 8, RAX, RDX);
        x86_shl(code, RAX, i == 0 ? places[1] : 0);
        x86_add(code, 8, R8, RAX);
        x86_multiply(code, 8, RDX, RDI);
        x86_shl(code, R9, places[i]);
        x86_sub(code, 8, R9, RDX);
    }
    x86_lea(code, 8, RAX, x86_at(R8, 1));
    x86_cmp(code, 8, R9, RDI);
    x86_move_if(code, X86_BELOW, RAX, R8);
    x86_combine_wide(code, X86_AND, RAX, ~SIGN_BIT, RDX);
}

static void divide(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    fetch_both(generator, text);
    extract_characteristic(code, RSI, R8);
    extract_characteristic(code, RDI, R9);
    x86_sub(code, 4, RSI, RDI);
    x86_add(code, 4, RSI, x86_number(CHARACTERISTIC_BIAS + 2));
    extract_fraction(code, RAX, R8);
    extract_fraction(code, RDI, R9);
    x86_xor(code, 8, R8, R9);
    x86_move(code, 8, RDX, RAX);
    x86_cmp(code, 8, RDI, RAX);
    x86_move_if(code, X86_BELOW, RDX, RDI);
    x86_shr(code, RDX, 60);
    s370_detour_if(generator, X86_EQUAL);
    x86_shr(code, RAX, 8);
    x86_shr(code, RDI, 8);
    divide_fractions(code);
    normalize(generator);
    set_register(code, text, RAX, !is_short(text));
}

static void halve(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    struct x86_label true_zero = {0};
    fetch_register(code, text, field_r2(text), R8);
    extract_characteristic(code, RSI, R8);
    extract_fraction(code, RAX, R8);
    x86_shr(code, RAX, 1);
    x86_jump(code, X86_EQUAL, &true_zero);
    normalize(generator);
    x86_place(code, &true_zero);
    set_register(code, text, RAX, !is_short(text));
}

static void load(struct s370_generator *generator, uint64_t text, unsigned operation)
{
    struct x86_code *code = generator->code;
    fetch_second(generator, text);
    if (operation == S370_LPDR)
        x86_combine_wide(code, X86_AND, R9, ~SIGN_BIT, RDX);
    if (operation == S370_LNDR || operation == S370_LCDR)
        x86_combine_wide(code, operation == S370_LNDR ? X86_OR : X86_XOR, R9, SIGN_BIT, RDX);
    if (operation != S370_LDR) {
        extract_fraction(code, RAX, R9);
        set_condition(generator, R9, RAX);
    }
    set_register(code, text, R9, !is_short(text));
}

static void store_register(struct s370_generator *generator, uint64_t text)
{
    uint32_t size = is_short(text) ? 4 : 8;
    s370_reach(generator, s370_indexed(generator, text), size, S370_STORE, RDI);
    x86_move(generator->code, 8, RAX, floating_home(field_r1(text)));
    x86_shr(generator->code, RAX, 64 - 8 * size);
    s370_store_number(generator->code, size, RAX, RDI, 0);
}

static bool is_floating_register(unsigned r)
{
    return !(r & ~6U);
}

bool s370_generate_floating(struct s370_generator *generator, uint64_t text)
{
    const struct s370_opcode *opcode = s370_decode(text);
    if (!opcode || !(opcode->flags & S370_FLOATING) || !is_floating_register(field_r1(text)) ||
        (opcode->format == S370_FORMAT_RR && !is_floating_register(field_r2(text))))
        return false;

    unsigned operation = opcode->code & ~(SHORT_ROW | STORAGE_ROW);
    if (opcode->code == S370_STD || opcode->code == S370_STE) {
        store_register(generator, text);
    } else if (operation <= S370_LCDR || operation == S370_LDR) {
        load(generator, text, operation);
    } else if (operation == S370_ADR || operation == S370_SDR) {
        add(generator, text, operation == S370_SDR);
    } else if (operation == S370_CDR) {
        guarded_sum(generator, text, true);
        set_condition(generator, R8, RAX);
    } else if (operation == S370_MDR) {
        multiply(generator, text);
    } else if (operation == S370_DDR) {
        divide(generator, text);
    } else if (operation == S370_HDR) {
        halve(generator, text);
    } else {
        return false;
    }
    return true;
}
