/* Branches. Each finds its target before it changes a register, and in the RR format an R2 of zero
 * means no branch. */
#include "emu/s370/cpu/instruction.h"

static inline bool condition_selected(const struct s370_cpu *cpu, uint64_t text)
{
    return field_r1(text) & 8U >> cpu->psw.condition;
}

/* The right half of a BC-mode PSW, in either mode. */
static inline uint32_t link_information(const struct s370_cpu *cpu)
{
    uint32_t flags = cpu->length << 5 | cpu->psw.condition << 4 | cpu->psw.program_mask;
    return flags << 24 | cpu->psw.address;
}

/* Gives R1 a new value, and branches if `taken`. */
static inline void set_and_branch(struct s370_cpu *cpu, uint64_t text, uint32_t value, bool taken,
                                  uint32_t target)
{
    cpu->gr[field_r1(text)] = value;
    if (taken)
        branch_to(cpu, target);
}

static inline uint32_t register_target(const struct s370_cpu *cpu, uint64_t text)
{
    return wrap(cpu->gr[field_r2(text)]);
}

void s370_branch_on_condition(struct s370_cpu *cpu, uint64_t text)
{
    if (condition_selected(cpu, text))
        branch_to(cpu, indexed_address(cpu, text));
}

void s370_branch_on_condition_register(struct s370_cpu *cpu, uint64_t text)
{
    if (condition_selected(cpu, text) && field_r2(text))
        branch_to(cpu, register_target(cpu, text));
}

void s370_branch_and_link(struct s370_cpu *cpu, uint64_t text)
{
    set_and_branch(cpu, text, link_information(cpu), true, indexed_address(cpu, text));
}

void s370_branch_and_link_register(struct s370_cpu *cpu, uint64_t text)
{
    set_and_branch(cpu, text, link_information(cpu), field_r2(text), register_target(cpu, text));
}

void s370_branch_and_save(struct s370_cpu *cpu, uint64_t text)
{
    set_and_branch(cpu, text, cpu->psw.address, true, indexed_address(cpu, text));
}

void s370_branch_and_save_register(struct s370_cpu *cpu, uint64_t text)
{
    set_and_branch(cpu, text, cpu->psw.address, field_r2(text), register_target(cpu, text));
}

void s370_branch_on_count(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t count = cpu->gr[field_r1(text)] - 1;
    set_and_branch(cpu, text, count, count != 0, indexed_address(cpu, text));
}

void s370_branch_on_count_register(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t count = cpu->gr[field_r1(text)] - 1;
    set_and_branch(cpu, text, count, count != 0 && field_r2(text), register_target(cpu, text));
}

/* R3 holds the increment, and the odd register of its pair the limit. */
static inline void branch_on_index(struct s370_cpu *cpu, uint64_t text, bool when_high)
{
    uint32_t index = cpu->gr[field_r1(text)] + cpu->gr[field_r3(text)];
    bool high = (int32_t)index > (int32_t)cpu->gr[field_r3(text) | 1];
    set_and_branch(cpu, text, index, high == when_high, based_address(cpu, text));
}

void s370_branch_on_index_high(struct s370_cpu *cpu, uint64_t text)
{
    branch_on_index(cpu, text, true);
}

void s370_branch_on_index_low_or_equal(struct s370_cpu *cpu, uint64_t text)
{
    branch_on_index(cpu, text, false);
}
