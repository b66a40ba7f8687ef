/* The instruction cycle. Under an x86 emulator the dearest things that it could do are calls,
 * indirect jumps and jumps to another x86 page. So it decodes by comparisons, and the common
 * instructions compile to one function that lies within a page. */
#if !defined(__clang__)
#pragma GCC optimize("no-jump-tables", "no-tree-vectorize", "no-align-jumps", "no-align-loops",    \
                     "no-align-labels")
#endif

#include "emu/s36/msp/characters.h"
#include "emu/s36/msp/registers.h"
#include "emu/s36/msp/zoned.h"

#define X86_PAGE_BYTES 4096
#define CONDITION_IF_ANY 0x80
#define CONDITION_BITS 0x3F

/* The instruction in hand. */
struct cycle {
    struct s36_msp *msp;
    uint64_t bytes; /* those not yet decoded, the first at the top */
    unsigned iar;   /* the address of the first of them */
    unsigned operation, q;
};

S36_INLINE unsigned take(struct cycle *cycle, unsigned count)
{
    unsigned value = cycle->bytes >> (64 - 8 * count);

    cycle->bytes <<= 8 * count;
    cycle->iar += count;
    return value;
}

S36_INLINE struct s36_operand take_operand(struct cycle *cycle, unsigned mode)
{
    if (__builtin_expect(mode == S36_DIRECT, 1))
        return (struct s36_operand){mode, take(cycle, 2)};
    return (struct s36_operand){mode, (uint16_t)(cycle->msp->index[mode] + take(cycle, 1))};
}

/* Near the end of a page, only the instruction's own bytes may be touched. */
S36_APART enum s36_stop fetch_by_bytes(struct s36_msp *msp, uint16_t address, uint64_t *bytes)
{
    unsigned length = 1;

    *bytes = 0;
    for (unsigned i = 0; i < length; i++, address++) {
        const uint8_t *page = msp->readable[S36_BY_IAR][address / S36_PAGE_BYTES];
        if (!page)
            return s36_msp_storage_check(msp, S36_BY_IAR, address);
        *bytes |= (uint64_t)page[address % S36_PAGE_BYTES] << (56 - 8 * i);
        length = s36_instruction_length(*bytes >> 56);
    }
    return S36_RUNNING;
}

S36_INLINE enum s36_stop fetch(struct cycle *cycle)
{
    const uint8_t *page = cycle->msp->readable[S36_BY_IAR][cycle->iar / S36_PAGE_BYTES];
    unsigned offset = cycle->iar % S36_PAGE_BYTES;

    if (__builtin_expect(page && offset <= S36_PAGE_BYTES - sizeof cycle->bytes, 1)) {
        uint64_t little_endian;
        memcpy(&little_endian, page + offset, sizeof little_endian);
        cycle->bytes = __builtin_bswap64(little_endian);
        return S36_RUNNING;
    }
    uint64_t bytes;
    enum s36_stop stop = fetch_by_bytes(cycle->msp, cycle->iar, &bytes);
    cycle->bytes = bytes;
    return stop;
}

S36_APART enum s36_stop zoned(struct s36_msp *msp, unsigned operation, unsigned q,
                              struct s36_operand first, struct s36_operand second)
{
    unsigned from_length = (q & 0xF) + 1, length = from_length + (q >> 4);
    struct s36_field to, from;
    enum s36_stop stop;

    if ((stop = s36_locate(msp, &from, second, from_length, false)) ||
        (stop = s36_locate(msp, &to, first, length, true)))
        return stop;
    if (operation == S36_ZAZ)
        s36_add_zoned(msp, S36_ZAZ, &to, length, &from, from_length);
    else
        s36_add_zoned(msp, operation, &to, length, &from, from_length);
    msp->arr = first.address;
    return S36_RUNNING;
}

/* MVX, ED and ITC, whose second operand is one byte, or as long as the edit word needs. */
S36_APART enum s36_stop editing(struct s36_msp *msp, unsigned operation, unsigned q,
                                struct s36_operand first, struct s36_operand second)
{
    unsigned length = operation == S36_MVX ? 1 : q + 1, leftmost = first.address;
    struct s36_field to, from;
    enum s36_stop stop;

