/* The first PCI bus, as the firmware set it up. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* Device and function in one number, as in a configuration address. */
typedef unsigned pci_slot;

#define PCI_SLOTS 256
#define PCI_CLASS_VGA 0x0300

/* The device ID above the vendor's; all ones for an empty slot. */
uint32_t pci_identity(pci_slot slot);
uint16_t pci_class(pci_slot slot);

/* Lets the device answer and transfer, and returns the I/O ports of its first base register. */
uint16_t pci_enable(pci_slot slot);

/* Sends the device's first MSI-X message to `vector`. False if it has none. */
bool pci_route_messages(pci_slot slot, uint8_t vector);
