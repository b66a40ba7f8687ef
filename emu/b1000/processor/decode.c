/* From a micro to its decoded form. What is rare, or depends on a mode, is left to the step. */
#include "emu/b1000/processor/decoded.h"
#include "emu/b1000/processor/rules.h"

/* A source, and the field of it that is wanted. */
struct field {
    int source; /* -1 if the fast loop does not have it */
    unsigned shift;
    uint32_t mask;
};

static uint64_t pack(enum b1000_action action, unsigned source, unsigned target, unsigned shift,
                     uint32_t operand)
{
    return action | source << 8 | target << 16 | shift << 24 | (uint64_t)operand << 32;
}

static struct field whole(int source)
{
    return (struct field){source, 0, B1000_WORD_MASK};
}

static struct field field_of(enum b1000_register which)
{
    static const uint8_t computed[B1000_REGISTERS] = {
        [REG_SUM] = SOURCE_SUM,         [REG_DIFF] = SOURCE_DIFFERENCE,
        [REG_XANY] = SOURCE_LOGIC + 8,  [REG_XORY] = SOURCE_LOGIC + 14,
        [REG_XEOY] = SOURCE_LOGIC + 6,  [REG_MSKX] = SOURCE_LOGIC + 12,
        [REG_MSKY] = SOURCE_LOGIC + 10, [REG_CMPX] = SOURCE_LOGIC + 3,
        [REG_CMPY] = SOURCE_LOGIC + 5,  [REG_XYCN] = SOURCE_XYCN,
        [REG_XYST] = SOURCE_XYST,       [REG_FLCN] = SOURCE_FLCN,
        [REG_TAS] = SOURCE_TAS,
    };
    struct b1000_place place = b1000_places[which];

    if (place.width)
        return (struct field){place.cell, place.shift, b1000_ones(place.width)};
    return whole(computed[which] ? computed[which] : -1);
}

static uint64_t deliver(struct field field, enum b1000_action action, unsigned cell)
{
    if (field.source < 0)
        return ACTION_STEP;
    if (action == ACTION_STORE && field.source < B1000_CELLS)
        action = ACTION_COPY;
    return pack(action, (unsigned)field.source, cell, field.shift, field.mask);
}

static uint64_t move(struct field field, enum b1000_register to)
{
    struct b1000_place place = b1000_places[to];

    if (to == REG_FL || to == REG_TAS)
        return deliver(field, to == REG_FL ? ACTION_TO_FL : ACTION_TO_TAS, 0);
    if (to == REG_A || to == REG_M)
        return deliver(field, to == REG_A ? ACTION_TO_A : ACTION_TO_M, 0);
    if (to == REG_CP && field.source != SOURCE_NEXT_WORD)
        field.mask &= b1000_ones(place.width);
    else if (place.width != B1000_WORD_BITS || place.cell > CELL_LR)
        return ACTION_STEP;
    return deliver(field, ACTION_STORE, place.cell);
}

/* A shift is a rotation with the bits that came round masked off. */
static struct field shifted(enum b1000_cell cell, unsigned places, bool right, bool rotates)
{
    uint64_t kept =
        right ? (uint64_t)B1000_WORD_MASK >> places : (uint64_t)B1000_WORD_MASK << places;
    unsigned turn = places % B1000_WORD_BITS;

    return (struct field){places ? (int)cell : -1, right ? turn : B1000_WORD_BITS - turn,
                          rotates ? B1000_WORD_MASK : kept & B1000_WORD_MASK};
}

static uint64_t test(unsigned micro)
{
    struct field field = field_of(micro_nibble(micro));
    bool is_skip = micro_kind(micro) == MICRO_SKIP;
    unsigned variant = micro_field(micro, 6, 4), table = 0;

    if (field.source < 0 || micro_nibble(micro) == REG_CPU ||
        (is_skip && variant % SKIP_ON_FAILURE == SKIP_ALL_CLEAR))
        return ACTION_STEP;
    for (unsigned nibble = 0; nibble < 16; nibble++) {
        bool bit = nibble >> micro_field(micro, 6, 5) & 1;
        if (is_skip ? skip_test_passes(variant, nibble, micro & 15)
                    : bit == (micro_kind(micro) == MICRO_BRANCH_IF_1))
            table |= 1U << nibble;
    }
    return pack(ACTION_TEST, (unsigned)field.source, 0, field.shift,
                (uint32_t)(is_skip ? 1 : micro_distance(micro)) << 16 | table);
}

