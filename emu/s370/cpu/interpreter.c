/* Fetches instructions and calls their functions.
 *
 * The inner loop knows only the block that its instructions come from. All else (interruptions,
 * the wait state, a change of key or mode) is looked at when call_attention() takes that block
 * away. An exception leaves by longjmp(), so no instruction tests for one. */
#include "emu/s370/cpu/interpreter.h"

#include "emu/s370/cpu/instruction.h"
#include "emu/s370/cpu/timers.h"

#define LAST_DOUBLEWORD (S370_KEY_BLOCK - 8)

/* When an instruction cannot be fetched, the architecture lets its length be reported as 2, 4 or
 * 6, provided that the address is advanced by as much. */
#define UNFETCHED_LENGTH 4

/* Any instruction, with the checks and notes that the opcode table asks for. */
static void obey(struct s370_cpu *cpu, uint64_t text)
{
    const struct s370_opcode *opcode = s370_decode(text);
    if (!opcode)
        s370_suppress(cpu, S370_OPERATION);
    require(cpu, !(opcode->flags & S370_PRIVILEGED) || !cpu->psw.problem,
            S370_PRIVILEGED_OPERATION);
    unsigned r1 = opcode->code > 0xFF ? field_rre_r1(text) : field_r1(text);
    if (opcode->flags & (S370_SETS_R1 | S370_SETS_PAIR))
        note_register(cpu, r1);
    if (opcode->flags & S370_SETS_PAIR)
        note_register(cpu, r1 | 1);
    opcode->function(cpu, text);
}

void s370_fill_dispatch_table(struct s370_cpu *cpu)
{
    for (unsigned byte = 0; byte < 256; byte++) {
        const struct s370_opcode *opcode = s370_decode((uint64_t)byte << 56);
        bool plain = opcode && opcode->code == byte && !(opcode->flags & S370_PRIVILEGED);
        cpu->dispatch[byte] = plain ? opcode->function : obey;
    }
}

/* From anywhere, the end of a block included. */
static uint64_t fetch_instruction(struct s370_cpu *cpu, uint32_t address)
{
    require(cpu, address % 2 == 0, S370_SPECIFICATION);
    const uint8_t *block = s370_code_block(cpu, address);
    if (block_offset(address) <= LAST_DOUBLEWORD)
        return get64(block + block_offset(address));
    uint64_t text = (uint64_t)get16(block + block_offset(address)) << 48;
    for (uint32_t done = 2; done < s370_instruction_length(text); done += 2) {
        uint32_t next = wrap(address + done);
        text |= (uint64_t)get16(s370_code_block(cpu, next) + block_offset(next)) << (48 - 8 * done);
    }
    return text;
}

static void advance(struct s370_cpu *cpu, uint32_t address, uint32_t length)
{
    cpu->length = length;
    cpu->psw.address = wrap(address + length);
}

static uint64_t fetch_and_advance(struct s370_cpu *cpu, uint32_t address)
{
    advance(cpu, address, UNFETCHED_LENGTH);
    uint64_t text = fetch_instruction(cpu, address);
    advance(cpu, address, s370_instruction_length(text));
    return text;
}

static void hold_code_block(struct s370_cpu *cpu, uint32_t address)
{
    cpu->cache.code = s370_code_block(cpu, address);
    cpu->cache.code_address = address - block_offset(address);
}

/* One instruction by the slow path, which also finds the block for those that follow. */
static __attribute__((noinline)) void step(struct s370_cpu *cpu)
{
    uint32_t address = cpu->psw.address;
    bool recording = events_wanted(cpu);
    if (recording) {
        s370_begin_events(cpu);
        s370_note_access(cpu, S370_EVENT_FETCH, address, 1);
    }
    uint64_t text = fetch_and_advance(cpu, address);
    if (!recording) {
        hold_code_block(cpu, address);
        cpu->dispatch[field_opcode(text)](cpu, text);
        return;
    }
    obey(cpu, text);
    if (s370_events_due(cpu))
        s370_complete(cpu, S370_NO_EXCEPTION);
    cpu->events.enabled = 0;
}

