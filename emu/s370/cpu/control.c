/* Instructions on the PSW, the control registers and the processor itself. */
#include "emu/s370/cpu/instruction.h"

#define CPU_ADDRESS 0 /* there is one processor */

enum signal_order {
    SENSE = 1,
    EXTERNAL_CALL,
    EMERGENCY_SIGNAL,
    START,
    STOP,
    RESTART,
    INITIAL_PROGRAM_RESET,
    PROGRAM_RESET,
    STOP_AND_STORE_STATUS,
    INITIAL_MICROPROGRAM_LOAD,
    INITIAL_CPU_RESET,
    CPU_RESET,
};

enum signal_status {
    EXTERNAL_CALL_PENDING = 0x80,
    INVALID_ORDER = 0x02,
};

void s370_set_program_mask(struct s370_cpu *cpu, uint64_t text)
{
    uint8_t byte = cpu->gr[field_r1(text)] >> 24;
    cpu->psw.condition = byte >> 4 & 3;
    if (cpu->psw.program_mask != (byte & 15))
        drop_code(cpu); /* which may have been translated for the old mask */
    cpu->psw.program_mask = byte & 15;
}

void s370_load_psw(struct s370_cpu *cpu, uint64_t text)
{
    s370_set_psw(cpu, fetch(cpu, aligned_address(cpu, text, 8), 8));
    if (!psw_is_valid(&cpu->psw)) {
        cpu->length = 0;
        s370_suppress(cpu, S370_SPECIFICATION);
    }
}

static void change_system_mask(struct s370_cpu *cpu, uint8_t mask)
{
    cpu->psw.system_mask = mask;
    call_attention(cpu);
    if (!psw_is_valid(&cpu->psw))
        s370_complete(cpu, S370_SPECIFICATION);
}

void s370_set_system_mask(struct s370_cpu *cpu, uint64_t text)
{
    require(cpu, !(cpu->cr[0] & S370_CR0_SSM_SUPPRESSION), S370_SPECIAL_OPERATION);
    change_system_mask(cpu, fetch(cpu, based_address(cpu, text), 1));
}

void s370_store_then_and_system_mask(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, based_address(cpu, text), 1, cpu->psw.system_mask);
    change_system_mask(cpu, cpu->psw.system_mask & field_byte(text));
}

void s370_store_then_or_system_mask(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, based_address(cpu, text), 1, cpu->psw.system_mask);
    change_system_mask(cpu, cpu->psw.system_mask | field_byte(text));
}

void s370_set_psw_key_from_address(struct s370_cpu *cpu, uint64_t text)
{
    cpu->psw.key = authorized_key(cpu, based_address(cpu, text));
    call_attention(cpu);
}

void s370_insert_psw_key(struct s370_cpu *cpu, uint64_t text)
{
    (void)text;
    require_extraction_authority(cpu);
    insert_byte(cpu, 2, cpu->psw.key);
    note_register(cpu, 2);
}

void s370_load_control(struct s370_cpu *cpu, uint64_t text)
{
    /* Loaded aside, since the operand's second block is found by the old registers. */
    uint32_t loaded[16];
    memcpy(loaded, cpu->cr, sizeof loaded);
    s370_load_registers(cpu, text, aligned_address(cpu, text, 4), loaded);
    memcpy(cpu->cr, loaded, sizeof loaded);
    s370_purge(cpu);
    call_attention(cpu);
}

void s370_store_control(struct s370_cpu *cpu, uint64_t text)
{
    s370_store_registers(cpu, text, aligned_address(cpu, text, 4), cpu->cr);
}

/* CR8 has a mask bit for each of 16 classes. */
void s370_monitor_call(struct s370_cpu *cpu, uint64_t text)
{
    unsigned class = field_byte(text);
    require(cpu, class < 16, S370_SPECIFICATION);
    if (!(cpu->cr[8] & 0x8000U >> class))
        return;
    uint8_t *low = s370_low_storage(cpu);
    put16(low + S370_MONITOR_CLASS, class);
    put32(low + S370_MONITOR_CODE, based_address(cpu, text));
    s370_complete(cpu, S370_MONITOR_EVENT);
}

/* Its functions are each model's own, and this model has none. */
void s370_diagnose(struct s370_cpu *cpu, uint64_t text)
{
    (void)text;
    s370_suppress(cpu, S370_SPECIFICATION);
}

void s370_store_cpu_id(struct s370_cpu *cpu, uint64_t text)
{
    uint64_t identity = (uint32_t)cpu->version << 24 | wrap(cpu->serial);
    store(cpu, aligned_address(cpu, text, 8), 8, identity << 32 | (uint32_t)cpu->model << 16);
}

void s370_store_cpu_address(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, aligned_address(cpu, text, 2), 2, CPU_ADDRESS);
}

void s370_set_prefix(struct s370_cpu *cpu, uint64_t text)
{
    uint32_t prefix = wrap(fetch(cpu, aligned_address(cpu, text, 4), 4)) & ~(S370_PAGE - 1);
    require(cpu, prefix + S370_PAGE <= cpu->storage->size, S370_ADDRESSING);
    cpu->prefix = prefix;
    s370_purge(cpu);
}

void s370_store_prefix(struct s370_cpu *cpu, uint64_t text)
{
    store(cpu, aligned_address(cpu, text, 4), 4, cpu->prefix);
}

static void store_status(struct s370_cpu *cpu)
{
    uint8_t *page = s370_save_registers(cpu, cpu->prefix); /* absolute 0 */
    put64(page + S370_SAVED_PSW, s370_psw_bits(cpu));
    put32(page + S370_SAVED_PREFIX, cpu->prefix);
}

/* Returns the status bits that refuse the order, if any do. */
static uint32_t signal_self(struct s370_cpu *cpu, uint8_t order)
{
    uint32_t status = cpu->external_pending & S370_CR0_EXTERNAL_CALL ? EXTERNAL_CALL_PENDING : 0;
    switch (order) {
    case SENSE:
        return status;
    case EXTERNAL_CALL:
        cpu->external_pending |= S370_CR0_EXTERNAL_CALL;
        return status;
    case EMERGENCY_SIGNAL:
        cpu->external_pending |= S370_CR0_EMERGENCY_SIGNAL;
        return 0;
    case START:
        return 0;
    case RESTART:
        s370_restart(cpu);
        return 0;
    case STOP:
        break;
    case STOP_AND_STORE_STATUS:
        store_status(cpu);
        break;
    case PROGRAM_RESET:
    case CPU_RESET:
        cpu->external_pending = 0;
        break;
    case INITIAL_PROGRAM_RESET:
    case INITIAL_MICROPROGRAM_LOAD:
    case INITIAL_CPU_RESET:
        s370_reset(cpu);
        break;
    default:
        return INVALID_ORDER;
    }
    cpu->stopped = true;
    return 0;
}

void s370_signal_processor(struct s370_cpu *cpu, uint64_t text)
{
    if ((uint16_t)cpu->gr[field_r3(text)] != CPU_ADDRESS) {
        cpu->psw.condition = 3;
        return;
    }
    cpu->psw.condition = 0;
    call_attention(cpu);
    uint32_t status = signal_self(cpu, based_address(cpu, text));
    if (status) {
        cpu->gr[field_r1(text)] = status;
        note_register(cpu, field_r1(text));
        cpu->psw.condition = 1;
    }
}
