/* Code for binary arithmetic, Boolean operations and shifts on the general registers. Arithmetic is
 * done in 64 bits, where it is exact, so no x86 flag is needed for a condition code. */
#include "emu/s370/translate/generator.h"

enum extension {
    UNSIGNED,
    SIGNED,
};

/* The second operand of an RR or RX instruction, into RAX. A halfword is always signed. */
static void fetch_operand(struct s370_generator *generator, uint64_t text, enum extension extension)
{
    struct x86_code *code = generator->code;
    uint32_t size = field_opcode(text) >= S370_LH && field_opcode(text) <= S370_MH ? 2 : 4;
    if (generator->step->length == 2) {
        x86_move(code, 4, RAX, general_home(field_r2(text)));
    } else {
        s370_reach(generator, s370_indexed(generator, text), size, S370_FETCH, RAX);
        s370_fetch_number(code, size, RAX, RAX, 0);
    }
    if (extension == SIGNED)
        x86_move_signed(code, size, RAX, RAX);
}

/* Register r into RCX. */
static void fetch_register(struct s370_generator *generator, unsigned r, enum extension extension)
{
    if (extension == SIGNED)
        x86_move_signed(generator->code, 4, RCX, s370_read(generator, r, RCX));
    else
        x86_move(generator->code, 4, RCX, general_home(r));
}

static void detour_unless_a_word(struct s370_generator *generator, x86_operand value)
{
    x86_move_signed(generator->code, 4, RSI, value);
    x86_cmp(generator->code, 8, RSI, value);
    s370_detour_if(generator, X86_NOT_EQUAL);
}

/* Twice a result that overflows is just what stands for condition code 3. */
static void set_result(struct s370_generator *generator, uint64_t text, x86_operand result,
                       unsigned conditions)
{
    if ((conditions & ON_3) && (generator->region->program_mask & S370_MASK_FIXED_OVERFLOW)) {
        detour_unless_a_word(generator, result);
        conditions = COMPARED;
    }
    s370_write(generator, field_r1(text), result);
    x86_lea(generator->code, 8, CONDITION, x86_indexed(result, result, 0, 0));
    generator->conditions = conditions;
}

static void load(struct s370_generator *generator, uint64_t text)
{
    fetch_operand(generator, text, field_opcode(text) == S370_LH ? SIGNED : UNSIGNED);
    bool copies_known = field_opcode(text) == S370_LR && (generator->known >> field_r2(text) & 1);
    s370_write(generator, field_r1(text), RAX);
    if (copies_known)
        s370_know(generator, field_r1(text), generator->values[field_r2(text)]);
}

static void load_with_sign(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    unsigned operation = field_opcode(text);
    fetch_operand(generator, text, SIGNED);
    if (operation == S370_LCR) {
        x86_unary(code, X86_NEG, 8, RAX);
    } else if (operation != S370_LTR) {
        x86_move(code, 8, RCX, RAX);
        x86_unary(code, X86_NEG, 8, RCX);
        x86_move_if(code, operation == S370_LPR ? X86_NO_SIGN : X86_SIGN, RAX, RCX);
    }
    bool may_overflow = operation == S370_LCR || operation == S370_LPR;
    set_result(generator, text, RAX, may_overflow ? ANY_CONDITION : COMPARED);
}

static void add(struct s370_generator *generator, uint64_t text, enum x86_arithmetic how)
{
    fetch_operand(generator, text, SIGNED);
    fetch_register(generator, field_r1(text), SIGNED);
    x86_combine(generator->code, how, 8, RCX, RAX);
    set_result(generator, text, RCX, ANY_CONDITION);
}

/* With no carry, minus the sum gives code 0 or 1. With one, the sum less 1 gives code 2 or 3. */
static void add_logical(struct s370_generator *generator, uint64_t text, enum x86_arithmetic how)
{
    struct x86_code *code = generator->code;
    fetch_operand(generator, text, UNSIGNED);
    fetch_register(generator, field_r1(text), UNSIGNED);
    x86_combine(code, how, 8, RCX, RAX);
    if (how == X86_SUB)
        x86_combine_wide(code, X86_ADD, RCX, 1ULL << 32, RDX);
    s370_write(generator, field_r1(text), RCX);
    x86_lea(code, 8, CONDITION, x86_at(RCX, -1));
    x86_move(code, 8, RDX, RCX);
    x86_unary(code, X86_NEG, 8, RDX);
    x86_shr(code, RCX, 32);
    x86_move_if(code, X86_EQUAL, CONDITION, RDX);
    generator->conditions = ANY_CONDITION;
}

static void compare(struct s370_generator *generator, uint64_t text, enum extension extension)
{
    fetch_operand(generator, text, extension);
    fetch_register(generator, field_r1(text), extension);
    x86_sub(generator->code, 8, RCX, RAX);
    x86_move(generator->code, 8, CONDITION, RCX);
    generator->conditions = COMPARED;
}

