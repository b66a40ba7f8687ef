/* The small rules that the step and the fast loop share. */
#pragma once

#include "emu/b1000/processor/processor.h"

#define B1000_INLINE static inline __attribute__((always_inline))

B1000_INLINE unsigned at_most_a_word(unsigned length)
{
    return length < B1000_WORD_BITS ? length : B1000_WORD_BITS;
}

B1000_INLINE unsigned current_length(const uint32_t *cells)
{
    return at_most_a_word(cells[CELL_CP] & CP_CPL);
}

B1000_INLINE uint32_t xy_conditions(const uint32_t *cells)
{
    uint32_t x = cells[CELL_X], y = cells[CELL_Y];
    uint32_t top = x << 1 >> current_length(cells) & 1;

    return top * XYCN_MSBX | (x == y) * XYCN_EQUAL | (x < y) * XYCN_LESS | (x > y) * XYCN_GREATER;
}

/* All of XYST but LSUX. */
B1000_INLINE uint32_t xy_states(const uint32_t *cells)
{
    return ((cells[CELL_FLAGS] & FLAGS_INTERRUPTS) != 0) * XYST_INTERRUPT |
           (cells[CELL_Y] != 0) * XYST_Y | (cells[CELL_X] != 0) * XYST_X;
}

B1000_INLINE uint32_t length_conditions(const uint32_t *cells)
{
    uint32_t fl = cells[CELL_FB] & FL_MASK, sfl = cells[b1000_pad(0, true)] & FL_MASK;

    return (fl == sfl) * FLCN_EQUAL | (fl > sfl) * FLCN_GREATER | (fl < sfl) * FLCN_LESS |
           (fl != 0) * FLCN_NOT_ZERO;
}

/* FL wraps upward, and stops at 0 downward. */
B1000_INLINE void count_length(uint32_t *cells, int change)
{
    uint32_t fb = cells[CELL_FB];
    int length = (int)(fb & FL_MASK) + change;

    cells[CELL_FB] = (fb & ~FL_MASK) | (length < 0 ? 0 : (uint32_t)length & FL_MASK);
}

/* CPU comes from the unit at the top of `f`, which is FB or S0B. */
B1000_INLINE void set_bias(uint32_t *cells, uint32_t f, unsigned length)
{
    unsigned unit = f >> FU_SHIFT, cpu = (unit == 4) + 3 * (unit == 8);

    cells[CELL_CP] = (cells[CELL_CP] & CP_CYF) | cpu << CP_CPU_SHIFT | length;
}

B1000_INLINE bool is_outside(const uint32_t *cells, uint32_t address)
{
    return (address < cells[CELL_BR]) | (address >= cells[CELL_LR]);
}

B1000_INLINE void note_read(uint32_t *cells, uint32_t address)
{
    if (is_outside(cells, address))
        cells[CELL_FLAGS] |= CD_READ_OUTSIDE;
}

B1000_INLINE bool may_write(uint32_t *cells, uint32_t address)
{
    if (!is_outside(cells, address))
        return true;
    cells[CELL_FLAGS] |= CD_WRITE_OUTSIDE;
    return cells[CELL_FLAGS] & CD_OVERRIDE;
}

B1000_INLINE void push_address(struct b1000_processor *processor, uint32_t value)
{
    uint32_t top = (processor->stack_top + 1) % B1000_STACK_DEPTH;

    processor->stack_top = top;
    processor->stack[top] = value;
}

B1000_INLINE uint32_t pop_address(struct b1000_processor *processor)
{
    uint32_t top = processor->stack_top;

    processor->stack_top = (top - 1) % B1000_STACK_DEPTH;
    return processor->stack[top];
}

B1000_INLINE bool skip_test_passes(unsigned test, unsigned nibble, unsigned mask)
{
    unsigned kind = test & ~(unsigned)SKIP_ON_FAILURE;
    bool holds = kind == SKIP_ANY     ? (nibble & mask) != 0
                 : kind == SKIP_EQUAL ? nibble == mask
                                      : (nibble & mask) == mask;

    return holds != (test >= SKIP_ON_FAILURE);
}
