#include "emu/s36/disk/pages.h"

#include "emu/s36/msp/msp.h"

#include <string.h>

/* The address of a byte. `size` is cut to what the same page holds. */
static uint8_t *locate(const struct s36_area *area, size_t offset, size_t *size)
{
    size_t address = area->start + offset, room = S36_PAGE_BYTES - address % S36_PAGE_BYTES;

    *size = *size < room ? *size : room;
    return area->pages[address / S36_PAGE_BYTES] + address % S36_PAGE_BYTES;
}

void s36_area_fetch(const struct s36_area *area, size_t offset, void *bytes, size_t size)
{
    for (size_t done = 0, part; (part = size - done); done += part) {
        const uint8_t *from = locate(area, offset + done, &part);
        memcpy((uint8_t *)bytes + done, from, part);
    }
}

void s36_area_store(const struct s36_area *area, size_t offset, const void *bytes, size_t size)
{
    for (size_t done = 0, part; (part = size - done); done += part) {
        uint8_t *to = locate(area, offset + done, &part);
        memcpy(to, (const uint8_t *)bytes + done, part);
    }
}
