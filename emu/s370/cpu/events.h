/* Program-event recording. While it is on, the interpreter takes a slower path that clears the
 * record before each instruction and reports it after, and no block is cached for storing. */
#pragma once

#include "emu/s370/cpu/cpu.h"
#include "emu/s370/cpu/layout.h"

/* As in the first byte of CR9, and in the code that is stored. */
enum s370_event {
    S370_EVENT_BRANCH = 0x80,
    S370_EVENT_FETCH = 0x40,
    S370_EVENT_STORE = 0x20,
    S370_EVENT_REGISTER = 0x10,
};

static inline uint8_t events_wanted(const struct s370_cpu *cpu)
{
    bool recording = cpu->psw.extended && (cpu->psw.system_mask & S370_MASK_EVENTS);
    return recording ? cpu->cr[9] >> 24 & 0xF0 : 0;
}

/* For the registers that the opcode table's flags do not imply. */
static inline void note_register(struct s370_cpu *cpu, unsigned r)
{
    cpu->events.altered |= 0x8000 >> r;
}

/* An instruction that does not complete has only been fetched. */
static inline void forget_results(struct s370_events *events)
{
    events->seen &= S370_EVENT_FETCH;
    events->branched = false;
    events->altered = 0;
}

void s370_begin_events(struct s370_cpu *cpu);

/* Notes a fetch or store, if it touches the range from CR10 to CR11. */
void s370_note_access(struct s370_cpu *cpu, enum s370_event event, uint32_t address,
                      uint32_t length);

/* Those of the instruction in progress that are to be reported. */
uint8_t s370_events_due(const struct s370_cpu *cpu);

/* What has been seen so far is reported even if the rest of the instruction fails. */
static inline void keep_results(struct s370_cpu *cpu)
{
    if (cpu->events.enabled)
        cpu->events.kept = s370_events_due(cpu);
}

/* Ends the record. If an event is due, stores its code and address and returns S370_PROGRAM_EVENT.
 */
unsigned s370_report_events(struct s370_cpu *cpu);
