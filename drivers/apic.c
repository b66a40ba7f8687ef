#include "drivers/apic.h"

#include "drivers/acpi.h"
#include "kernel/list.h"
#include "kernel/trap.h"
#include "kernel/x86.h"
#include "lib/abi/clock.h"

#define APIC_ADDRESS 0xFEE00000
#define IO_APIC_ADDRESS 0xFEC00000
#define IO_APIC_REDIRECTION 0x10
#define PIC_MASTER_MASK 0x21
#define PIC_SLAVE_MASK 0xA1

enum apic_register {
    APIC_ID = 0x20,
    APIC_TASK_PRIORITY = 0x80,
    APIC_END = 0xB0,
    APIC_SPURIOUS = 0xF0,
    APIC_COMMAND = 0x300,
    APIC_DESTINATION = 0x310,
    APIC_TIMER = 0x320,
    APIC_TIMER_INITIAL = 0x380,
    APIC_TIMER_CURRENT = 0x390,
    APIC_TIMER_DIVIDE = 0x3E0,
};

#define APIC_ENABLE 0x100
#define DIVIDE_BY_16 3
#define TO_SELF 0x44000
#define TO_ALL_OTHERS 0xC4000
#define DELIVER_NMI 0x400
#define DELIVER_INIT 0x500
#define DELIVER_STARTUP 0x600

#define CALIBRATION_TICKS (ACPI_TIMER_HERTZ / 100)
#define SAMPLE_TRIES 16

static uint64_t counts_per_nanosecond; /* with 32 bits of fraction */

static volatile uint32_t *apic(enum apic_register offset)
{
    return from_real(APIC_ADDRESS + offset);
}

static uint32_t own_id(void)
{
    return *apic(APIC_ID) >> 24;
}

uint32_t apic_start(void)
{
    out8(PIC_MASTER_MASK, 0xFF);
    out8(PIC_SLAVE_MASK, 0xFF);
    *apic(APIC_TASK_PRIORITY) = 0;
    *apic(APIC_SPURIOUS) = APIC_ENABLE | VECTOR_SPURIOUS;
    *apic(APIC_TIMER_INITIAL) = 0;
    *apic(APIC_TIMER_DIVIDE) = DIVIDE_BY_16;
    *apic(APIC_TIMER) = VECTOR_TIMER;
    return own_id();
}

struct sample {
    uint64_t cycles;
    uint32_t ticks, count;
};

/* The three clocks at one instant. The host may take the processor away between two readings, so
 * the quickest of several tries is kept. */
static struct sample sample_clocks(void)
{
    struct sample best = {0};
    uint64_t shortest = UINT64_MAX;

    for (int attempt = 0; attempt < SAMPLE_TRIES; attempt++) {
        struct sample sample = {.cycles = __builtin_ia32_rdtsc()};
        sample.ticks = acpi_timer();
        sample.count = *apic(APIC_TIMER_CURRENT);
        uint64_t taken = __builtin_ia32_rdtsc() - sample.cycles;
        if (taken < shortest) {
            shortest = taken;
            best = sample;
        }
    }
    return best;
}

uint64_t apic_calibrate(void)
{
    *apic(APIC_TIMER_INITIAL) = UINT32_MAX;
    struct sample first = sample_clocks();
    while (((acpi_timer() - first.ticks) & ACPI_TIMER_MASK) < CALIBRATION_TICKS)
        ;
    struct sample last = sample_clocks();
    *apic(APIC_TIMER_INITIAL) = 0;

    uint64_t elapsed = ((last.ticks - first.ticks) & ACPI_TIMER_MASK) * SECOND / ACPI_TIMER_HERTZ;
    counts_per_nanosecond = ((uint64_t)(first.count - last.count) << 32) / elapsed;
    return (elapsed << 32) / (last.cycles - first.cycles);
}

void apic_set_timer(uint64_t nanoseconds)
{
    *apic(APIC_TIMER_INITIAL) = (MIN(nanoseconds, SECOND) * counts_per_nanosecond >> 32) + 1;
}

void apic_end_interrupt(void)
{
    *apic(APIC_END) = 0;
}

void apic_interrupt(uint32_t id, uint8_t vector)
{
    *apic(APIC_DESTINATION) = id << 24;
    *apic(APIC_COMMAND) = vector;
}

void apic_interrupt_self(uint8_t vector)
{
    *apic(APIC_COMMAND) = TO_SELF | vector;
}

void apic_start_others(uint64_t trampoline)
{
    *apic(APIC_COMMAND) = TO_ALL_OTHERS | DELIVER_INIT;
    uint32_t start = acpi_timer();
    while (((acpi_timer() - start) & ACPI_TIMER_MASK) < CALIBRATION_TICKS)
        spin_pause();
    *apic(APIC_COMMAND) = TO_ALL_OTHERS | DELIVER_STARTUP | trampoline >> 12;
    *apic(APIC_COMMAND) = TO_ALL_OTHERS | DELIVER_STARTUP | trampoline >> 12;
}

void apic_stop_others(void)
{
    *apic(APIC_COMMAND) = TO_ALL_OTHERS | DELIVER_NMI;
}

void apic_route(unsigned line, uint8_t vector)
{
    volatile uint32_t *select = from_real(IO_APIC_ADDRESS);
    volatile uint32_t *window = from_real(IO_APIC_ADDRESS + 0x10);

    *select = IO_APIC_REDIRECTION + 2 * line + 1;
    *window = own_id() << 24;
    *select = IO_APIC_REDIRECTION + 2 * line;
    *window = vector;
}

uint32_t apic_message_address(void)
{
    return APIC_ADDRESS | own_id() << 12;
}