    if (operation == S36_ITC)
        first.address = (uint16_t)(leftmost + q);
    if ((stop = s36_locate(msp, &to, first, length, true)))
        return stop;
    unsigned from_length = operation == S36_ED ? s36_count_selectors(&to, length) : 1;
    if ((stop = s36_locate(msp, &from, second, from_length, false)))
        return stop;
    if (operation == S36_MVX)
        s36_move_hexadecimal(to.right, *from.right, q);
    else if (operation == S36_ED)
        s36_edit(msp, &to, length, &from);
    else
        msp->arr = leftmost + s36_insert_and_test(&to, length, *from.right);
    return S36_RUNNING;
}

S36_INLINE enum s36_stop two_operands(struct cycle *cycle, struct s36_operand first,
                                      struct s36_operand second)
{
    struct s36_msp *msp = cycle->msp;
    unsigned operation = cycle->operation, length = cycle->q + 1;
    struct s36_field to, from;
    enum s36_stop stop;

    if (operation < S36_MVC) {
        if (operation == S36_AZ || operation == S36_SZ || operation == S36_ZAZ)
            return zoned(msp, operation, cycle->q, first, second);
        if (operation == S36_MVX || operation >= S36_ED)
            return editing(msp, operation, cycle->q, first, second);
        return S36_CHECK_OPERATION;
    }
    if ((stop = s36_locate(msp, &from, second, length, false)) ||
        (stop = s36_locate(msp, &to, first, length, operation != S36_CLC)))
        return stop;
    if (operation == S36_MVC)
        s36_move_characters(&to, &from, length);
    else if (operation == S36_CLC)
        s36_compare_logical_characters(msp, &to, &from, length);
    else if (operation == S36_ALC)
        s36_add_logical_characters(msp, &to, &from, length);
    else
        s36_subtract_logical_characters(msp, &to, &from, length);
    return S36_RUNNING;
}

S36_INLINE bool selects_index(unsigned q)
{
    return q == S36_SELECT_XR1 || q == S36_SELECT_XR2;
}

/* The IAR may be among them, and it then reads as the address of the next instruction. */
S36_INLINE enum s36_stop with_any_register(struct cycle *cycle, struct s36_operand operand,
                                           s36_register_instruction *instruction)
{
    struct s36_msp *msp = cycle->msp;
    uint16_t start = msp->iar;

    msp->iar = cycle->iar;
    enum s36_stop stop = instruction(msp, cycle->operation, cycle->q, operand);
    cycle->iar = msp->iar;
    msp->iar = start;
    return stop;
}

S36_INLINE enum s36_stop with_register(struct cycle *cycle, struct s36_operand operand)
{
    struct s36_msp *msp = cycle->msp;
    struct s36_field field;
    enum s36_stop stop;

    if (cycle->operation == S36_ST && (selects_index(cycle->q) || cycle->q == S36_SELECT_ARR)) {
        unsigned value = cycle->q == S36_SELECT_ARR ? msp->arr : msp->index[cycle->q];
        if ((stop = s36_locate(msp, &field, operand, 2, true)))
            return stop;
        *field.right = (uint8_t)value;
        *s36_byte(&field, 1) = value >> 8;
        return S36_RUNNING;
    }
    if (cycle->operation == S36_A && selects_index(cycle->q)) {
        if ((stop = s36_locate(msp, &field, operand, 2, false)))
            return stop;
        unsigned sum = msp->index[cycle->q] + (*s36_byte(&field, 1) << 8 | *field.right);
        msp->index[cycle->q] = sum;
        s36_set_sum(msp, !(uint16_t)sum, sum >> 16);
        return S36_RUNNING;
    }
    if (cycle->operation == S36_L && (selects_index(cycle->q) || cycle->q == S36_SELECT_IAR)) {
        if ((stop = s36_locate(msp, &field, operand, 2, false)))
            return stop;
        unsigned value = *s36_byte(&field, 1) << 8 | *field.right;
        if (cycle->q == S36_SELECT_IAR)
            cycle->iar = value;
        else
            msp->index[cycle->q] = value;
        return S36_RUNNING;
    }
    return with_any_register(cycle, operand, s36_register_operation);
}