static void combine(struct s370_generator *generator, uint64_t text, enum x86_arithmetic how)
{
    fetch_operand(generator, text, UNSIGNED);
    x86_move(generator->code, 4, CONDITION, general_home(field_r1(text)));
    x86_combine(generator->code, how, 4, CONDITION, RAX);
    s370_write(generator, field_r1(text), CONDITION);
    x86_unary(generator->code, X86_NEG, 8, CONDITION);
    generator->conditions = ON_0 | ON_1;
}

static void multiply(struct s370_generator *generator, uint64_t text)
{
    bool single = field_opcode(text) == S370_MH;
    fetch_operand(generator, text, SIGNED);
    fetch_register(generator, field_r1(text) + !single, SIGNED);
    x86_multiply(generator->code, 8, RAX, RCX);
    if (single)
        s370_write(generator, field_r1(text), RAX);
    else
        s370_write_pair(generator, field_r1(text), RAX);
}

/* Divisors of 0 and -1, with which IDIV can trap, are left to the detour. */
static void divide(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    fetch_operand(generator, text, SIGNED);
    x86_move(code, 8, RDI, RAX);
    x86_add(code, 8, RAX, x86_number(1));
    x86_cmp(code, 8, RAX, x86_number(1));
    s370_detour_if(generator, X86_NOT_ABOVE);
    s370_read_pair(generator, field_r1(text), RAX);
    x86_move(code, 8, RDX, RAX);
    x86_sar(code, RDX, 63);
    x86_unary(code, X86_IDIV, 8, RDI);
    detour_unless_a_word(generator, RAX);
    s370_write(generator, field_r1(text), RDX);
    s370_write(generator, field_r1(text) + 1, RAX);
}

/* The last three bits of a shift's opcode. */
enum shift_bits {
    LEFT = 1,
    ARITHMETIC = 2,
    DOUBLE = 4,
};

/* Like the System/370, the x86 takes six bits of a count. */
static void shift(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    unsigned kind = field_opcode(text);
    struct s370_address address = s370_based(generator, text);
    x86_operand count = is_constant(address) ? x86_number(address.displacement % 64) : RCX;
    if (count == RCX)
        s370_compute_address(generator, address, RCX);
    if (kind & DOUBLE)
        s370_read_pair(generator, field_r1(text), RAX);
    else if (kind & ARITHMETIC)
        x86_move_signed(code, 4, RAX, s370_read(generator, field_r1(text), RAX));
    else
        x86_move(code, 4, RAX, general_home(field_r1(text)));

    bool may_overflow = (kind & LEFT) && (kind & ARITHMETIC);
    if (may_overflow) {
        x86_move(code, 8, RDI, RAX);
        x86_shl(code, RDI, kind & DOUBLE ? 0 : 32);
        x86_move(code, 8, RSI, RDI);
        x86_shift(code, X86_SHL, 8, RSI, count);
        x86_shift(code, X86_SAR, 8, RSI, count);
        x86_cmp(code, 8, RSI, RDI);
        s370_detour_if(generator, X86_NOT_EQUAL);
    }
    x86_shift(code, kind & LEFT ? X86_SHL : kind & ARITHMETIC ? X86_SAR : X86_SHR, 8, RAX, count);

    if (kind & ARITHMETIC) {
        x86_cmp(code, 8, RAX, x86_number(0));
        s370_set_comparison(code, X86_LESS);
        generator->conditions = may_overflow ? ANY_CONDITION : COMPARED;
    }
    if (kind & DOUBLE)
        s370_write_pair(generator, field_r1(text), RAX);
    else
        s370_write(generator, field_r1(text), RAX);
}

/* The RX form of an instruction is its RR form plus X'40', and the halfword form plus X'30'. */
static unsigned register_form(unsigned operation)
{
    if (operation >= S370_LH && operation <= S370_MH)
        return operation - S370_LH + S370_LR;
    return operation >= S370_N && operation <= S370_SL ? operation - S370_N + S370_NR : operation;
}

bool s370_generate_integer(struct s370_generator *generator, uint64_t text)
{
    unsigned operation = register_form(field_opcode(text));
    bool is_shift = operation >= S370_SRL && operation <= S370_SLDA;
    if (!is_shift && (operation < S370_LPR || operation > S370_SLR))
        return false;
    if ((s370_decode(text)->flags & S370_SETS_PAIR) && field_r1(text) % 2)
        return false;

    if (is_shift)
        shift(generator, text);
    else if (operation <= S370_LCR)
        load_with_sign(generator, text);
    else if (operation == S370_LR)
        load(generator, text);
    else if (operation == S370_CR || operation == S370_CLR)
        compare(generator, text, operation == S370_CR ? SIGNED : UNSIGNED);
    else if (operation == S370_AR || operation == S370_SR)
        add(generator, text, operation == S370_AR ? X86_ADD : X86_SUB);
    else if (operation == S370_ALR || operation == S370_SLR)
        add_logical(generator, text, operation == S370_ALR ? X86_ADD : X86_SUB);
    else if (operation == S370_MR)
        multiply(generator, text);
    else if (operation == S370_DR)
        divide(generator, text);
    else if (operation == S370_NR)
        combine(generator, text, X86_AND);
    else
        combine(generator, text, operation == S370_OR ? X86_OR : X86_XOR);
    return true;
}
