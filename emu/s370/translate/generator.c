/* Lays out a region: its steps in the order of their addresses, its entries, and its rare paths. */
#include "emu/s370/translate/generator.h"

#include "emu/s370/cpu/interpreter.h"

void s370_detour_if(struct s370_generator *generator, enum x86_condition when)
{
    x86_jump(generator->code, when, &detour_of(generator)->start);
}

static void call_interpreter(struct s370_generator *generator, const struct s370_step *step)
{
    struct x86_code *code = generator->code;
    s370_operation *function = step->changeable
                                   ? s370_obey_afresh
                                   : generator->directory->cpu->dispatch[field_opcode(step->text)];
    x86_constant(code, R9, (uintptr_t)function);
    x86_constant(code, RSI, step->text);
    x86_constant(code, R8, step->length);
    x86_constant(code, RAX, address_after(step));
    x86_call(code, &generator->gateways->call_out);
}

static bool may_branch(const struct s370_step *step)
{
    const struct s370_opcode *opcode = s370_decode(step->text);
    return step->changeable || !opcode || opcode->code == S370_EX ||
           (opcode->flags & S370_BRANCHES);
}

static void generate_by_interpreter(struct s370_generator *generator, const struct s370_step *step)
{
    s370_count_steps(generator);
    call_interpreter(generator, step);
    generator->known = 0;
    generator->conditions = ANY_CONDITION;
    if (may_branch(step)) {
        x86_cmp(generator->code, 4, RAX, x86_number(address_after(step)));
        s370_jump_computed(generator, X86_NOT_EQUAL);
    }
}

static bool generate_in_line(struct s370_generator *generator, uint64_t text)
{
    return s370_generate_branch(generator, text) || s370_generate_integer(generator, text) ||
           s370_generate_transfer(generator, text) || s370_generate_characters(generator, text) ||
           s370_generate_decimal(generator, text) || s370_generate_floating(generator, text);
}

static void generate_step(struct s370_generator *generator, struct s370_step *step)
{
    generator->step = step;
    struct s370_detour *detour = detour_of(generator);
    *detour = (struct s370_detour){.uncounted = ++generator->uncounted};
    if (step->changeable || !generate_in_line(generator, step->text))
        generate_by_interpreter(generator, step);
    x86_place(generator->code, &detour->end);
}

static void begin_at_join(struct s370_generator *generator, struct s370_step *step)
{
    s370_count_steps(generator);
    x86_place(generator->code, &step->label);
    generator->reachable = true;
    generator->conditions = ANY_CONDITION;
    generator->checked_count = 0;
    generator->known = step->assumed;
    memcpy(generator->values, step->registers, sizeof generator->values);
    if (step->heads_loop)
        s370_check_budget(generator, step);
}

static void generate_steps(struct s370_generator *generator)
{
    const struct s370_region *region = generator->region;
    for (unsigned position = 0; position < region->count; position++) {
        struct s370_step *step = region->order[position];
        const struct s370_step *next =
            position + 1 < region->count ? region->order[position + 1] : NULL;
        if (step->joined)
            begin_at_join(generator, step);
        if (!generator->reachable) {
            generator->detours[step - region->steps] = (struct s370_detour){0};
            continue;
        }
        generate_step(generator, step);
        if (!generator->reachable)
            continue;
        if (next && next->address == address_after(step))
            s370_prepare_for(generator, next);
        else
            s370_jump_to(generator, X86_ALWAYS, address_after(step));
    }
}

/* From outside, nothing is known. */
static void generate_entry(struct s370_generator *generator, struct s370_step *step)
{
    x86_place(generator->code, &step->entry);
    generator->step = NULL;
    generator->known = 0;
    s370_prepare_for(generator, step);
    if (!step->heads_loop)
        s370_check_budget(generator, step);
    x86_jump(generator->code, X86_ALWAYS, &step->label);
}

static void generate_detour(struct s370_generator *generator, struct s370_step *step)
{
    struct x86_code *code = generator->code;
    generator->step = step;
    struct s370_detour *detour = detour_of(generator);
    if (detour->second_try.start.last_use)
        s370_generate_second_try(generator);
    if (!detour->start.last_use)
        return;
    x86_place(code, &detour->start);
    x86_sub(code, 4, BUDGET, x86_number(detour->uncounted));
    call_interpreter(generator, step);
    for (unsigned i = 0; i < detour->check_count; i++) {
        s370_compare_entry(code, detour->checks[i]);
        x86_jump(code, X86_NOT_EQUAL, &generator->gateways->leave);
    }
    x86_add(code, 4, BUDGET, x86_number(detour->uncounted));
    x86_jump(code, X86_ALWAYS, &detour->end);
}

void s370_generate_region(struct s370_generator *generator)
{
    struct s370_region *region = generator->region;
    generator->reachable = false;
    generator->uncounted = 0;
    generator->exit_count = 0;
    generator->onward = (struct x86_label){0};
    generate_steps(generator);
    for (struct s370_step *step = region->steps; step < region->steps + region->count; step++) {
        if (step->joined && !s370_has_entry(generator->directory, step, region->program_mask))
            generate_entry(generator, step);
    }
    s370_generate_exits(generator);
    for (unsigned i = 0; i < region->count; i++)
        generate_detour(generator, &region->steps[i]);
}
