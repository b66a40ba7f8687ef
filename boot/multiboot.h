/* What GRUB tells the kernel. Addresses are real. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define BOOT_MODULES_MAX 64
#define BOOT_RANGES_MAX 128

struct real_range {
    uint64_t start, end;
};

struct boot_module {
    const char *name;
    struct real_range range;
};

struct boot_information {
    struct real_range itself;
    struct real_range usable[BOOT_RANGES_MAX];
    size_t usable_count;
    struct boot_module modules[BOOT_MODULES_MAX];
    size_t module_count;
    struct real_range symbols, symbol_names;
    const void *acpi_root_pointer;
    bool is_uefi;
};

extern struct boot_information boot;

void multiboot_read(uint64_t address);
