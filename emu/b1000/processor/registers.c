/* The register matrix, and the 24-bit function box whose results are some of its registers. */
#include "emu/b1000/processor/rules.h"

#include <stdlib.h>

#define REGISTER_NAME(name) #name,
const char *const b1000_register_names[B1000_REGISTERS] = {B1000_MATRIX(REGISTER_NAME)};

const struct b1000_count b1000_counts[8] = {{0, 0},  {1, 0},  {0, 1},  {1, -1},
                                            {-1, 1}, {-1, 0}, {0, -1}, {-1, -1}};

const enum b1000_register b1000_cleared[8] = {REG_CP, REG_FU, REG_FL, REG_FA,
                                              REG_X,  REG_Y,  REG_T,  REG_L};

const struct b1000_place b1000_places[B1000_REGISTERS] = {
    [REG_X] = {CELL_X, 0, 24},        [REG_Y] = {CELL_Y, 0, 24},
    [REG_T] = {CELL_T, 0, 24},        [REG_L] = {CELL_L, 0, 24},
    [REG_FA] = {CELL_FA, 0, 24},      [REG_FB] = {CELL_FB, 0, 24},
    [REG_BR] = {CELL_BR, 0, 24},      [REG_LR] = {CELL_LR, 0, 24},
    [REG_MBR] = {CELL_MBR, 0, 24},    [REG_FL] = {CELL_FB, 0, 16},
    [REG_CP] = {CELL_CP, 0, 8},       [REG_CPU] = {CELL_CP, 5, 2},
    [REG_TA] = {CELL_T, 20, 4},       [REG_TB] = {CELL_T, 16, 4},
    [REG_TC] = {CELL_T, 12, 4},       [REG_TD] = {CELL_T, 8, 4},
    [REG_TE] = {CELL_T, 4, 4},        [REG_TF] = {CELL_T, 0, 4},
    [REG_LA] = {CELL_L, 20, 4},       [REG_LB] = {CELL_L, 16, 4},
    [REG_LC] = {CELL_L, 12, 4},       [REG_LD] = {CELL_L, 8, 4},
    [REG_LE] = {CELL_L, 4, 4},        [REG_LF] = {CELL_L, 0, 4},
    [REG_FU] = {CELL_FB, 20, 4},      [REG_FT] = {CELL_FB, 16, 4},
    [REG_FLC] = {CELL_FB, 12, 4},     [REG_FLD] = {CELL_FB, 8, 4},
    [REG_FLE] = {CELL_FB, 4, 4},      [REG_FLF] = {CELL_FB, 0, 4},
    [REG_CA] = {CELL_FLAGS, 12, 4},   [REG_CB] = {CELL_FLAGS, 8, 4},
    [REG_CC] = {CELL_FLAGS, 4, 4},    [REG_CD] = {CELL_FLAGS, 0, 4},
    [REG_INCN] = {CELL_FLAGS, 16, 4}, [REG_TOPM] = {CELL_TOPM, 0, 4},
    [REG_NULL] = {CELL_ZERO, 0, 24},  [REG_MAXS] = {CELL_ONES, 0, 24},
};

bool b1000_is_writable(enum b1000_register which)
{
    if (which % 4 == 3)
        return which > REG_U;
    return which % 4 != 1 || (b1000_places[which].width && which != REG_INCN);
}

struct b1000_processor *b1000_processor_new(uint8_t *memory)
{
    struct b1000_processor *processor = calloc(1, sizeof *processor);

    if (!processor)
        return NULL;
    processor->memory = memory;
    processor->cells[CELL_ONES] = processor->cells[CELL_LR] = B1000_WORD_MASK;
    processor->cells[CELL_TOPM] = B1000_CONTROL_WORDS / B1000_TOPM_WORDS;
    return processor;
}

/* The width of a decimal unit, or 0 in binary. CPU 2 is undefined, and taken as binary. */
static unsigned decimal_unit(const uint32_t *cells)
{
    static const unsigned units[] = {0, 4, 0, 8};
    return units[(cells[CELL_CP] & CP_CPU) >> CP_CPU_SHIFT];
}

struct sum {
    uint32_t value;
    bool carries;
};

