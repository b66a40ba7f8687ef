/* Code for the operations on strings, eight bytes at a time and with no loop where that is exact.
 * The first operand's place is in RDI, and the second's in RSI. */
#include "emu/s370/translate/generator.h"

#define TABLE_LENGTH 256
#define NUMERIC_BITS 0x0F0F0F0F0F0F0F0FULL

static uint32_t length_of(uint64_t text)
{
    return field_byte(text) + 1;
}

static uint32_t next_size(uint32_t left)
{
    return left >= 8 ? 8 : left >= 4 ? 4 : left >= 2 ? 2 : 1;
}

static void reach_operands(struct s370_generator *generator, uint64_t text, enum s370_access access,
                           uint32_t second_length)
{
    s370_reach(generator, s370_based(generator, second_operand(text)), second_length, S370_FETCH,
               RSI);
    s370_reach(generator, s370_based(generator, text), length_of(text), access, RDI);
}

/* A byte that is stored must not be among those that were fetched with it. */
static void reach_apart(struct s370_generator *generator, uint64_t text)
{
    reach_operands(generator, text, S370_STORE, length_of(text));
    s370_detour_if_apart(generator, 1, (int32_t)next_size(length_of(text)) - 1);
}

/* By how much the first operand is written after the second, if they have one base. */
static bool is_offset_by(uint64_t text, unsigned distance)
{
    uint64_t second = second_operand(text);
    return field_base(text) == field_base(second) &&
           field_displacement(text) == field_displacement(second) + distance;
}

static void fill_from_rax(struct x86_code *code, uint32_t end)
{
    for (uint32_t offset = 0; offset < end; offset += next_size(end - offset))
        x86_move(code, next_size(end - offset), stored_at(RDI, offset), RAX);
}

/* MVC A+1(n),A spreads the byte at A. */
static void propagate(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    reach_operands(generator, text, S370_STORE, length_of(text));
    x86_lea(code, 4, RCX, x86_at(RSI, 1));
    x86_cmp(code, 4, RCX, RDI);
    s370_detour_if(generator, X86_NOT_EQUAL);
    x86_move(code, 1, RAX, stored_at(RSI, 0));
    x86_constant(code, RCX, UINT64_MAX / 0xFF);
    x86_multiply(code, 8, RAX, RCX);
    fill_from_rax(code, length_of(text));
}

/* XC A,A. */
static void clear(struct s370_generator *generator, uint64_t text)
{
    s370_reach(generator, s370_based(generator, text), length_of(text), S370_STORE, RDI);
    x86_constant(generator->code, RAX, 0);
    fill_from_rax(generator->code, length_of(text));
    x86_constant(generator->code, CONDITION, 0);
    generator->conditions = ON_0;
}

/* `moved` is the bits that come from the second operand. */
static void move(struct s370_generator *generator, uint64_t text, uint64_t moved)
{
    struct x86_code *code = generator->code;
    reach_apart(generator, text);
    for (uint32_t offset = 0, size; offset < length_of(text); offset += size) {
        size = next_size(length_of(text) - offset);
        x86_move(code, size, RAX, stored_at(RSI, offset));
        if (moved != UINT64_MAX) {
            x86_move(code, size, RCX, stored_at(RDI, offset));
            x86_xor(code, 8, RAX, RCX);
            x86_combine_wide(code, X86_AND, RAX, moved, RDX);
            x86_xor(code, 8, RAX, RCX);
        }
        x86_move(code, size, stored_at(RDI, offset), RAX);
    }
}

static void combine(struct s370_generator *generator, uint64_t text, enum x86_arithmetic how)
{
    struct x86_code *code = generator->code;
    reach_apart(generator, text);
    x86_constant(code, CONDITION, 0);
    for (uint32_t offset = 0, size; offset < length_of(text); offset += size) {
        size = next_size(length_of(text) - offset);
        x86_move(code, size, RAX, stored_at(RSI, offset));
        x86_move(code, size, RCX, stored_at(RDI, offset));
        x86_combine(code, how, 8, RAX, RCX);
        x86_move(code, size, stored_at(RDI, offset), RAX);
        x86_or(code, 8, CONDITION, RAX);
    }
    x86_constant(code, RDX, UINT64_MAX);
    x86_move_if(code, X86_NOT_EQUAL, CONDITION, RDX);
    generator->conditions = ON_0 | ON_1;
}