static uint64_t manipulate(unsigned micro)
{
    struct b1000_place place = b1000_places[micro_nibble(micro)];
    unsigned operation = micro_field(micro, 6, 4), literal = micro & 15;
    const uint32_t changes[] = {
        [NIBBLE_SET] = 15 | literal << 8,     [NIBBLE_AND] = 15 - literal,
        [NIBBLE_OR] = literal | literal << 8, [NIBBLE_EOR] = literal << 8,
        [NIBBLE_INC] = literal << 16,         [NIBBLE_DEC] = (16 - literal) << 16,
    };

    if (place.width != 4 || place.cell == CELL_TOPM || !b1000_is_writable(micro_nibble(micro)) ||
        operation == NIBBLE_INC_TEST || operation == NIBBLE_DEC_TEST)
        return ACTION_STEP;
    return pack(ACTION_CHANGE, 0, place.cell, place.shift, changes[operation]);
}

static uint32_t signs(bool is_reverse, unsigned variant)
{
    return (is_reverse ? 0xFFU : 0) | (uint32_t)(uint8_t)b1000_counts[variant].address << 8 |
           (uint32_t)(uint8_t)b1000_counts[variant].length << 16;
}

static uint64_t decode_c(unsigned micro)
{
    unsigned low = micro_field(micro, 4, 0), pad = b1000_pad(micro & 15, micro & PAD_RIGHT_HALF);
    struct field field;

    switch (micro_kind(micro)) {
    case MICRO_MOVE:
        return move(field_of(micro_register(micro)), micro_destination(micro));
    case MICRO_PAD_MOVE:
        if (micro & PAD_IS_SOURCE)
            return move(whole((int)pad), micro_register(micro));
        return deliver(field_of(micro_register(micro)), ACTION_STORE, pad);
    case MICRO_MANIPULATE:
        return manipulate(micro);
    case MICRO_BRANCH_IF_0:
    case MICRO_BRANCH_IF_1:
    case MICRO_SKIP:
        return test(micro);
    case MICRO_MEMORY:
        return pack(micro & MEMORY_WRITE ? ACTION_WRITE : ACTION_READ, 0, micro_field(micro, 7, 6),
                    at_most_a_word(low), signs(micro & MEMORY_REVERSE, micro_field(micro, 10, 8)));
    case MICRO_LITERAL:
        return move((struct field){CELL_ONES, 0, micro & 0xFF}, micro_literal_register(micro));
    case MICRO_LONG_LITERAL:
        field = (struct field){SOURCE_NEXT_WORD, 0, (micro & 0xFF) << 16 | 0xFFFF};
        return move(field, micro_literal_register(micro));
    case MICRO_SHIFT_T:
        return move(shifted(CELL_T, low, false, micro & SHIFT_T_ROTATES), micro_register(micro));
    case MICRO_EXTRACT:
        field = shifted(CELL_T, micro_field(micro, 11, 7) + B1000_WORD_BITS, false, true);
        field.mask &= b1000_ones(low);
        return deliver(field, ACTION_STORE, micro_field(micro, 6, 5));
    default:
        return pack(micro >= MICRO_CALL ? ACTION_CALL : ACTION_BRANCH, 0, 0, 0,
                    (uint32_t)micro_distance(micro));
    }
}

uint64_t b1000_decode(unsigned micro)
{
    unsigned low = micro_field(micro, 4, 0), pad = b1000_pad(micro & 15, false);
    enum b1000_cell cell = micro & SHIFT_Y ? CELL_Y : CELL_X;

    if (micro >= MICRO_MOVE)
        return decode_c(micro);
    switch (micro_kind(micro)) {
    case MICRO_SHIFT:
        return deliver(shifted(cell, low, micro & SHIFT_RIGHT, micro & SHIFT_ROTATES), ACTION_STORE,
                       cell);
    case MICRO_SHIFT_XY:
        if (micro & SHIFT_ROTATES)
            return ACTION_STEP;
        return micro & SHIFT_RIGHT ? pack(ACTION_SHIFT_XY, 0, 0, 0, micro_field(micro, 5, 0))
                                   : pack(ACTION_SHIFT_XY, 0, 0, micro_field(micro, 5, 0), 0);
    case MICRO_COUNT:
        return pack(ACTION_COUNT, 0, 0, low, signs(false, micro_field(micro, 7, 5)));
    case MICRO_EXCHANGE:
        return pack(ACTION_EXCHANGE, b1000_pad(micro_field(micro, 7, 4), false), pad, 0, 0);
    case MICRO_STORE_F:
        return pack(ACTION_EXCHANGE, CELL_FA, pad, 0, 0);
    case MICRO_LOAD_F:
        return pack(ACTION_EXCHANGE, pad, pad, 0, 1);
    case MICRO_RELATE:
        return pack(ACTION_RELATE, pad, 0, 0, micro & RELATE_SUBTRACTS ? UINT32_MAX : 1);
    case MICRO_BIAS:
        return micro == (MICRO_BIAS | BIAS_BY_F << 1) ? ACTION_BIAS_BY_F : ACTION_STEP;
    case MICRO_MONITOR:
    case MICRO_NO_OPERATION:
        return ACTION_BRANCH;
    default:
        return ACTION_STEP;
    }
}
