/* Decides where a region's paths join, and which base registers it treats as constants.
 *
 * A System/370 branch names its target by a base register, which in practice never changes. Such a
 * register is pinned to the value that was seen. That is checked once, before any loop that relies
 * on it; branches then go straight to their targets, and literals have fixed addresses. */
#include "emu/s370/cpu/instruction.h"
#include "emu/s370/translate/directory.h"
#include "emu/s370/translate/region.h"

#define RETURN_REGISTER 14 /* by convention, so it differs from call to call */

static unsigned flags_of(const struct s370_step *step)
{
    const struct s370_opcode *opcode = s370_decode(step->text);
    return opcode && !step->changeable ? opcode->flags : 0;
}

/* A branch whose target is a displacement from a base register, with no index. */
static bool is_plain_branch(const struct s370_step *step)
{
    unsigned code = field_opcode(step->text);
    bool indexed = code < S370_BXH && field_r2(step->text);
    return (flags_of(step) & S370_BRANCHES) && step->length == 4 && code <= S370_BXLE && !indexed;
}

static bool is_steady(const struct s370_step *step, unsigned r)
{
    return r != 0 && !(step->varied >> r & 1);
}

static void pin_if_like(struct s370_step *step, unsigned r, const struct s370_step *branch)
{
    if (r == field_base(branch->text) && is_steady(step, r) &&
        step->registers[r] == branch->registers[r])
        step->pinned |= 1 << r;
}

/* Pins a branch's base register there, and wherever else it is a base with the same value. */
static void pin_base(struct s370_region *region, const struct s370_step *branch)
{
    for (struct s370_step *step = region->steps; step < region->steps + region->count; step++) {
        if (step->changeable)
            continue;
        pin_if_like(step, field_base(step->text), branch);
        pin_if_like(step, field_base(second_operand(step->text)), branch);
    }
}

static void pin_bases(struct s370_region *region, const struct s370_directory *directory)
{
    for (struct s370_step *step = region->steps; step < region->steps + region->count; step++) {
        unsigned base = field_base(step->text);
        if (is_plain_branch(step) && is_steady(step, base) && !(step->pinned >> base & 1) &&
            base != RETURN_REGISTER && s370_may_pin(directory, step, base))
            pin_base(region, step);
    }
}

static void join(struct s370_region *region, const struct s370_step *from, uint32_t address)
{
    struct s370_step *to = step_at(region, address);
    if (to) {
        to->joined = true;
        to->heads_loop |= address <= from->address;
    }
}

static void find_joins(struct s370_region *region)
{
    step_at(region, region->start)->joined = true;
    for (unsigned position = 0; position < region->count; position++) {
        struct s370_step *step = region->order[position];
        unsigned base = field_base(step->text);
        if (is_plain_branch(step) && (base == 0 || step->pinned >> base & 1)) {
            step->targets[0] =
                wrap((base ? step->registers[base] : 0) + field_displacement(step->text));
            step->target_count = 1;
        }
        for (unsigned i = 0; i < step->target_count; i++)
            join(region, step, step->targets[i]);
        if (position + 1 == region->count ||
            region->order[position + 1]->address != address_after(step))
            join(region, step, address_after(step));
    }
}

/* It need not be exact: it decides only where checks are made. */
static s370_register_set registers_set_by(const struct s370_step *step)
{
    unsigned r1 = field_r1(step->text);
    if (field_opcode(step->text) == S370_LM) {
        uint32_t run = ((1U << register_count(step->text)) - 1) << r1;
        return run | run >> 16;
    }
    unsigned flags = flags_of(step);
    return (flags & S370_SETS_PAIR ? 3 : flags & S370_SETS_R1 ? 1 : 0) << r1;
}

/* What a step that follows assumes, and that was so already at this one. */
static s370_register_set passed_back(const struct s370_region *region, const struct s370_step *step,
                                     uint32_t address)
{
    const struct s370_step *next = step_at(region, address);
    s370_register_set set = next ? next->assumed & ~step->assumed & ~step->varied : 0;
    for (unsigned r = 0; set >> r; r++) {
        if (next->registers[r] != step->registers[r])
            set &= ~(1 << r);
    }
    return set ? set & ~registers_set_by(step) : 0;
}

static void hoist_assumptions(struct s370_region *region)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (unsigned position = region->count; position-- > 0;) {
            struct s370_step *step = region->order[position];
            s370_register_set set = step->pinned | passed_back(region, step, address_after(step));
            for (unsigned i = 0; i < step->target_count; i++)
                set |= passed_back(region, step, step->targets[i]);
            changed |= (set & ~step->assumed) != 0;
            step->assumed |= set;
        }
    }
}

void s370_plan_region(struct s370_region *region, const struct s370_directory *directory)
{
    for (struct s370_step *step = region->steps; step < region->steps + region->count; step++) {
        step->changeable = s370_is_changeable(directory, step);
        step->joined = false;
        step->heads_loop = false;
        step->pinned = 0;
        step->assumed = 0;
        step->variable = 0;
        step->label = (struct x86_label){0};
        step->entry = (struct x86_label){0};
    }
    pin_bases(region, directory);
    find_joins(region);
    hoist_assumptions(region);
}
