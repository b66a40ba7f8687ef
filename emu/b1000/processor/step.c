/* Every micro, one at a time, each in the plainest way. */
#include "emu/b1000/processor/rules.h"

#define PORT_MESSAGE_MASK 0x7FU /* port 3 bits, channel 4 */

unsigned b1000_fetch(const struct b1000_processor *processor, unsigned address)
{
    uint32_t bit = address * B1000_MICRO_BITS;

    if (address < processor->cells[CELL_TOPM] * B1000_TOPM_WORDS && address < B1000_CONTROL_WORDS)
        return b1000_get(processor->control, bit, B1000_MICRO_BITS);
    bit = (bit + processor->cells[CELL_MBR]) & B1000_WORD_MASK;
    return b1000_get(processor->memory, bit, B1000_MICRO_BITS);
}

static void advance(struct b1000_processor *processor, int distance)
{
    processor->a = (processor->a + (uint32_t)distance) % B1000_MICRO_ADDRESSES;
}

static unsigned length_or_cpl(const uint32_t *cells, unsigned length)
{
    return length ? length : current_length(cells);
}

static void count(uint32_t *cells, unsigned variant, unsigned amount)
{
    cells[CELL_FA] += (uint32_t)b1000_counts[variant].address * amount;
    cells[CELL_FA] &= B1000_WORD_MASK;
    count_length(cells, b1000_counts[variant].length * (int)amount);
}

static void move_pad(struct b1000_processor *processor, unsigned micro)
{
    uint32_t *pad = &processor->cells[b1000_pad(micro & 15, micro & PAD_RIGHT_HALF)];

    if (micro & PAD_IS_SOURCE)
        b1000_write_register(processor, micro_register(micro), *pad);
    else
        *pad = b1000_read_register(processor, micro_register(micro));
}

static void manipulate(struct b1000_processor *processor, unsigned micro)
{
    unsigned operation = micro_field(micro, 6, 4), literal = micro & 15;
    unsigned old = b1000_read_register(processor, micro_nibble(micro));
    const unsigned results[] = {literal,       old & literal, old | literal, old ^ literal,
                                old + literal, old + literal, old - literal, old - literal};

    b1000_write_register(processor, micro_nibble(micro), results[operation]);
    if (operation == NIBBLE_INC_TEST || operation == NIBBLE_DEC_TEST)
        advance(processor, results[operation] > 15);
}

static void test_bit(struct b1000_processor *processor, unsigned micro)
{
    bool bit = b1000_read_register(processor, micro_nibble(micro)) >> micro_field(micro, 6, 5) & 1;

    if (bit == (micro_kind(micro) == MICRO_BRANCH_IF_1))
        advance(processor, micro_distance(micro));
}

static void skip_when(struct b1000_processor *processor, unsigned micro)
{
    unsigned test = micro_field(micro, 6, 4), mask = micro & 15;
    unsigned nibble = b1000_read_register(processor, micro_nibble(micro));

    advance(processor, skip_test_passes(test, nibble, mask));
    if (test % SKIP_ON_FAILURE == SKIP_ALL_CLEAR)
        b1000_write_register(processor, micro_nibble(micro), nibble & ~mask);
}

/* 7C and 2D. Returns the length. */
static unsigned access_memory(struct b1000_processor *processor, unsigned micro, bool reads,
                              bool writes)
{
    uint32_t *cells = processor->cells, *data = &cells[micro_field(micro, 7, 6)];
    unsigned length = at_most_a_word(length_or_cpl(cells, micro_field(micro, 4, 0)));
    uint32_t start = (cells[CELL_FA] - (micro & MEMORY_REVERSE ? length : 0)) & B1000_WORD_MASK;
    uint32_t written = *data;

    if (reads) {
        note_read(cells, cells[CELL_FA]);
        *data = b1000_get(processor->memory, start, length);
    }
    if (writes && may_write(cells, cells[CELL_FA]))
        b1000_put(processor->memory, start, length, written);
    return length;
}

static uint64_t shifted(uint64_t value, unsigned width, unsigned places, bool right, bool rotates)
{
    uint64_t mask = (1ULL << width) - 1;

    if (!rotates)
        return (right ? value >> places : value << places) & mask;
    places = right ? width - places % width : places % width;
    return (value << places | value >> (width - places)) & mask;
}

static void shift_t(struct b1000_processor *processor, unsigned micro)
{
    unsigned places = length_or_cpl(processor->cells, micro_field(micro, 4, 0));
    uint64_t value =
        shifted(processor->cells[CELL_T], B1000_WORD_BITS, places, false, micro & SHIFT_T_ROTATES);

    b1000_write_register(processor, micro_register(micro), (uint32_t)value);
}

static void extract(uint32_t *cells, unsigned micro)
{
    uint64_t value =
        shifted(cells[CELL_T], B1000_WORD_BITS, micro_field(micro, 11, 7), false, true);

    cells[micro_field(micro, 6, 5)] = value & b1000_ones(micro_field(micro, 4, 0));
}

