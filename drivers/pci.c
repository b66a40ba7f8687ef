#include "drivers/pci.h"

#include "drivers/apic.h"
#include "kernel/x86.h"

#define ADDRESS_PORT 0xCF8
#define DATA_PORT 0xCFC
#define ADDRESS_ENABLE 0x80000000

enum pci_register {
    PCI_IDENTITY = 0x00,
    PCI_COMMAND = 0x04,
    PCI_CLASS = 0x08,
    PCI_BASE = 0x10,
    PCI_CAPABILITIES = 0x34,
};

#define COMMAND_PORTS_MEMORY_MASTER 0x07
#define CAPABILITY_MSIX 0x11
#define MSIX_ENABLE 0x80000000

struct msix_entry {
    uint32_t address_low, address_high, data, masked;
};

static uint32_t read_register(pci_slot slot, unsigned offset)
{
    out32(ADDRESS_PORT, ADDRESS_ENABLE | slot << 8 | offset);
    return in32(DATA_PORT);
}

static void write_register(pci_slot slot, unsigned offset, uint32_t value)
{
    out32(ADDRESS_PORT, ADDRESS_ENABLE | slot << 8 | offset);
    out32(DATA_PORT, value);
}

uint32_t pci_identity(pci_slot slot)
{
    return read_register(slot, PCI_IDENTITY);
}

uint16_t pci_class(pci_slot slot)
{
    return read_register(slot, PCI_CLASS) >> 16;
}

uint16_t pci_enable(pci_slot slot)
{
    uint16_t command = read_register(slot, PCI_COMMAND);

    write_register(slot, PCI_COMMAND, command | COMMAND_PORTS_MEMORY_MASTER);
    return read_register(slot, PCI_BASE) & ~3U;
}

bool pci_route_messages(pci_slot slot, uint8_t vector)
{
    uint8_t at = read_register(slot, PCI_CAPABILITIES);

    while (at && (uint8_t)read_register(slot, at) != CAPABILITY_MSIX)
        at = read_register(slot, at) >> 8;
    if (!at)
        return false;

    /* The table lies at an offset in one of the device's memory ranges. */
    uint32_t table = read_register(slot, at + 4);
    uint32_t base = read_register(slot, PCI_BASE + 4 * (table & 7)) & ~15U;
    volatile struct msix_entry *entry = from_real(base + (table & ~7U));

    entry->address_low = apic_message_address();
    entry->address_high = 0;
    entry->data = vector;
    entry->masked = 0;
    write_register(slot, at, read_register(slot, at) | MSIX_ENABLE);
    return true;
}
