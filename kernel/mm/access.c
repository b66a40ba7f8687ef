#include "kernel/mm/access.h"

#include "kernel/job/task.h"
#include "kernel/x86.h"

#include <string.h>

/* The pointer holds to the end of its page, and until the next wait. */
static long reach(struct space *space, uintptr_t address, enum touch touch, uint8_t **bytes)
{
    uint64_t needed = PAGE_PRESENT | (touch == TOUCH_WRITE ? PAGE_WRITABLE : 0);
    uint64_t used = PAGE_REFERENCED | (touch == TOUCH_WRITE ? PAGE_CHANGED : 0);

    for (;;) {
        uint64_t *entry = space_entry(space, address);
        if (entry && (*entry & needed) == needed) {
            if ((*entry & used) != used)
                __atomic_or_fetch(entry, used, __ATOMIC_RELAXED);
            *bytes = from_real((*entry & PAGE_FRAME) + address % PAGE_BYTES);
            return 0;
        }
        long result = space_fault(space, address, touch);
        if (result < 0)
            return result;
    }
}

static long copy(struct space *space, uintptr_t address, uint8_t *own, size_t size,
                 enum touch touch)
{
    while (size) {
        size_t part = MIN(size, PAGE_BYTES - address % PAGE_BYTES);
        uint8_t *theirs;
        long result = reach(space, address, touch, &theirs);
        if (result < 0)
            return result;
        if (touch == TOUCH_WRITE)
            memcpy(theirs, own, part);
        else
            memcpy(own, theirs, part);
        address += part;
        own += part;
        size -= part;
    }
    return 0;
}

long space_fetch(struct space *space, void *to, uintptr_t from, size_t size)
{
    return copy(space, from, to, size, TOUCH_READ);
}

long space_store(struct space *space, uintptr_t to, const void *from, size_t size)
{
    return copy(space, to, (uint8_t *)from, size, TOUCH_WRITE);
}

long job_fetch(void *to, uintptr_t from, size_t size)
{
    return space_fetch(task_space(current_task), to, from, size);
}

long job_store(uintptr_t to, const void *from, size_t size)
{
    return space_store(task_space(current_task), to, from, size);
}

long space_check(const struct space *space, uintptr_t address, size_t size, enum touch touch)
{
    while (size) {
        const struct area *area = space_area_at(space, address);
        if (!area || (touch == TOUCH_WRITE && !area->is_writable))
            return -ERROR_ADDRESS;
        size_t part = MIN(size, area->start + area->size - address);
        address += part;
        size -= part;
    }
    return 0;
}

long job_check(uintptr_t address, size_t size, enum touch touch)
{
    return space_check(task_space(current_task), address, size, touch);
}

long job_fetch_string(char *to, uintptr_t from, size_t size)
{
    for (size_t length = 0; length < size;) {
        size_t part = MIN(size - length, PAGE_BYTES - (from + length) % PAGE_BYTES);
        uint8_t *theirs;
        long result = reach(task_space(current_task), from + length, TOUCH_READ, &theirs);
        if (result < 0)
            return result;
        for (; part; part--)
            if (!(to[length++] = (char)*theirs++))
                return 0;
    }
    return -ERROR_NAME_TOO_LONG;
}

long job_pinned_byte(uintptr_t address, const volatile uint8_t **byte)
{
    const struct area *area = space_area_at(task_space(current_task), address);

    if (!area || !area->type->is_pinned)
        return -ERROR_ADDRESS;
    return reach(task_space(current_task), address, TOUCH_READ, (uint8_t **)byte);
}