static void shift_x_or_y(uint32_t *cells, unsigned micro)
{
    static const unsigned units[] = {1, 4, 1, 8};
    uint32_t *cell = &cells[micro & SHIFT_Y ? CELL_Y : CELL_X];
    unsigned places = micro_field(micro, 4, 0);

    if (!places)
        places = units[(cells[CELL_CP] & CP_CPU) >> CP_CPU_SHIFT];
    *cell = shifted(*cell, B1000_WORD_BITS, places, micro & SHIFT_RIGHT, micro & SHIFT_ROTATES);
}

static void shift_xy(uint32_t *cells, unsigned micro)
{
    uint64_t both = (uint64_t)cells[CELL_X] << B1000_WORD_BITS | cells[CELL_Y];

    both = shifted(both, 2 * B1000_WORD_BITS, micro_field(micro, 5, 0), micro & SHIFT_RIGHT,
                   micro & SHIFT_ROTATES);
    cells[CELL_X] = both >> B1000_WORD_BITS;
    cells[CELL_Y] = both & B1000_WORD_MASK;
}

static void clear(struct b1000_processor *processor, unsigned micro)
{
    for (unsigned bit = 0; bit < 8; bit++)
        if (micro >> bit & 1)
            b1000_write_register(processor, b1000_cleared[bit], 0);
}

static void copy_pair(uint32_t *to, const uint32_t *from)
{
    to[0] = from[0];
    to[1] = from[1];
}

static void exchange(uint32_t *cells, unsigned micro)
{
    uint32_t old[2];

    copy_pair(old, &cells[CELL_FA]);
    copy_pair(&cells[CELL_FA], &cells[b1000_pad(micro_field(micro, 7, 4), false)]);
    copy_pair(&cells[b1000_pad(micro & 15, false)], old);
}

static void relate(uint32_t *cells, unsigned micro)
{
    uint32_t pad = cells[b1000_pad(micro & 15, false)];

    cells[CELL_FA] = (cells[CELL_FA] + (micro & RELATE_SUBTRACTS ? -pad : pad)) & B1000_WORD_MASK;
}

/* The processor is port 0, and the only port. A message is the word at address 0. */
static bool dispatch(struct b1000_processor *processor, unsigned micro)
{
    uint32_t *cells = processor->cells, *flags = &cells[CELL_FLAGS];
    unsigned operation = micro_field(micro, 3, 1);

    if (operation == DISPATCH_LOCK) {
        bool was_unlocked = !(*flags & INCN_LOCKOUT << FLAGS_INCN_SHIFT);
        *flags |= INCN_LOCKOUT << FLAGS_INCN_SHIFT;
        advance(processor, was_unlocked == (micro & 1));
    } else if (operation == DISPATCH_WRITE) {
        processor->port_message = cells[CELL_T] & PORT_MESSAGE_MASK;
        b1000_put(processor->memory, 0, B1000_WORD_BITS, cells[CELL_L]);
        *flags |= (processor->port_message >> 4 ? INCN_MISSING : INCN_PORT) << FLAGS_INCN_SHIFT;
    } else if (operation <= DISPATCH_READ_AND_CLEAR) {
        cells[CELL_L] = b1000_get(processor->memory, 0, B1000_WORD_BITS);
        cells[CELL_T] = processor->port_message;
        if (operation == DISPATCH_READ_AND_CLEAR)
            *flags &= b1000_ones(FLAGS_INCN_SHIFT);
    }
    return operation <= DISPATCH_READ_AND_CLEAR;
}

static bool cassette(struct b1000_processor *processor, unsigned micro)
{
    unsigned operation = micro_field(micro, 3, 1);

    if (operation < 2)
        processor->cassette_runs = operation == 0;
    else if (operation == 2 && processor->cells[CELL_X] != processor->cells[CELL_Y])
        processor->cassette_runs = false;
    return operation <= 2;
}

static unsigned least(unsigned first, unsigned second)
{
    return first < second ? first : second;
}

static bool bias(struct b1000_processor *processor, unsigned micro)
{
    uint32_t *cells = processor->cells, pad = cells[b1000_pad(0, true)];
    unsigned variant = micro_field(micro, 3, 1), cpl = cells[CELL_CP] & CP_CPL;
    unsigned fl = at_most_a_word(cells[CELL_FB] & FL_MASK), sfl = at_most_a_word(pad & FL_MASK);
    uint32_t f = variant == BIAS_BY_S ? pad : cells[CELL_FB];
    const unsigned lengths[] = {f >> FU_SHIFT, fl, sfl, least(fl, sfl), cpl, least(cpl, fl), cpl};

    if (variant == BIAS_UNDEFINED)
        return false;
    set_bias(cells, f, lengths[variant]);
    advance(processor, (micro & 1) && lengths[variant]);
    return true;
}

static bool set_carry(struct b1000_processor *processor, unsigned micro)
{
    unsigned source = micro & 15, conditions = b1000_read_register(processor, REG_BICN);
    bool carry = source == 2 || (source == 4 && conditions & BICN_CYL) ||
                 (source == 8 && conditions & BICN_CYD);

    if (__builtin_popcount(source) != 1)
        return false;
    processor->cells[CELL_CP] = (processor->cells[CELL_CP] & ~(uint32_t)CP_CYF) | carry * CP_CYF;
    return true;
}

