/* Code for the branches. Each finds its target before it changes a register. */
#include "emu/s370/translate/generator.h"

struct target {
    bool exists;   /* in the RR format, an R2 of zero means no branch */
    bool computed; /* it is in EAX */
    uint32_t address;
};

static struct target find_target(struct s370_generator *generator, uint64_t text)
{
    struct s370_address address;
    if (generator->step->length == 2) {
        if (field_r2(text) == 0)
            return (struct target){.exists = false};
        address = s370_indexed(generator, text); /* the second halfword is zeros */
    } else if (field_opcode(text) >= S370_BXH) {
        address = s370_based(generator, text);
    } else {
        address = s370_indexed(generator, text);
    }
    if (!is_constant(address))
        s370_compute_address(generator, address, RAX);
    return (struct target){true, !is_constant(address), address.displacement};
}

static void branch_if(struct s370_generator *generator, enum x86_condition when,
                      struct target target)
{
    if (target.computed)
        s370_jump_computed(generator, when);
    else if (target.exists)
        s370_jump_to(generator, when, target.address);
}

static void branch_on_condition(struct s370_generator *generator, uint64_t text)
{
    unsigned mask = field_r1(text);
    struct target target = find_target(generator, text);
    if (!target.exists)
        return;
    branch_if(generator, s370_test_condition(generator->code, mask, generator->conditions), target);
    generator->conditions &= ~mask;
}

static void branch_and_link(struct s370_generator *generator, uint64_t text, bool with_flags)
{
    const struct s370_step *step = generator->step;
    struct x86_code *code = generator->code;
    struct target target = find_target(generator, text);
    if (with_flags) {
        uint32_t flags = step->length << 5 | generator->region->program_mask;
        s370_decode_condition(code, generator->conditions);
        x86_shl(code, RCX, 28);
        x86_or(code, 4, RCX, x86_number(flags << 24 | address_after(step)));
    } else {
        x86_constant(code, RCX, address_after(step));
    }
    s370_write(generator, field_r1(text), RCX);
    s370_know(generator, field_r1(text), address_after(step));
    branch_if(generator, X86_ALWAYS, target);
}

static void branch_on_count(struct s370_generator *generator, uint64_t text)
{
    struct target target = find_target(generator, text);
    x86_move(generator->code, 4, RCX, general_home(field_r1(text)));
    x86_sub(generator->code, 4, RCX, x86_number(1));
    s370_write(generator, field_r1(text), RCX);
    branch_if(generator, X86_NOT_EQUAL, target);
}

static void branch_on_index(struct s370_generator *generator, uint64_t text,
                            enum x86_condition when)
{
    struct x86_code *code = generator->code;
    struct target target = find_target(generator, text);
    x86_move(code, 4, RCX, general_home(field_r1(text)));
    x86_add(code, 4, RCX, s370_read(generator, field_r3(text), RDX));
    x86_cmp(code, 4, RCX, s370_read(generator, field_r3(text) | 1, RDX));
    s370_write(generator, field_r1(text), RCX);
    branch_if(generator, when, target);
}

bool s370_generate_branch(struct s370_generator *generator, uint64_t text)
{
    switch (field_opcode(text)) {
    case S370_BC:
    case S370_BCR:
        branch_on_condition(generator, text);
        return true;
    case S370_BAL:
    case S370_BALR:
        branch_and_link(generator, text, true);
        return true;
    case S370_BAS:
    case S370_BASR:
        branch_and_link(generator, text, false);
        return true;
    case S370_BCT:
    case S370_BCTR:
        branch_on_count(generator, text);
        return true;
    case S370_BXH:
        branch_on_index(generator, text, X86_GREATER);
        return true;
    case S370_BXLE:
        branch_on_index(generator, text, X86_NOT_GREATER);
        return true;
    default:
        return false;
    }
}
