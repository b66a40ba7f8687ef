/* A B6700 processor. Several may share one memory, and take turns by calls of b6700_run.
 *
 * The top of the stack is kept in memory, where the A and B registers would hold it, so PUSH has
 * nothing to do. An operator that is interrupted has changed nothing, and is run again. */
#pragma once

#include "emu/b6700/number.h"
#include "emu/b6700/operators.h"

#include <setjmp.h>

/* An index may reach this far past the last address before the tags stop it. */
#define MEMORY_REACH_WORDS (4 * MEMORY_WORDS)
#define STACK_SPARE_WORDS 64 /* above LOSR, for the MCP */
#define TIMER_UNIT 512       /* operators, each taken as a microsecond */

enum hardware_cell {
    CELL_STACK_VECTOR = 2,
    CELL_INTERRUPT = 3
};

/* The first parameter of the interrupt procedure: a class bit, and a detail bit. */
enum interrupt {
    CLASS_ALARM = 1 << 25,
    CLASS_SYLLABLE = 1 << 24,
    CLASS_SOFTWARE = 1 << 23,
    CLASS_CONTROL = 1 << 22,
    CLASS_PROCESSOR = 1 << 21,
    CLASS_EXTERNAL = 1 << 20,

    STACK_UNDERFLOW = CLASS_ALARM | 1 << 4,
    UNKNOWN_OPERATOR = CLASS_ALARM | 1 << 5,
    MEMORY_PROTECT = CLASS_SYLLABLE | 1 << 0,
    INVALID_OPERAND = CLASS_SYLLABLE | 1 << 1,
    DIVIDE_BY_ZERO = CLASS_SYLLABLE | 1 << 2,
    EXPONENT_OVERFLOW = CLASS_SYLLABLE | 1 << 3,
    EXPONENT_UNDERFLOW = CLASS_SYLLABLE | 1 << 4,
    INVALID_INDEX = CLASS_SYLLABLE | 1 << 5,
    INTEGER_OVERFLOW = CLASS_SYLLABLE | 1 << 6,
    BOTTOM_OF_STACK = CLASS_SYLLABLE | 1 << 7,
    PRESENCE_BIT = CLASS_SYLLABLE | 1 << 8,
    SEQUENCE_ERROR = CLASS_SYLLABLE | 1 << 9,
    SEGMENTED_ARRAY = CLASS_SYLLABLE | 1 << 10,
    INTERVAL_TIMER = CLASS_CONTROL | 1 << 0,
    STACK_OVERFLOW = CLASS_CONTROL | 1 << 1,
};

struct step_table;

struct b6700_processor {
    b6700_word *memory;
    uint32_t display[LEVELS];
    uint32_t s, f, bosr, losr, snr;
    uint32_t level, sdi, place;
    b6700_word state;         /* the flip-flops and CONTROL_STATE, as in an RCW */
    b6700_word links[LEVELS]; /* each display's frame, as the LINK field names it */
    uint32_t scratch[8];      /* registers that hold nothing between operators */

    unsigned number;
    struct b6700_processor *other;
    uint64_t operators; /* run so far */
    uint64_t timer_due; /* in operators; 0 if the timer is not set */
    bool is_called;     /* by HEYU */
    bool inhibits_external;
    bool is_idle;        /* by IDLE, until an interrupt */
    bool is_stopped;     /* makes b6700_run return */
    bool is_superhalted; /* it could not enter the interrupt procedure */

    /* The conditional halt switch: HALT calls this, unless it is NULL. */
    void (*halt)(struct b6700_processor *processor);
    /* The multiplexor: answers SCNI, when `data` is NULL, and SCNO. May be NULL. */
    b6700_word (*scan)(struct b6700_processor *processor, b6700_word function,
                       const b6700_word *data);
    void *context;

    /* Decoded code, by segment. NULL runs every operator from its syllables. */
    struct step_table *steps;

    uint32_t restart_s, restart_place;
    b6700_word fault[2];
    bool is_interrupting;
    jmp_buf escape;
};

/* Runs about `count` operators; with no step table, exactly that many unless it stops. */
void b6700_run(struct b6700_processor *processor, uint64_t count);

/* For code segments that never change once they have run. NULL if there is no storage. */
struct step_table *b6700_steps_make(unsigned segments);
void b6700_steps_free(struct step_table *table);

/* These serve the halt routine too, and may be called only under b6700_run. */

/* Abandons the operator, and interrupts. */
_Noreturn void b6700_fault(struct b6700_processor *processor, b6700_word first, b6700_word second);
void b6700_mark_stack(struct b6700_processor *processor);
void b6700_enter(struct b6700_processor *processor);
void b6700_exit(struct b6700_processor *processor);
void b6700_move_stack(struct b6700_processor *processor, uint32_t number);

/* Makes the entered frame at `frame`, in the running stack, the present environment. */
void b6700_update_displays(struct b6700_processor *processor, uint32_t frame);

/* The address that an IRW, an SIRW or an indexed word descriptor names. */
uint32_t b6700_target(struct b6700_processor *processor, b6700_word reference);

/* The present form of a copy descriptor; or a presence-bit interrupt. */
b6700_word b6700_present(struct b6700_processor *processor, b6700_word descriptor);

static inline b6700_word *cell(const struct b6700_processor *processor, uint32_t address)
{
    return &processor->memory[address & (MEMORY_WORDS - 1)];
}

static inline void push(struct b6700_processor *processor, b6700_word word)
{
    *cell(processor, ++processor->s) = word;
}

static inline void push_item(struct b6700_processor *processor, struct item item)
{
    push(processor, item.first);
    if (is_double(item))
        push(processor, tagged(TAG_DOUBLE, item.second));
}

/* Turns one of the RESULT_ words into its interrupt. */
static inline struct item checked(struct b6700_processor *processor, struct item result)
{
    if (is_failure(result))
        b6700_fault(processor, CLASS_SYLLABLE | (result.first & WORD_MASK), 0);
    return result;
}

/* An operand, rounded to an integer. */
static inline int64_t integer_of(struct b6700_processor *processor, struct item item)
{
    if (!is_operand(item.first))
        b6700_fault(processor, INVALID_OPERAND, item.first);
    if (!is_integer(item.first))
        item = checked(processor, b6700_integerize(item, ROUND_HALF_UP, false));
    return signed_mantissa(item.first);
}