S36_INLINE enum s36_stop one_operand(struct cycle *cycle, struct s36_operand operand)
{
    const unsigned only_look = 1 << S36_TBN | 1 << S36_TBF | 1 << S36_CLI;
    struct s36_msp *msp = cycle->msp;
    unsigned operation = cycle->operation, q = cycle->q;
    unsigned length = operation == S36_SRC ? (q & 0xF) + 1 : 1;
    struct s36_field field;
    enum s36_stop stop;

    if (operation < S36_TBN)
        return operation < S36_ST ? S36_CHECK_OPERATION : with_register(cycle, operand);
    if ((stop = s36_locate(msp, &field, operand, length, !(only_look >> operation & 1))))
        return stop;

    uint8_t *byte = field.right;
    switch (operation) {
    case S36_TBN:
        msp->psr |= ((*byte & q) != q) * S36_TEST_FALSE;
        break;
    case S36_TBF:
        msp->psr |= ((*byte & q) != 0) * S36_TEST_FALSE;
        break;
    case S36_SBN:
        *byte |= q;
        break;
    case S36_SBF:
        *byte &= ~q;
        break;
    case S36_MVI:
        *byte = q;
        break;
    case S36_CLI:
        s36_set_comparison(msp, *byte - (int)q);
        break;
    case S36_SRC:
        s36_shift_right_character(msp, field, length, (q >> 4) + 1);
        break;
    default:
        s36_set_comparison(msp, *byte - (int)q);
        *byte -= q;
    }
    return S36_RUNNING;
}

/* Testing test false or decimal overflow turns it off, whether or not the branch is taken. */
S36_INLINE bool condition_holds(struct s36_msp *msp, unsigned q)
{
    unsigned psr = msp->psr;

    msp->psr = psr & ~(q & (S36_TEST_FALSE | S36_DECIMAL_OVERFLOW));
    return !(psr & q & CONDITION_BITS) == !(q & CONDITION_IF_ANY);
}

S36_INLINE void branch_on_condition(struct cycle *cycle, unsigned address)
{
    if (condition_holds(cycle->msp, cycle->q)) {
        cycle->msp->arr = cycle->iar;
        cycle->iar = address;
    }
}

S36_INLINE enum s36_stop address_only(struct cycle *cycle, struct s36_operand operand)
{
    enum s36_stop stop = S36_RUNNING;

    if (cycle->operation == S36_BC) {
        branch_on_condition(cycle, operand.address);
    } else if (cycle->operation != S36_LA) {
        stop = S36_CHECK_OPERATION;
    } else if (selects_index(cycle->q)) {
        cycle->msp->index[cycle->q] = operand.address;
    } else if (cycle->q == S36_SELECT_IAR) {
        cycle->iar = operand.address;
    } else {
        stop = with_any_register(cycle, operand, s36_load_address);
    }
    return stop;
}

S36_INLINE enum s36_stop command(struct cycle *cycle, unsigned r)
{
    struct s36_msp *msp = cycle->msp;

    if (cycle->operation == S36_JC || cycle->operation == S36_JC_BACK) {
        if (condition_holds(msp, cycle->q))
            cycle->iar += cycle->operation == S36_JC ? r : -r;
        return S36_RUNNING;
    }
    msp->q = cycle->q;
    msp->r = r;
    switch (cycle->operation) {
    case S36_BC_ARR:
        branch_on_condition(cycle, msp->arr + r);
        return S36_RUNNING;
    case S36_SVC:
    case S36_SVC_OTHER:
        return S36_STOP_SVC;
    case S36_XFER:
        return S36_STOP_XFER;
    case S36_LPMR:
        return s36_load_pmr(msp, cycle->q, r);
    default:
        return S36_CHECK_OPERATION;
    }
}

S36_INLINE enum s36_stop execute(struct cycle *cycle)
{
    unsigned code = take(cycle, 1);
    unsigned first_mode = s36_first_mode(code), second_mode = s36_second_mode(code);

    cycle->operation = code & 0xF;
    cycle->q = take(cycle, 1);
    if (first_mode == S36_ABSENT) {
        if (second_mode == S36_ABSENT)
            return command(cycle, take(cycle, 1));
        return address_only(cycle, take_operand(cycle, second_mode));
    }
    struct s36_operand first = take_operand(cycle, first_mode);
    if (second_mode == S36_ABSENT)
        return one_operand(cycle, first);
    return two_operands(cycle, first, take_operand(cycle, second_mode));
}

/* While an instruction is in hand the IAR in `msp` is its address, which is what a check leaves. */
__attribute__((aligned(X86_PAGE_BYTES))) enum s36_stop s36_msp_run(struct s36_msp *msp,
                                                                   unsigned count)
{
    struct cycle cycle = {.msp = msp, .iar = msp->iar};
    enum s36_stop stop = S36_RUNNING;
    unsigned left = count;

    while (left && !stop) {
        if (!(stop = fetch(&cycle)))
            stop = execute(&cycle);
        if (stop >= S36_CHECK_OPERATION)
            break;
        msp->iar = cycle.iar = (uint16_t)cycle.iar;
        left--;
    }
    msp->instructions += count - left;
    return stop;
}
