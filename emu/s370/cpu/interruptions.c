/* An interruption stores the PSW and a code in low storage, and loads a new PSW from there. In BC
 * mode the code goes into the old PSW; in EC mode each class has a word for it. */
#include "emu/s370/cpu/interruptions.h"

#include "emu/s370/cpu/events.h"
#include "emu/s370/cpu/fields.h"
#include "emu/s370/cpu/opcodes.h"
#include "emu/s370/cpu/psw.h"
#include "emu/s370/cpu/storage.h"
#include "emu/s370/cpu/timers.h"

/* A handler's own old PSW and code may be its first operands, so one repeat proves nothing. */
#define FUTILE_LIMIT 16

/* External damage, with the PSW, the registers, storage and the timers all valid. */
#define EXTERNAL_DAMAGE_CODE 0x04000F1D00030000ULL

/* Highest priority first. Those of the first row are reported together, by their mask bits. */
static const struct external_source {
    uint32_t mask;
    uint16_t code;
} external_sources[] = {
    {S370_CR0_INTERVAL_TIMER | S370_CR0_INTERRUPT_KEY, 0},
    {S370_CR0_EMERGENCY_SIGNAL, 0x1201},
    {S370_CR0_EXTERNAL_CALL, 0x1202},
    {S370_CR0_CLOCK_COMPARATOR, 0x1004},
    {S370_CR0_CPU_TIMER, 0x1005},
};

static void store_old_psw(struct s370_cpu *cpu, uint8_t *place, struct s370_interruption cause)
{
    if (!cpu->psw.extended)
        cpu->psw.reserved = (uint64_t)cause.code << 32 | (uint64_t)cause.length << 29;
    put64(place, s370_psw_bits(cpu));
}

static void swap_psws(struct s370_cpu *cpu, enum s370_location old_psw,
                      enum s370_location code_word, struct s370_interruption cause)
{
    uint8_t *low = s370_low_storage(cpu);
    if (cpu->psw.extended)
        put32(low + code_word, (uint32_t)cause.length << 16 | cause.code);
    store_old_psw(cpu, low + old_psw, cause);
    s370_set_psw(cpu, get64(low + old_psw + S370_NEW_PSW_DISTANCE));
}

/* Counts an interruption that came with at most `attempts` instructions begun since the last. */
static bool going_nowhere(struct s370_cpu *cpu, unsigned attempts)
{
    uint64_t begun = cpu->instructions - cpu->budget;
    cpu->futile_count = begun - cpu->futile_at <= attempts ? cpu->futile_count + 1 : 0;
    cpu->futile_at = begun;
    return cpu->futile_count >= FUTILE_LIMIT;
}

static void interrupt_program(struct s370_cpu *cpu, enum s370_exception exception)
{
    cpu->interruption.code = exception | s370_report_events(cpu);
    cpu->interruption.length = cpu->length;
    if (cpu->hosted)
        return_to_host(cpu, S370_HOSTED_PROGRAM_INTERRUPTION);
    else
        swap_psws(cpu, S370_PROGRAM_OLD_PSW, S370_PROGRAM_CODE, cpu->interruption);
}

_Noreturn void s370_complete(struct s370_cpu *cpu, enum s370_exception exception)
{
    interrupt_program(cpu, exception);
    longjmp(cpu->abandon, 1);
}

_Noreturn void s370_suppress(struct s370_cpu *cpu, enum s370_exception exception)
{
    forget_results(&cpu->events);
    interrupt_program(cpu, exception);
    /* A valid PSW that lets other interruptions in may yet be rescued by one. */
    bool hopeless = psw_is_disabled(&cpu->psw) || !psw_is_valid(&cpu->psw);
    if (!cpu->hosted && hopeless && going_nowhere(cpu, 1))
        return_to_host(cpu, S370_INTERRUPTION_LOOP);
    longjmp(cpu->abandon, 1);
}

_Noreturn void s370_nullify(struct s370_cpu *cpu, enum s370_exception exception, uint32_t culprit)
{
    cpu->psw.address = (cpu->psw.address - cpu->length) & S370_ADDRESS_MASK;
    cpu->translation_address = culprit;
    if (!cpu->hosted)
        put32(s370_low_storage(cpu) + S370_TRANSLATION_ADDRESS, culprit);
    s370_suppress(cpu, exception);
}

void s370_supervisor_call(struct s370_cpu *cpu, uint64_t text)
{
    cpu->interruption.code = field_byte(text);
    cpu->interruption.length = cpu->length;
    if (cpu->hosted)
        return_to_host(cpu, S370_HOSTED_SVC);
    else
        swap_psws(cpu, S370_SVC_OLD_PSW, S370_SVC_CODE, cpu->interruption);
}

void s370_restart(struct s370_cpu *cpu)
{
    uint8_t *low = s370_low_storage(cpu);
    store_old_psw(cpu, low + S370_RESTART_OLD_PSW, (struct s370_interruption){0});
    s370_set_psw(cpu, get64(low + S370_RESTART_NEW_PSW));
    cpu->stopped = false;
    cpu->futile_count = 0;
}

void s370_press_interrupt_key(struct s370_cpu *cpu)
{
    cpu->external_pending |= S370_CR0_INTERRUPT_KEY;
}

void s370_report_external_damage(struct s370_cpu *cpu)
{
    cpu->machine_check = EXTERNAL_DAMAGE_CODE;
}

