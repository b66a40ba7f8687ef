/* The little that the kernel needs of ACPI: the processor count, a timer of known rate, and the
 * power switch. */
#pragma once

#include <stdint.h>

#define ACPI_TIMER_HERTZ 3579545
#define ACPI_TIMER_MASK 0xFFFFFF

void acpi_start(const void *root_pointer);
unsigned acpi_processor_count(void);
uint32_t acpi_timer(void);
_Noreturn void acpi_power_off(void);
