/* A region is the unit of translation: the instructions that the interpreter was seen to run from a
 * hot address, with its loops, calls and returns.
 *
 * Only the instructions' text is relied on. All else that was seen (values of base registers,
 * targets of branches, where blocks lie) is a guess, which the translated code checks. */
#pragma once

#include <stddef.h>

#include "emu/s370/cpu/cpu.h"
#include "emu/x86/emitter.h"

#define S370_STEPS_MAX 96
#define S370_TARGETS_MAX 4

/* Bit r stands for general register r. */
typedef uint16_t s370_register_set;

/* One instruction. */
struct s370_step {
    uint64_t text;
    uint32_t address;
    uint32_t length;
    uint32_t absolute[2]; /* of its first and last bytes */

    /* What was seen. */
    uint32_t registers[16];   /* their low 24 bits, at its first run */
    s370_register_set varied; /* those that were otherwise at a later one */
    uint32_t targets[S370_TARGETS_MAX];
    unsigned target_count;

    /* What is planned. */
    bool changeable;           /* the program alters it, so it is fetched each time */
    bool joined;               /* something but the step before leads to it */
    bool heads_loop;           /* a step that is not before it does */
    s370_register_set pinned;  /* base registers that it takes to be as they were seen */
    s370_register_set assumed; /* the same, for it and the steps that follow from it */

    /* What has been generated. */
    uint32_t variable; /* the absolute address of one that it stores into unchecked, or 0 */
    struct x86_label label;
    struct x86_label entry; /* placed if the region may be entered here from outside */
};

struct s370_region {
    uint8_t program_mask;
    uint32_t start;
    unsigned count;
    struct s370_step *order[S370_STEPS_MAX]; /* by address */
    struct s370_step steps[S370_STEPS_MAX];
};

/* The position in `order` of the first step at or after an address. */
static inline unsigned step_position(const struct s370_region *region, uint32_t address)
{
    unsigned low = 0;
    for (unsigned high = region->count; low < high;) {
        unsigned middle = (low + high) / 2;
        if (region->order[middle]->address < address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline struct s370_step *step_at(const struct s370_region *region, uint32_t address)
{
    unsigned position = step_position(region, address);
    bool found = position < region->count && region->order[position]->address == address;
    return found ? region->order[position] : NULL;
}

static inline uint32_t address_after(const struct s370_step *step)
{
    return (step->address + step->length) & S370_ADDRESS_MASK;
}

static inline uint32_t last_address(const struct s370_step *step)
{
    return (step->address + step->length - 1) & S370_ADDRESS_MASK;
}

struct s370_directory;

/* Interprets from the PSW's address, taking notes in an empty region. If it leaves by an exception,
 * the notes so far are good. */
void s370_record_region(struct s370_region *region, struct s370_directory *directory,
                        struct s370_cpu *cpu);

/* Notes the next instruction alone, and does not run it. */
void s370_record_one_step(struct s370_region *region, struct s370_cpu *cpu);

/* Fills in what is planned. */
void s370_plan_region(struct s370_region *region, const struct s370_directory *directory);
