/* The B1726 micro-processor. It knows no S-language. Interrupts are only flags, for microcode to
 * poll, and nothing that microcode does can trap. */
#pragma once

#include "emu/b1000/bits.h"
#include "emu/b1000/processor/micro.h"

/* All that 24 bits can address. The processor's owner provides this much, and the slack. */
#define B1000_MEMORY_BYTES (1UL << 21)
#define B1000_STACK_DEPTH 32U
#define B1000_TOPM_WORDS 512U

/* Where the registers' bits are kept. Every cell holds 24 bits at most. */
enum b1000_cell {
    CELL_X,
    CELL_Y,
    CELL_T,
    CELL_L,
    CELL_FA,
    CELL_FB,
    CELL_BR,
    CELL_LR,
    CELL_CP,
    CELL_FLAGS, /* INCN, CA, CB, CC and CD */
    CELL_MBR,
    CELL_TOPM,
    CELL_ZERO,
    CELL_ONES,
    CELL_PADS, /* S0A, S0B, S1A and so on */
    B1000_CELLS = CELL_PADS + 2 * B1000_PAD_WORDS
};

#define FLAGS_CC_SHIFT 4
#define FLAGS_INCN_SHIFT 16
#define FLAGS_INTERRUPTS                                                                           \
    ((INCN_MISSING | INCN_PORT) << FLAGS_INCN_SHIFT |                                              \
     (CC_TIMER | CC_BUS | CC_CONSOLE) << FLAGS_CC_SHIFT | CD_PARITY | CD_WRITE_OUTSIDE)
#define FL_MASK 0xFFFFU
#define FU_SHIFT 20
#define CP_CPU_SHIFT 5

/* A register that is stored is a field of a cell. One that is computed has no width here. */
struct b1000_place {
    uint8_t cell, shift, width;
};

extern const struct b1000_place b1000_places[B1000_REGISTERS];

enum b1000_stop {
    B1000_RUNNING,
    B1000_HALTED,
    B1000_INVALID_MICRO /* A is left at it */
};

struct b1000_processor {
    uint32_t cells[B1000_CELLS];
    uint32_t a; /* in words */
    uint32_t m;
    uint32_t stack[B1000_STACK_DEPTH];
    uint32_t stack_top;
    uint32_t port_message;
    bool cassette_runs;
    uint64_t micros;
    uint8_t *memory;
    uint8_t control[B1000_CONTROL_WORDS * 2 + B1000_SLACK_BYTES];
    uint64_t decoded[1 << B1000_MICRO_BITS]; /* by the micro's own bits, so it never goes stale */
};

/* A cleared processor, for the caller to free. LR is MAXS, and control memory is all in use. */
struct b1000_processor *b1000_processor_new(uint8_t *memory);

/* As a move does: reading TAS pops it, and writing a register that cannot be written is lost. */
uint32_t b1000_read_register(struct b1000_processor *processor, enum b1000_register which);
void b1000_write_register(struct b1000_processor *processor, enum b1000_register which,
                          uint32_t value);

/* The word at a micro address, from control memory or S-memory as TOPM says. */
unsigned b1000_fetch(const struct b1000_processor *processor, unsigned address);

/* Runs one micro. This is the definition of the machine. */
enum b1000_stop b1000_step(struct b1000_processor *processor);

/* The same as `count` steps, or as many as come before a stop, but faster. */
enum b1000_stop b1000_run(struct b1000_processor *processor, uint32_t count);

/* What 2F does: FL bits go from FA to control memory at L. */
void b1000_overlay(struct b1000_processor *processor);

static inline enum b1000_cell b1000_pad(unsigned word, bool is_right_half)
{
    return (enum b1000_cell)(CELL_PADS + 2 * word + is_right_half);
}