static void compare(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    uint32_t length = length_of(text);
    uint32_t last_size = length < 8 ? length : 8;
    struct x86_label decided = {0};
    reach_operands(generator, text, S370_FETCH, length);
    for (uint32_t offset = 0; offset + 8 < length; offset += 8) {
        s370_fetch_number(code, 8, RAX, RDI, offset);
        s370_fetch_number(code, 8, RCX, RSI, offset);
        x86_cmp(code, 8, RAX, RCX);
        x86_jump(code, X86_NOT_EQUAL, &decided);
    }
    s370_fetch_number(code, last_size, RAX, RDI, length - last_size);
    s370_fetch_number(code, last_size, RCX, RSI, length - last_size);
    x86_place(code, &decided);
    x86_cmp(code, 8, RAX, RCX);
    s370_set_comparison(code, X86_BELOW);
    generator->conditions = COMPARED;
}

/* TR and TRT loop with the byte's offset in R8. Each byte of the table is fetched into RAX. */
static void begin_table_loop(struct s370_generator *generator, uint64_t text,
                             enum s370_access access, struct x86_label *again)
{
    struct x86_code *code = generator->code;
    reach_operands(generator, text, access, TABLE_LENGTH);
    x86_add(code, 8, RSI, STORAGE);
    x86_add(code, 8, RDI, STORAGE);
    x86_constant(code, R8, 0);
    x86_place(code, again);
    x86_move(code, 1, RAX, x86_indexed(RDI, R8, 0, 0));
    x86_move(code, 1, RAX, x86_indexed(RSI, RAX, 0, 0));
}

static void end_table_loop(struct x86_code *code, uint64_t text, struct x86_label *again)
{
    x86_add(code, 4, R8, x86_number(1));
    x86_cmp(code, 4, R8, x86_number(length_of(text)));
    x86_jump(code, X86_BELOW, again);
}

static void translate(struct s370_generator *generator, uint64_t text)
{
    struct x86_label again = {0};
    begin_table_loop(generator, text, S370_STORE, &again);
    x86_move(generator->code, 1, x86_indexed(RDI, R8, 0, 0), RAX);
    end_table_loop(generator->code, text, &again);
}

static void insert_bits(struct s370_generator *generator, unsigned r, x86_operand bits,
                        uint32_t mask)
{
    x86_move(generator->code, 4, RCX, general_home(r));
    x86_xor(generator->code, 4, bits, RCX);
    x86_and(generator->code, 4, bits, x86_number(mask));
    x86_xor(generator->code, 4, bits, RCX);
    s370_write(generator, r, bits);
}

static void translate_and_test(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    struct x86_label again = {0}, found = {0}, done = {0};
    begin_table_loop(generator, text, S370_FETCH, &again);
    x86_test(code, 4, RAX, RAX);
    x86_jump(code, X86_NOT_EQUAL, &found);
    end_table_loop(code, text, &again);
    x86_constant(code, CONDITION, 0);
    x86_jump(code, X86_ALWAYS, &done);

    x86_place(code, &found);
    s370_compute_address(generator, s370_based(generator, text), RSI);
    x86_add(code, 4, RSI, R8);
    insert_bits(generator, 1, RSI, S370_ADDRESS_MASK);
    insert_bits(generator, 2, RAX, 0xFF);
    /* Twice the offset, less twice the last one, plus 1: positive only at the last byte. */
    x86_lea(code, 8, CONDITION, x86_indexed(R8, R8, 0, 1 - 2 * (int32_t)field_byte(text)));
    x86_place(code, &done);
    generator->conditions = COMPARED;
}

bool s370_generate_characters(struct s370_generator *generator, uint64_t text)
{
    switch (field_opcode(text)) {
    case S370_MVC:
        if (is_offset_by(text, 1))
            propagate(generator, text);
        else
            move(generator, text, UINT64_MAX);
        return true;
    case S370_MVN:
        move(generator, text, NUMERIC_BITS);
        return true;
    case S370_MVZ:
        move(generator, text, ~NUMERIC_BITS);
        return true;
    case S370_NC:
        combine(generator, text, X86_AND);
        return true;
    case S370_OC:
        combine(generator, text, X86_OR);
        return true;
    case S370_XC:
        if (is_offset_by(text, 0))
            clear(generator, text);
        else
            combine(generator, text, X86_XOR);
        return true;
    case S370_CLC:
        compare(generator, text);
        return true;
    case S370_TR:
        translate(generator, text);
        return true;
    case S370_TRT:
        translate_and_test(generator, text);
        return true;
    default:
        return false;
    }
}
