/* What the code generator's files share.
 *
 * An instruction is generated for its common case alone. Before it has changed anything, it makes
 * sure that this is that case; if not it takes a detour, on which the interpreter's function does
 * the whole instruction, exceptions and all. */
#pragma once

#include "emu/s370/cpu/instruction.h"
#include "emu/s370/translate/conditions.h"
#include "emu/s370/translate/directory.h"

#define S370_EXITS_MAX (4 * S370_STEPS_MAX)
#define S370_CHECKED_MAX 8

struct s370_address {
    uint8_t base, index; /* 0 for none, or for one whose value is in the displacement */
    uint32_t displacement;
};

/* An entry of the block cache that has been found to be as it was at translation. It stays so until
 * the region is left. */
struct s370_checked_entry {
    uint32_t index;
    uint32_t value;
    enum s370_access access;
};

/* Detours and exits are rare paths, and are generated after all of a region's steps. */
struct s370_detour {
    struct x86_label start;
    struct x86_label end;
    unsigned uncounted;

    /* The step's checks that later ones rely on, which the detour must make again. */
    struct s370_checked_entry checks[2];
    unsigned check_count;

    /* For a store that was expected to be far from any code, and is not. */
    struct s370_second_try {
        struct x86_label start;
        struct x86_label end;
        struct s370_address address;
        uint32_t length;
    } second_try;
};

struct s370_exit {
    struct x86_label label;
    uint32_t address;
    uint32_t result; /* for the dispatcher */
    bool onward;     /* to another region, if there is one */
};

struct s370_generator {
    struct x86_code *code;
    struct s370_gateways *gateways;
    struct s370_directory *directory;
    struct s370_region *region;

    /* At the point that has been reached. */
    struct s370_step *step;
    bool reachable;
    unsigned uncounted;      /* instructions begun, and not yet taken from BUDGET */
    unsigned conditions;     /* those that are possible */
    s370_register_set known; /* their low 24 bits are in `values` */
    uint32_t values[16];
    struct s370_checked_entry checked[S370_CHECKED_MAX];
    unsigned checked_count;

    struct x86_label onward; /* to the region for the address in EAX */
    struct s370_detour detours[S370_STEPS_MAX];
    struct s370_exit exits[S370_EXITS_MAX];
    unsigned exit_count;
};

static inline struct s370_detour *detour_of(struct s370_generator *generator)
{
    return &generator->detours[generator->step - generator->region->steps];
}

/* generator.c. The first four fields have been set, and the region planned. */
void s370_generate_region(struct s370_generator *generator);
void s370_detour_if(struct s370_generator *generator, enum x86_condition when);

/* Each of these generates the present step and returns true, or does nothing and returns false. */
bool s370_generate_branch(struct s370_generator *generator, uint64_t text);
bool s370_generate_integer(struct s370_generator *generator, uint64_t text);
bool s370_generate_transfer(struct s370_generator *generator, uint64_t text);
bool s370_generate_characters(struct s370_generator *generator, uint64_t text);
bool s370_generate_decimal(struct s370_generator *generator, uint64_t text);
bool s370_generate_floating(struct s370_generator *generator, uint64_t text);

/* edges.c: the ways from one step to another, and out of the region. */

/* Brings BUDGET up to date, as every jump needs. It leaves the flags alone. */
void s370_count_steps(struct s370_generator *generator);

/* To a fixed address, or to the one in EAX. */
void s370_jump_to(struct s370_generator *generator, enum x86_condition when, uint32_t address);
void s370_jump_computed(struct s370_generator *generator, enum x86_condition when);

/* Checks whatever a step relies on that is not known to be so already. */
void s370_prepare_for(struct s370_generator *generator, const struct s370_step *to);
void s370_check_budget(struct s370_generator *generator, const struct s370_step *from);
void s370_generate_exits(struct s370_generator *generator);

/* operands.c */

static inline bool is_constant(struct s370_address address)
{
    return !address.base && !address.index;
}

struct s370_address s370_based(const struct s370_generator *generator, uint64_t text);
struct s370_address s370_indexed(const struct s370_generator *generator, uint64_t text);

/* A general host register that holds register r: its home, or else `spare`. It is not to be
 * altered. */
x86_operand s370_read(struct s370_generator *generator, unsigned r, x86_operand spare);
void s370_write(struct s370_generator *generator, unsigned r, x86_operand from);
void s370_know(struct s370_generator *generator, unsigned r, uint32_t value);

/* All 64 bits of an even-odd pair. Writing it spoils `from`, and reading it RDX. */
void s370_read_pair(struct s370_generator *generator, unsigned r, x86_operand to);
void s370_write_pair(struct s370_generator *generator, unsigned r, x86_operand from);

/* All that follow spoil RCX and RDX. */
void s370_compute_address(struct s370_generator *generator, struct s370_address address,
                          x86_operand to);

static inline x86_operand stored_at(x86_operand place, uint32_t offset)
{
    return x86_indexed(STORAGE, place, 0, (int32_t)offset);
}

/* Big-endian numbers of 1 to 8 bytes. Storing one spoils `from`. */
void s370_fetch_number(struct x86_code *code, uint32_t length, x86_operand to, x86_operand place,
                       uint32_t offset);
void s370_store_number(struct x86_code *code, uint32_t length, x86_operand from, x86_operand place,
                       uint32_t offset);

/* reach.c */

/* Sets `place` for stored_at(), or takes the detour if the block cache does not allow the access,
 * or a store would touch translated code. A store's place is RDI, and it spoils RAX as well. */
void s370_reach(struct s370_generator *generator, struct s370_address address, uint32_t length,
                enum s370_access access, x86_operand place);
void s370_generate_second_try(struct s370_generator *generator);

/* Sets the flags to "equal" if the entry is as it was. */
void s370_compare_entry(struct x86_code *code, struct s370_checked_entry entry);

/* Takes the detour if RDI less RSI, two places, is from `least` to `most`. */
void s370_detour_if_apart(struct s370_generator *generator, int32_t least, int32_t most);
