/* Finds a region by watching the interpreter run it, so that neither data nor cold code is ever
 * translated, and a branch through a register has known targets. */
#include "emu/s370/cpu/interpreter.h"
#include "emu/s370/cpu/opcodes.h"
#include "emu/s370/cpu/psw.h"
#include "emu/s370/cpu/storage.h"
#include "emu/s370/translate/directory.h"
#include "emu/s370/translate/region.h"

#define RUNS_MAX 600 /* of instructions, for one region */

/* A region of fewer steps goes on into code that is translated already, in the hope of closing a
 * loop. A longer one ends there. */
#define STEPS_WORTH_COPYING 24

static uint32_t absolute_of(const struct s370_cpu *cpu, uint32_t address)
{
    return address + cpu->cache.reach[S370_FETCH][reach_index(address, 1)] - S370_REACHED;
}

static struct s370_step *add_step(struct s370_region *region, const struct s370_cpu *cpu,
                                  uint64_t text)
{
    struct s370_step *step = &region->steps[region->count];
    uint32_t length = s370_instruction_length(text);
    step->text = text & ~(UINT64_MAX >> 8 * length);
    step->address = cpu->psw.address;
    step->length = length;
    step->absolute[0] = absolute_of(cpu, step->address);
    step->absolute[1] = absolute_of(cpu, last_address(step));
    for (unsigned r = 0; r < 16; r++)
        step->registers[r] = wrap(cpu->gr[r]);
    step->varied = 0;
    step->target_count = 0;

    unsigned position = step_position(region, step->address);
    for (unsigned i = region->count++; i > position; i--)
        region->order[i] = region->order[i - 1];
    region->order[position] = step;
    return step;
}

static void note_registers(struct s370_step *step, const struct s370_cpu *cpu)
{
    for (unsigned r = 1; r < 16; r++)
        step->varied |= (step->registers[r] != wrap(cpu->gr[r])) << r;
}

static void note_target(struct s370_step *step, uint32_t target)
{
    for (unsigned i = 0; i < step->target_count; i++) {
        if (step->targets[i] == target)
            return;
    }
    if (step->target_count < S370_TARGETS_MAX)
        step->targets[step->target_count++] = target;
}

void s370_record_one_step(struct s370_region *region, struct s370_cpu *cpu)
{
    region->start = cpu->psw.address;
    region->program_mask = cpu->psw.program_mask;
    add_step(region, cpu, s370_fetch_next(cpu));
}

void s370_record_region(struct s370_region *region, struct s370_directory *directory,
                        struct s370_cpu *cpu)
{
    s370_record_one_step(region, cpu);
    for (unsigned runs = 0; runs < RUNS_MAX && cpu->budget > 0; runs++) {
        uint64_t text = s370_fetch_next(cpu);
        struct s370_step *step = step_at(region, cpu->psw.address);
        if (step)
            note_registers(step, cpu);
        else if (region->count == S370_STEPS_MAX ||
                 (region->count >= STEPS_WORTH_COPYING && s370_find_entry(directory, cpu)))
            return;
        else
            step = add_step(region, cpu, text);

        s370_obey_next(cpu, text);
        if (cpu->cache.code_address == S370_NO_CODE)
            return;
        if (cpu->psw.address != address_after(step))
            note_target(step, cpu->psw.address);
    }
}