void s370_execute(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t address = indexed_address(cpu, text);
    uint64_t subject = fetch_instruction(cpu, address);
    if (cpu->events.enabled)
        s370_note_access(cpu, S370_EVENT_FETCH, address, 1);
    require(cpu, field_opcode(subject) != S370_EX, S370_EXECUTE);
    subject |= (uint64_t)(address_part(cpu, field_r1(text)) & 0xFF) << 48;
    if (cpu->events.enabled)
        obey(cpu, subject);
    else
        cpu->dispatch[field_opcode(subject)](cpu, subject);
}

uint64_t s370_fetch_next(struct s370_cpu *cpu)
{
    uint32_t address = cpu->psw.address;
    uint32_t offset = address - cpu->cache.code_address;
    if (offset <= LAST_DOUBLEWORD && offset % 2 == 0)
        return get64(cpu->cache.code + offset);
    cpu->budget--; /* for the attempt, should it fail */
    uint64_t text = fetch_and_advance(cpu, address);
    hold_code_block(cpu, address);
    cpu->budget++;
    cpu->psw.address = address;
    return text;
}

void s370_obey_next(struct s370_cpu *cpu, uint64_t text)
{
    cpu->budget--;
    advance(cpu, cpu->psw.address, s370_instruction_length(text));
    cpu->dispatch[field_opcode(text)](cpu, text);
}

void s370_obey_afresh(struct s370_cpu *cpu, uint64_t stale_text)
{
    (void)stale_text;
    uint64_t text = fetch_and_advance(cpu, wrap(cpu->psw.address - cpu->length));
    cpu->dispatch[field_opcode(text)](cpu, text);
}

/* `heat` is a constant null, or is not null. */
SPECIALIZED void interpret(struct s370_cpu *cpu, struct s370_heat *heat)
{
    uint32_t in_sequence = cpu->psw.address;
    for (uint32_t budget = cpu->budget; budget > 0;) {
        uint32_t address = cpu->psw.address;
        if (heat && address != in_sequence && is_hot(heat, address))
            return;
        uint32_t offset = address - cpu->cache.code_address;
        if (__builtin_expect(offset > LAST_DOUBLEWORD || offset % 2, 0)) {
            if (cpu->attention)
                return;
            cpu->budget = --budget;
            step(cpu);
            in_sequence = address + cpu->length;
            continue;
        }
        uint64_t text = get64(cpu->cache.code + offset);
        cpu->budget = --budget;
        cpu->length = s370_instruction_length(text);
        in_sequence = address + cpu->length;
        cpu->psw.address = in_sequence;
        cpu->dispatch[field_opcode(text)](cpu, text);
    }
}

__attribute__((noinline)) void s370_interpret(struct s370_cpu *cpu)
{
    interpret(cpu, NULL);
}

__attribute__((nonnull)) void s370_interpret_while_cold(struct s370_cpu *cpu,
                                                        struct s370_heat *heat)
{
    interpret(cpu, heat);
}

/* Entered afresh after each exception. */
static enum s370_stop run_until_stop(struct s370_cpu *cpu)
{
    while (!cpu->returning) {
        if (cpu->stopped)
            return S370_STOPPED;
        if (cpu->budget == 0)
            return S370_BUDGET_SPENT;
        if (s370_take_interruption(cpu))
            continue;
        if (cpu->psw.wait)
            return psw_is_disabled(&cpu->psw) ? S370_DISABLED_WAIT : S370_ENABLED_WAIT;
        s370_check_cache(cpu);
        cpu->attention = false;
        if (cpu->translator && !events_wanted(cpu) && !cpu->psw.secondary)
            cpu->run_translating(cpu);
        else
            s370_interpret(cpu);
    }
    return cpu->stop;
}

enum s370_stop s370_run(struct s370_cpu *cpu, uint32_t budget)
{
    if (!cpu->hosted && !cpu->stopped)
        s370_advance_timers(cpu);
    cpu->returning = false;
    cpu->budget = budget;
    cpu->instructions += budget; /* what is left of it is taken off again below */
    (void)setjmp(cpu->abandon);
    enum s370_stop stop = run_until_stop(cpu);
    cpu->instructions -= cpu->budget;
    cpu->budget = 0;
    return stop;
}
