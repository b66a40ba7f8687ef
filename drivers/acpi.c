#include "drivers/acpi.h"

#include "kernel/panic.h"
#include "kernel/x86.h"

#include <string.h>

#define ROOT_POINTER_TABLE 16
#define TABLE_HEADER_BYTES 36
#define FADT_CONTROL_PORT 64
#define FADT_TIMER_PORT 76
#define MADT_ENTRIES 44
#define MADT_PROCESSOR 0
#define MADT_ENABLED 1
#define SLEEP_ENABLE 0x2000 /* with sleep type 0, which is "off" on QEMU's chipsets */

static uint16_t control_port, timer_port;
static unsigned processor_count;

static uint32_t word_at(const void *table, unsigned offset)
{
    uint32_t word;
    memcpy(&word, (const char *)table + offset, sizeof word);
    return word;
}

static uint32_t table_length(const void *table)
{
    return word_at(table, 4);
}

static void count_processors(const uint8_t *table)
{
    for (unsigned at = MADT_ENTRIES; at < table_length(table); at += table[at + 1])
        processor_count += table[at] == MADT_PROCESSOR && word_at(table, at + 4) & MADT_ENABLED;
}

void acpi_start(const void *root_pointer)
{
    if (!root_pointer)
        panic("the machine has no ACPI tables");
    const void *root = from_real(word_at(root_pointer, ROOT_POINTER_TABLE));

    for (unsigned at = TABLE_HEADER_BYTES; at < table_length(root); at += 4) {
        const void *table = from_real(word_at(root, at));
        if (!memcmp(table, "FACP", 4)) {
            control_port = word_at(table, FADT_CONTROL_PORT);
            timer_port = word_at(table, FADT_TIMER_PORT);
        } else if (!memcmp(table, "APIC", 4)) {
            count_processors(table);
        }
    }
    if (!timer_port || !processor_count)
        panic("the ACPI tables name no timer or no processor");
}

unsigned acpi_processor_count(void)
{
    return processor_count;
}

uint32_t acpi_timer(void)
{
    return in32(timer_port) & ACPI_TIMER_MASK;
}

void acpi_power_off(void)
{
    if (control_port)
        out16(control_port, SLEEP_ENABLE);
    halt_for_good();
}
