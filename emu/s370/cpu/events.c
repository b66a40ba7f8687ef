/* Program-event recording: the record of one instruction. */
#include "emu/s370/cpu/events.h"

#include "emu/s370/cpu/interruptions.h"
#include "emu/s370/cpu/storage.h"

void s370_begin_events(struct s370_cpu *cpu)
{
    cpu->events = (struct s370_events){.enabled = events_wanted(cpu), .address = cpu->psw.address};
}

/* Both the range and the operand may wrap round the end of storage. */
void s370_note_access(struct s370_cpu *cpu, enum s370_event event, uint32_t address,
                      uint32_t length)
{
    uint32_t start = cpu->cr[10];
    bool begins_in_range = wrap(address - start) <= wrap(cpu->cr[11] - start);
    if (begins_in_range || wrap(start - address) < length)
        cpu->events.seen |= event;
}

uint8_t s370_events_due(const struct s370_cpu *cpu)
{
    uint8_t seen = cpu->events.seen | cpu->events.kept;
    if (cpu->events.branched)
        seen |= S370_EVENT_BRANCH;
    if (cpu->events.altered & cpu->cr[9])
        seen |= S370_EVENT_REGISTER;
    return seen & cpu->events.enabled;
}

unsigned s370_report_events(struct s370_cpu *cpu)
{
    uint8_t due = s370_events_due(cpu);
    cpu->events.enabled = 0;
    if (!due)
        return 0;
    if (!cpu->hosted) {
        uint8_t *low = s370_low_storage(cpu);
        put16(low + S370_EVENT_CODE, due << 8);
        put32(low + S370_EVENT_ADDRESS, cpu->events.address);
    }
    return S370_PROGRAM_EVENT;
}