uint8_t *s370_save_registers(struct s370_cpu *cpu, uint32_t real)
{
    uint8_t *page = s370_alter_real_storage(cpu, real, S370_LOW_ADDRESSES_END);
    put64(page + S370_SAVED_CPU_TIMER, s370_cpu_timer(cpu));
    put64(page + S370_SAVED_COMPARATOR, cpu->timers.comparator);
    for (unsigned r = 0; r < 4; r++)
        put64(page + S370_SAVED_FLOATING_REGISTERS + 8 * r, cpu->fpr[r]);
    for (unsigned r = 0; r < 16; r++) {
        put32(page + S370_SAVED_GENERAL_REGISTERS + 4 * r, cpu->gr[r]);
        put32(page + S370_SAVED_CONTROL_REGISTERS + 4 * r, cpu->cr[r]);
    }
    return page;
}

static bool take_machine_check(struct s370_cpu *cpu)
{
    if (!cpu->machine_check || !cpu->psw.machine_check ||
        !(cpu->cr[14] & S370_CR14_EXTERNAL_DAMAGE))
        return false;
    uint8_t *low = s370_save_registers(cpu, 0);
    swap_psws(cpu, S370_MACHINE_CHECK_OLD_PSW, S370_MACHINE_CHECK_CODE,
              (struct s370_interruption){0});
    put64(low + S370_MACHINE_CHECK_CODE, cpu->machine_check);
    cpu->machine_check = 0;
    return true;
}

static bool take_external(struct s370_cpu *cpu)
{
    if (!(cpu->psw.system_mask & S370_MASK_EXTERNAL))
        return false;
    uint32_t due = (cpu->external_pending | s370_timer_conditions(cpu)) & cpu->cr[0];
    if (!due)
        return false;
    const struct external_source *source = external_sources;
    while (!(due & source->mask))
        source++;
    struct s370_interruption cause = {.code = source->code ? source->code : due & source->mask};
    if (source->mask & (S370_CR0_EMERGENCY_SIGNAL | S370_CR0_EXTERNAL_CALL))
        put16(s370_low_storage(cpu) + S370_EXTERNAL_CODE, 0); /* the sender's address */
    cpu->external_pending &= ~(due & source->mask);
    swap_psws(cpu, S370_EXTERNAL_OLD_PSW, S370_EXTERNAL_CODE, cause);
    if (going_nowhere(cpu, 0))
        return_to_host(cpu, S370_INTERRUPTION_LOOP);
    return true;
}

static bool take_io(struct s370_cpu *cpu)
{
    struct s370_bus *bus = cpu->bus;
    if (!bus || !bus->pending)
        return false;
    uint32_t enabled = s370_enabled_channels(cpu);
    if (!(bus->pending & enabled))
        return false;
    uint16_t device = bus->take_interruption(bus->channels, enabled, cpu->prefix);
    swap_psws(cpu, S370_IO_OLD_PSW, S370_IO_CODE, (struct s370_interruption){.code = device});
    return true;
}

bool s370_take_interruption(struct s370_cpu *cpu)
{
    if (!psw_is_valid(&cpu->psw)) {
        cpu->length = 0;
        s370_suppress(cpu, S370_SPECIFICATION);
    }
    return !cpu->hosted && (take_machine_check(cpu) || take_external(cpu) || take_io(cpu));
}

const char *s370_exception_name(uint16_t code)
{
    static const char *const names[S370_PROGRAM_EVENT] = {
        [S370_OPERATION] = "OPERATION",
        [S370_PRIVILEGED_OPERATION] = "PRIVILEGED OPERATION",
        [S370_EXECUTE] = "EXECUTE",
        [S370_PROTECTION] = "PROTECTION",
        [S370_ADDRESSING] = "ADDRESSING",
        [S370_SPECIFICATION] = "SPECIFICATION",
        [S370_DATA] = "DATA",
        [S370_FIXED_POINT_OVERFLOW] = "FIXED-POINT OVERFLOW",
        [S370_FIXED_POINT_DIVIDE] = "FIXED-POINT DIVIDE",
        [S370_DECIMAL_OVERFLOW] = "DECIMAL OVERFLOW",
        [S370_DECIMAL_DIVIDE] = "DECIMAL DIVIDE",
        [S370_EXPONENT_OVERFLOW] = "EXPONENT OVERFLOW",
        [S370_EXPONENT_UNDERFLOW] = "EXPONENT UNDERFLOW",
        [S370_SIGNIFICANCE] = "SIGNIFICANCE",
        [S370_FLOATING_POINT_DIVIDE] = "FLOATING-POINT DIVIDE",
        [S370_SEGMENT_TRANSLATION] = "SEGMENT TRANSLATION",
        [S370_PAGE_TRANSLATION] = "PAGE TRANSLATION",
        [S370_TRANSLATION_SPECIFICATION] = "TRANSLATION SPECIFICATION",
        [S370_SPECIAL_OPERATION] = "SPECIAL OPERATION",
        [S370_ASN_TRANSLATION_SPECIFICATION] = "ASN-TRANSLATION SPECIFICATION",
        [S370_SPACE_SWITCH_EVENT] = "SPACE-SWITCH EVENT",
        [S370_PC_TRANSLATION_SPECIFICATION] = "PC-TRANSLATION SPECIFICATION",
        [S370_AFX_TRANSLATION] = "AFX TRANSLATION",
        [S370_ASX_TRANSLATION] = "ASX TRANSLATION",
        [S370_LX_TRANSLATION] = "LX TRANSLATION",
        [S370_EX_TRANSLATION] = "EX TRANSLATION",
        [S370_PRIMARY_AUTHORITY] = "PRIMARY AUTHORITY",
        [S370_SECONDARY_AUTHORITY] = "SECONDARY AUTHORITY",
        [S370_MONITOR_EVENT] = "MONITOR EVENT",
    };
    if (code == S370_PROGRAM_EVENT)
        return "PROGRAM EVENT";
    const char *name = code <= 0xFF ? names[code & ~S370_PROGRAM_EVENT] : NULL;
    return name ? name : "UNASSIGNED";
}
