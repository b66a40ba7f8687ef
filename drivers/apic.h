/* The interrupt controllers: each processor's APIC with its timer, and the I/O APIC. Devices
 * interrupt the master. */
#pragma once

#include <stdint.h>

/* Enables this processor's APIC, and returns its ID. */
uint32_t apic_start(void);

/* Measures the APIC timer against the ACPI timer, and returns the length of a time-stamp counter
 * cycle in nanoseconds, with 32 bits of fraction. */
uint64_t apic_calibrate(void);

/* One timer interrupt, that far ahead. */
void apic_set_timer(uint64_t nanoseconds);

void apic_end_interrupt(void);
void apic_interrupt(uint32_t id, uint8_t vector);
void apic_interrupt_self(uint8_t vector);
void apic_start_others(uint64_t trampoline);
void apic_stop_others(void);

/* Sends an ISA interrupt line to this processor. */
void apic_route(unsigned line, uint8_t vector);

/* Where a PCI device writes to interrupt this processor. */
uint32_t apic_message_address(void);