void b1000_overlay(struct b1000_processor *processor)
{
    uint32_t *cells = processor->cells;

    for (uint32_t word = cells[CELL_L] / B1000_MICRO_BITS; cells[CELL_FB] & FL_MASK; word++) {
        b1000_put(processor->control, (size_t)(word % B1000_CONTROL_WORDS) * B1000_MICRO_BITS,
                  B1000_MICRO_BITS, b1000_get(processor->memory, cells[CELL_FA], B1000_MICRO_BITS));
        cells[CELL_FA] = (cells[CELL_FA] + B1000_MICRO_BITS) & B1000_WORD_MASK;
        count_length(cells, -(int)B1000_MICRO_BITS);
    }
}

static void normalize(uint32_t *cells)
{
    while (!(xy_conditions(cells) & XYCN_MSBX) && cells[CELL_FB] & FL_MASK) {
        cells[CELL_X] = cells[CELL_X] << 1 & B1000_WORD_MASK;
        count_length(cells, cells[CELL_X] ? -1 : -(int)FL_MASK);
    }
}

/* The micros whose first nibble is not zero. */
static void execute_c(struct b1000_processor *processor, unsigned micro)
{
    uint32_t value;

    switch (micro_kind(micro)) {
    case MICRO_MOVE:
        value = b1000_read_register(processor, micro_register(micro));
        b1000_write_register(processor, micro_destination(micro), value);
        break;
    case MICRO_PAD_MOVE:
        move_pad(processor, micro);
        break;
    case MICRO_MANIPULATE:
        manipulate(processor, micro);
        break;
    case MICRO_BRANCH_IF_0:
    case MICRO_BRANCH_IF_1:
        test_bit(processor, micro);
        break;
    case MICRO_SKIP:
        skip_when(processor, micro);
        break;
    case MICRO_MEMORY:
        value = access_memory(processor, micro, !(micro & MEMORY_WRITE), micro & MEMORY_WRITE);
        count(processor->cells, micro_field(micro, 10, 8), value);
        break;
    case MICRO_LITERAL:
        b1000_write_register(processor, micro_literal_register(micro), micro & 0xFF);
        break;
    case MICRO_LONG_LITERAL:
        value = (micro & 0xFF) << B1000_MICRO_BITS | b1000_fetch(processor, processor->a);
        advance(processor, 1);
        b1000_write_register(processor, micro_literal_register(micro), value);
        break;
    case MICRO_SHIFT_T:
        shift_t(processor, micro);
        break;
    case MICRO_EXTRACT:
        extract(processor->cells, micro);
        break;
    default:
        if (micro >= MICRO_CALL)
            push_address(processor, processor->a * B1000_MICRO_BITS);
        advance(processor, micro_distance(micro));
    }
}

/* The D, E and F micros. False if there is no such micro. */
static bool execute_rest(struct b1000_processor *processor, unsigned micro)
{
    uint32_t *cells = processor->cells;

    switch (micro_kind(micro)) {
    case MICRO_SWAP:
        access_memory(processor, micro, true, true);
        return true;
    case MICRO_CLEAR:
        clear(processor, micro);
        return true;
    case MICRO_SHIFT:
        shift_x_or_y(cells, micro);
        return true;
    case MICRO_SHIFT_XY:
        shift_xy(cells, micro);
        return true;
    case MICRO_COUNT:
        count(cells, micro_field(micro, 7, 5), length_or_cpl(cells, micro_field(micro, 4, 0)));
        return true;
    case MICRO_EXCHANGE:
        exchange(cells, micro);
        return true;
    case MICRO_RELATE:
        relate(cells, micro);
        return true;
    case MICRO_DISPATCH:
        return dispatch(processor, micro);
    case MICRO_CASSETTE:
        return cassette(processor, micro);
    case MICRO_BIAS:
        return bias(processor, micro);
    case MICRO_STORE_F:
        copy_pair(&cells[b1000_pad(micro & 15, false)], &cells[CELL_FA]);
        return true;
    case MICRO_LOAD_F:
        copy_pair(&cells[CELL_FA], &cells[b1000_pad(micro & 15, false)]);
        return true;
    case MICRO_CARRY:
        return set_carry(processor, micro);
    case MICRO_OVERLAY:
        b1000_overlay(processor);
        return true;
    case MICRO_NORMALIZE:
        normalize(cells);
        return true;
    default:
        return micro <= MICRO_HALT || micro_kind(micro) == MICRO_MONITOR;
    }
}

enum b1000_stop b1000_step(struct b1000_processor *processor)
{
    unsigned micro = b1000_fetch(processor, processor->a) | processor->m;

    processor->m = 0;
    processor->micros++;
    advance(processor, 1);
    if (micro >= MICRO_MOVE) {
        execute_c(processor, micro);
    } else if (!execute_rest(processor, micro)) {
        advance(processor, -1);
        return B1000_INVALID_MICRO;
    }
    return micro == MICRO_HALT ? B1000_HALTED : B1000_RUNNING;
}
