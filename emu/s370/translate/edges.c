/* A step may run only if three things hold, and each way to it checks those that it cannot know.
 *
 * - Its bytes can be fetched, from where they were when it was translated. Within a region, only
 *   passing into another block can make that false: whatever else might has called drop_code().
 * - The registers that it assumes have their values.
 * - The budget would last to the region's end. Only an entry and the head of a loop need ask. */
#include "emu/s370/translate/generator.h"

void s370_count_steps(struct s370_generator *generator)
{
    if (generator->uncounted)
        x86_lea(generator->code, 4, BUDGET, x86_at(BUDGET, -(int32_t)generator->uncounted));
    generator->uncounted = 0;
}

static void generate_exit(struct s370_generator *generator, const struct s370_exit *exit)
{
    struct s370_gateways *gateways = generator->gateways;
    x86_constant(generator->code, RAX, exit->address);
    if (exit->result)
        x86_constant(generator->code, R8, exit->result);
    x86_jump(generator->code, X86_ALWAYS,
             exit->onward   ? &generator->onward
             : exit->result ? &gateways->leave_with_result
                            : &gateways->leave);
}

static void exit_if(struct s370_generator *generator, enum x86_condition when,
                    struct s370_exit wanted)
{
    struct s370_exit *exit = generator->exits;
    struct s370_exit *end = exit + generator->exit_count;
    while (exit < end && (exit->address != wanted.address || exit->result != wanted.result ||
                          exit->onward != wanted.onward))
        exit++;
    if (when == X86_ALWAYS || exit == generator->exits + S370_EXITS_MAX) {
        struct x86_label past = {0};
        x86_jump(generator->code, x86_opposite(when), &past);
        generate_exit(generator, &wanted);
        x86_place(generator->code, &past);
        return;
    }
    if (exit == end)
        generator->exits[generator->exit_count++] = wanted;
    x86_jump(generator->code, when, &exit->label);
}

void s370_generate_exits(struct s370_generator *generator)
{
    struct x86_code *code = generator->code;
    x86_place(code, &generator->onward);
    x86_lea(code, 4, RCX, x86_at(RAX, (int32_t)entry_key(0, generator->region->program_mask)));
    x86_cache_jump(&generator->directory->cache, code);
    for (unsigned i = 0; i < generator->exit_count; i++) {
        x86_place(code, &generator->exits[i].label);
        generate_exit(generator, &generator->exits[i]);
    }
}

void s370_check_budget(struct s370_generator *generator, const struct s370_step *from)
{
    const struct s370_region *region = generator->region;
    unsigned steps_left = region->count - step_position(region, from->address);
    x86_cmp(generator->code, 4, BUDGET, x86_number(steps_left));
    exit_if(generator, X86_BELOW, (struct s370_exit){.address = from->address});
}

static bool same_block(uint32_t first, uint32_t second)
{
    return first >> S370_KEY_SHIFT == second >> S370_KEY_SHIFT;
}

static bool is_checked(const struct s370_generator *generator, uint32_t address)
{
    const struct s370_step *from = generator->step;
    return from && (same_block(address, from->address) || same_block(address, last_address(from)));
}

static void check_block(struct s370_generator *generator, const struct s370_step *to,
                        uint32_t address, uint32_t absolute)
{
    s370_count_steps(generator);
    s370_compare_entry(generator->code,
                       (struct s370_checked_entry){reach_index(address, 1),
                                                   absolute - address + S370_REACHED, S370_FETCH});
    exit_if(generator, X86_NOT_EQUAL, (struct s370_exit){.address = to->address});
}

/* A step that is not joined is reached only from the one before, which has done the hoisting. */
static s370_register_set unchecked_registers(const struct s370_generator *generator,
                                             const struct s370_step *to)
{
    s370_register_set wanted = to->joined ? to->assumed : to->pinned;
    s370_register_set unchecked = wanted & ~generator->known;
    for (unsigned r = 0; wanted >> r; r++)
        unchecked |= (wanted & 1 << r) * (generator->values[r] != to->registers[r]);
    return unchecked;
}

static void check_register(struct s370_generator *generator, const struct s370_step *to, unsigned r)
{
    struct x86_code *code = generator->code;
    s370_count_steps(generator);
    x86_lea(code, 4, RCX, x86_at(s370_read(generator, r, RCX), -(int32_t)to->registers[r]));
    x86_test(code, 4, RCX, x86_number(S370_ADDRESS_MASK));
    exit_if(generator, X86_NOT_EQUAL,
            (struct s370_exit){.address = to->address,
                               .result = broken_pin(generator->directory->last_region + 1, r)});
}

static bool needs_preparing(const struct s370_generator *generator, const struct s370_step *to)
{
    return !is_checked(generator, to->address) || !is_checked(generator, last_address(to)) ||
           unchecked_registers(generator, to);
}

static void make_checks(struct s370_generator *generator, const struct s370_step *to)
{
    if (!is_checked(generator, to->address))
        check_block(generator, to, to->address, to->absolute[0]);
    if (!is_checked(generator, last_address(to)) && !same_block(to->address, last_address(to)))
        check_block(generator, to, last_address(to), to->absolute[1]);
    s370_register_set unchecked = unchecked_registers(generator, to);
    for (unsigned r = 0; unchecked >> r; r++) {
        if (unchecked >> r & 1)
            check_register(generator, to, r);
    }
}

void s370_prepare_for(struct s370_generator *generator, const struct s370_step *to)
{
    make_checks(generator, to);
    for (unsigned r = 0; to->pinned >> r; r++) {
        if (to->pinned >> r & 1)
            s370_know(generator, r, to->registers[r]);
    }
}

/* The step that a jump from the present one may go straight to, or null. */
static struct s370_step *step_within(const struct s370_generator *generator, uint32_t address)
{
    struct s370_step *to = step_at(generator->region, address);
    bool forward = address > generator->step->address;
    return to && to->joined && (forward || to->heads_loop) ? to : NULL;
}

void s370_jump_to(struct s370_generator *generator, enum x86_condition when, uint32_t address)
{
    struct s370_step *to = step_within(generator, address);
    if (when == X86_NEVER)
        return;
    s370_count_steps(generator);
    if (!to) {
        exit_if(generator, when, (struct s370_exit){.address = address, .onward = true});
    } else if (!needs_preparing(generator, to)) {
        x86_jump(generator->code, when, &to->label);
    } else {
        struct x86_label past = {0};
        x86_jump(generator->code, x86_opposite(when), &past);
        make_checks(generator, to);
        x86_jump(generator->code, X86_ALWAYS, &to->label);
        x86_place(generator->code, &past);
    }
    generator->reachable = when != X86_ALWAYS;
}

/* The targets that were seen are tried first, so a call or a return within a region is a compare.
 */
void s370_jump_computed(struct s370_generator *generator, enum x86_condition when)
{
    const struct s370_step *step = generator->step;
    struct x86_label past = {0};
    if (when == X86_NEVER)
        return;
    s370_count_steps(generator);
    x86_jump(generator->code, x86_opposite(when), &past);
    for (unsigned i = 0; i < step->target_count; i++) {
        if (step_within(generator, step->targets[i])) {
            x86_cmp(generator->code, 4, RAX, x86_number(step->targets[i]));
            s370_jump_to(generator, X86_EQUAL, step->targets[i]);
        }
    }
    x86_jump(generator->code, X86_ALWAYS, &generator->onward);
    x86_place(generator->code, &past);
    generator->reachable = when != X86_ALWAYS;
}
