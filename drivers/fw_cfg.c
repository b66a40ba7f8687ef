#include "drivers/fw_cfg.h"

#include "kernel/list.h"
#include "kernel/x86.h"

#include <string.h>

#define SELECTOR_PORT 0x510
#define DATA_PORT 0x511
#define ITEM_SIGNATURE 0x00
#define ITEM_DIRECTORY 0x19

/* Numbers are big-endian. */
struct directory_entry {
    uint32_t size;
    uint16_t item, reserved;
    char name[56];
};

static void read_bytes(void *buffer, size_t size)
{
    for (uint8_t *byte = buffer; size--; byte++)
        *byte = in8(DATA_PORT);
}

size_t fw_cfg_read(const char *name, void *buffer, size_t size)
{
    char signature[4];
    uint32_t count;

    out16(SELECTOR_PORT, ITEM_SIGNATURE);
    read_bytes(signature, sizeof signature);
    if (memcmp(signature, "QEMU", sizeof signature) != 0)
        return 0;

    out16(SELECTOR_PORT, ITEM_DIRECTORY);
    read_bytes(&count, sizeof count);
    for (count = __builtin_bswap32(count); count; count--) {
        struct directory_entry entry;
        read_bytes(&entry, sizeof entry);
        if (!strncmp(entry.name, name, sizeof entry.name)) {
            size = MIN(size, __builtin_bswap32(entry.size));
            out16(SELECTOR_PORT, __builtin_bswap16(entry.item));
            read_bytes(buffer, size);
            return size;
        }
    }
    return 0;
}
