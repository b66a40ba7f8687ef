/* Code for stores, for loads of addresses, bytes and several registers, and for the instructions
 * that work on one byte of storage. */
#include "emu/s370/translate/generator.h"

static void load_address(struct s370_generator *generator, uint64_t text)
{
    struct s370_address address = s370_indexed(generator, text);
    s370_compute_address(generator, address, RAX);
    s370_write(generator, field_r1(text), RAX);
    if (is_constant(address))
        s370_know(generator, field_r1(text), address.displacement);
}

static void store_register(struct s370_generator *generator, uint64_t text, uint32_t size)
{
    s370_reach(generator, s370_indexed(generator, text), size, S370_STORE, RDI);
    x86_move(generator->code, 4, RAX, general_home(field_r1(text)));
    s370_store_number(generator->code, size, RAX, RDI, 0);
}

static void insert_character(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    s370_reach(generator, s370_indexed(generator, text), 1, S370_FETCH, RAX);
    x86_move(code, 1, RAX, stored_at(RAX, 0));
    x86_move(code, 4, RCX, general_home(field_r1(text)));
    x86_and(code, 4, RCX, x86_number(~0xFFU));
    x86_or(code, 4, RAX, RCX);
    s370_write(generator, field_r1(text), RAX);
}

/* LM and STM, two registers at a time. */
static void move_multiple(struct s370_generator *generator, uint64_t text, enum s370_access access)
{
    struct x86_code *code = generator->code;
    unsigned count = register_count(text);
    s370_reach(generator, s370_based(generator, text), 4 * count, access, RDI);
    for (unsigned i = 0; i < count; i += 2) {
        unsigned r = (field_r1(text) + i) % 16;
        bool pair = i + 1 < count;
        if (access == S370_FETCH) {
            s370_fetch_number(code, pair ? 8 : 4, RAX, RDI, 4 * i);
            (pair ? s370_write_pair : s370_write)(generator, r, RAX);
            continue;
        }
        if (pair)
            s370_read_pair(generator, r, RAX);
        else
            x86_move(code, 4, RAX, general_home(r));
        s370_store_number(code, pair ? 8 : 4, RAX, RDI, 4 * i);
    }
}

/* Joins the bytes of RSI that a mask selects in RAX, or spreads those of RSI to them. Bytes that
 * are side by side move together. Returns the bits of the bytes selected. */
static uint32_t rearrange(struct x86_code *code, unsigned mask, bool spreading)
{
    uint32_t selected = 0;
    x86_constant(code, RAX, 0);
    for (unsigned position = 0, packed = 0; position < 4; position++) {
        unsigned run = __builtin_ctz(~(mask >> position));
        if (run == 0)
            continue;
        uint32_t bits = UINT32_MAX >> 8 * (4 - run);
        x86_move(code, 4, RCX, RSI);
        x86_shr(code, RCX, 8 * (spreading ? packed : position));
        x86_and(code, 4, RCX, x86_number(bits));
        x86_shl(code, RCX, 8 * (spreading ? position : packed));
        x86_or(code, 4, RAX, RCX);
        selected |= bits << 8 * position;
        packed += run;
        position += run;
    }
    return selected;
}

/* ICM, STCM and CLM. */
static void under_mask(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    unsigned operation = field_opcode(text);
    uint32_t count = __builtin_popcount(field_r3(text));
    s370_reach(generator, s370_based(generator, text), count,
               operation == S370_STCM ? S370_STORE : S370_FETCH, RDI);
    if (operation == S370_ICM) {
        s370_fetch_number(code, count, RSI, RDI, 0);
        uint32_t selected = rearrange(code, field_r3(text), true);
        x86_move(code, 4, RCX, general_home(field_r1(text)));
        x86_and(code, 4, RCX, x86_number(~selected));
        x86_or(code, 4, RAX, RCX);
        s370_write(generator, field_r1(text), RAX);
        x86_shl(code, RSI, 8 * (4 - count));
        x86_move_signed(code, 4, CONDITION, RSI);
        generator->conditions = COMPARED;
        return;
    }
    x86_move(code, 4, RSI, general_home(field_r1(text)));
    rearrange(code, field_r3(text), false);
    if (operation == S370_STCM) {
        s370_store_number(code, count, RAX, RDI, 0);
        return;
    }
    s370_fetch_number(code, count, RSI, RDI, 0);
    x86_move(code, 4, CONDITION, RAX);
    x86_sub(code, 8, CONDITION, RSI);
    generator->conditions = COMPARED;
}

/* The first operand of an SI instruction, into CONDITION. */
static void fetch_byte(struct s370_generator *generator, uint64_t text, enum s370_access access)
{
    s370_reach(generator, s370_based(generator, text), 1, access, RDI);
    x86_move(generator->code, 1, CONDITION, stored_at(RDI, 0));
}

static void combine_immediate(struct s370_generator *generator, uint64_t text,
                              enum x86_arithmetic how)
{
    fetch_byte(generator, text, S370_STORE);
    x86_combine(generator->code, how, 4, CONDITION, x86_number(field_byte(text)));
    x86_move(generator->code, 1, stored_at(RDI, 0), CONDITION);
    x86_unary(generator->code, X86_NEG, 8, CONDITION);
    generator->conditions = ON_0 | ON_1;
}

static void test_under_mask(struct s370_generator *generator, uint64_t text)
{
    struct x86_code *code = generator->code;
    uint32_t mask = field_byte(text);
    fetch_byte(generator, text, S370_FETCH);
    x86_and(code, 4, CONDITION, x86_number(mask));
    if ((mask & (mask - 1)) == 0) {
        x86_shl(code, CONDITION, 32);
        generator->conditions = ON_0 | ON_3;
        return;
    }
    x86_unary(code, X86_NEG, 8, CONDITION);
    x86_constant(code, RDX, CONDITION_3);
    x86_cmp(code, 8, CONDITION, x86_number(-mask));
    x86_move_if(code, X86_EQUAL, CONDITION, RDX);
    generator->conditions = ON_0 | ON_1 | ON_3;
}

bool s370_generate_transfer(struct s370_generator *generator, uint64_t text)
{
    switch (field_opcode(text)) {
    case S370_LA:
        load_address(generator, text);
        return true;
    case S370_ST:
        store_register(generator, text, 4);
        return true;
    case S370_STH:
        store_register(generator, text, 2);
        return true;
    case S370_STC:
        store_register(generator, text, 1);
        return true;
    case S370_IC:
        insert_character(generator, text);
        return true;
    case S370_LM:
        move_multiple(generator, text, S370_FETCH);
        return true;
    case S370_STM:
        move_multiple(generator, text, S370_STORE);
        return true;
    case S370_ICM:
    case S370_STCM:
    case S370_CLM:
        if (field_r3(text) != 0)
            under_mask(generator, text);
        return field_r3(text) != 0;
    case S370_MVI:
        s370_reach(generator, s370_based(generator, text), 1, S370_STORE, RDI);
        x86_move(generator->code, 1, stored_at(RDI, 0), x86_number(field_byte(text)));
        return true;
    case S370_CLI:
        fetch_byte(generator, text, S370_FETCH);
        x86_sub(generator->code, 8, CONDITION, x86_number(field_byte(text)));
        generator->conditions = COMPARED;
        return true;
    case S370_NI:
        combine_immediate(generator, text, X86_AND);
        return true;
    case S370_OI:
        combine_immediate(generator, text, X86_OR);
        return true;
    case S370_XI:
        combine_immediate(generator, text, X86_XOR);
        return true;
    case S370_TM:
        test_under_mask(generator, text);
        return true;
    default:
        return false;
    }
}