/* X + Y + CYF if `sign` is 1, and X - Y - CYF if it is -1. */
static struct sum add(const uint32_t *cells, int sign)
{
    unsigned length = current_length(cells), unit = decimal_unit(cells);
    uint32_t x = cells[CELL_X] & b1000_ones(length), y = cells[CELL_Y] & b1000_ones(length);
    int carry = (cells[CELL_CP] & CP_CYF) != 0;
    uint32_t value = 0;

    if (!unit) {
        value = x + (uint32_t)sign * (y + (uint32_t)carry);
        return (struct sum){value & b1000_ones(length), value >> length & 1};
    }
    for (unsigned at = 0; at < length; at += unit) {
        int digit = (int)(x >> at & 15) + sign * ((int)(y >> at & 15) + carry);
        uint32_t zone = unit == 8 ? (x | y) >> at & 0xF0 : 0;
        carry = sign > 0 ? digit > 9 : digit < 0;
        value |= (zone | ((uint32_t)(digit - sign * carry * 10) & 15)) << at;
    }
    return (struct sum){value & b1000_ones(length), carry};
}

static bool least_unit(const uint32_t *cells, enum b1000_cell cell)
{
    return decimal_unit(cells) ? (cells[cell] & 15) == 9 : cells[cell] & 1;
}

static uint32_t binary_conditions(const uint32_t *cells)
{
    bool carry = cells[CELL_CP] & CP_CYF;

    return least_unit(cells, CELL_Y) * BICN_LSUY | carry * BICN_CYF |
           (cells[CELL_X] < cells[CELL_Y] + carry) * BICN_CYD | add(cells, 1).carries * BICN_CYL;
}

static uint32_t function_box(const uint32_t *cells, enum b1000_register which)
{
    uint32_t x = cells[CELL_X], y = cells[CELL_Y], mask = b1000_ones(current_length(cells));

    switch (which) {
    case REG_SUM:
        return add(cells, 1).value;
    case REG_DIFF:
        return add(cells, -1).value;
    case REG_CMPX:
        return ~x & mask;
    case REG_CMPY:
        return ~y & mask;
    case REG_XANY:
        return x & y & mask;
    case REG_XEOY:
        return (x ^ y) & mask;
    case REG_XORY:
        return (x | y) & mask;
    case REG_MSKX:
        return x & mask;
    case REG_MSKY:
        return y & mask;
    case REG_BICN:
        return binary_conditions(cells);
    case REG_XYCN:
        return xy_conditions(cells);
    case REG_XYST:
        return least_unit(cells, CELL_X) * XYST_LSUX | xy_states(cells);
    case REG_FLCN:
        return length_conditions(cells);
    default:
        return 0; /* the cassette, the I/O bus and the console have nothing on them */
    }
}

static size_t control_address(const struct b1000_processor *processor)
{
    return (size_t)(processor->a % B1000_CONTROL_WORDS) * B1000_MICRO_BITS;
}

uint32_t b1000_read_register(struct b1000_processor *processor, enum b1000_register which)
{
    struct b1000_place place = b1000_places[which];

    if (place.width)
        return processor->cells[place.cell] >> place.shift & b1000_ones(place.width);
    switch (which) {
    case REG_A:
        return processor->a * B1000_MICRO_BITS;
    case REG_TAS:
        return pop_address(processor);
    case REG_MAXM:
        return B1000_CONTROL_WORDS;
    case REG_MSM:
        return b1000_get(processor->control, control_address(processor), B1000_MICRO_BITS);
    default:
        return function_box(processor->cells, which);
    }
}

void b1000_write_register(struct b1000_processor *processor, enum b1000_register which,
                          uint32_t value)
{
    struct b1000_place place = b1000_places[which];
    uint32_t mask = b1000_ones(place.width) << place.shift;
    uint32_t *cell = &processor->cells[place.cell];

    if (which == REG_A)
        processor->a = value / B1000_MICRO_BITS % B1000_MICRO_ADDRESSES;
    else if (which == REG_M)
        processor->m = value & b1000_ones(B1000_MICRO_BITS);
    else if (which == REG_TAS)
        push_address(processor, value & B1000_WORD_MASK);
    else if (which == REG_MSM)
        b1000_put(processor->control, control_address(processor), B1000_MICRO_BITS, value);
    else if (which != REG_NULL && b1000_is_writable(which))
        *cell = (*cell & ~mask) | (value << place.shift & mask);
}
