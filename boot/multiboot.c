#include "boot/multiboot.h"

#include "kernel/list.h"
#include "kernel/x86.h"

#include <elf.h>

#define MEMORY_USABLE 1
#define DIRECT_MAP_LIMIT (1ULL << 32)

enum tag_type {
    TAG_END = 0,
    TAG_MODULE = 3,
    TAG_MEMORY_MAP = 6,
    TAG_ELF_SECTIONS = 9,
    TAG_EFI_SYSTEM_TABLE = 12,
    TAG_ACPI_OLD = 14,
    TAG_ACPI_NEW = 15,
};

struct tag {
    uint32_t type, size;
    uint32_t words[];
};

struct memory_entry {
    uint64_t start, length;
    uint32_t type;
};

struct boot_information boot;

static void read_memory_map(const struct tag *tag)
{
    const char *end = (const char *)tag + tag->size;

    for (const char *at = (const char *)&tag->words[2]; at < end; at += tag->words[0]) {
        const struct memory_entry *entry = (const void *)at;
        if (entry->type == MEMORY_USABLE && entry->start < DIRECT_MAP_LIMIT &&
            boot.usable_count < BOOT_RANGES_MAX)
            boot.usable[boot.usable_count++] = (struct real_range){
                entry->start, MIN(entry->start + entry->length, DIRECT_MAP_LIMIT)};
    }
}

static struct real_range section_range(const Elf64_Shdr *section)
{
    return (struct real_range){section->sh_addr, section->sh_addr + section->sh_size};
}

static void read_sections(const struct tag *tag)
{
    const Elf64_Shdr *sections = (const void *)&tag->words[3];

    for (uint32_t i = 0; i < tag->words[0]; i++) {
        if (sections[i].sh_type == SHT_SYMTAB) {
            boot.symbols = section_range(&sections[i]);
            boot.symbol_names = section_range(&sections[sections[i].sh_link]);
        }
    }
}

void multiboot_read(uint64_t address)
{
    const uint32_t *total_size = from_real(address);

    boot.itself = (struct real_range){address, address + *total_size};
    for (const struct tag *tag = from_real(address + 8); tag->type != TAG_END;
         tag = (const void *)((const char *)tag + ROUND_UP(tag->size, 8))) {
        if (tag->type == TAG_MODULE && boot.module_count < BOOT_MODULES_MAX)
            boot.modules[boot.module_count++] =
                (struct boot_module){(const char *)&tag->words[2], {tag->words[0], tag->words[1]}};
        else if (tag->type == TAG_MEMORY_MAP)
            read_memory_map(tag);
        else if (tag->type == TAG_ELF_SECTIONS)
            read_sections(tag);
        else if (tag->type == TAG_EFI_SYSTEM_TABLE)
            boot.is_uefi = true;
        else if (tag->type == TAG_ACPI_OLD || tag->type == TAG_ACPI_NEW)
            boot.acpi_root_pointer = tag->words;
    }
}
