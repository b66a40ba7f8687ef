/* A HASPLING is a task in HASP's address space that moves the bytes for one device. It SLEEPs on
 * its lock byte, off the CPU queue, until HASP lowers the byte and AWAKEs it. One re-entrant
 * routine serves them all, and leaves the C library's heap and files to HASP. */
#include "jobs/hasp/hasp.h"

#include <string.h>

#define STACK_BYTES (HASPLING_BUFFER_BYTES + 16384)

static struct assignment {
    struct hasp *hasp;
    struct haspling *haspling;
    _Alignas(16) char stack[STACK_BYTES];
} assignments[DEVICES];

/* A queue gives its bytes in parts. */
static long read_cards(const struct haspling *haspling)
{
    long count = 1;
    size_t done = 0;

    while (done < haspling->size &&
           (count = svc_read(haspling->from, haspling->bytes + done, haspling->size - done)) > 0)
        done += count;
    return count < 0 ? count : (long)done;
}

static long write_out(const struct haspling *haspling)
{
    char buffer[HASPLING_BUFFER_BYTES];
    long result = svc_write(haspling->to, haspling->before, strlen(haspling->before));

    while (result >= 0 && !haspling->is_cancelled &&
           (result = svc_read(haspling->from, buffer, sizeof buffer)) > 0)
        result = svc_write(haspling->to, buffer, result);
    return result < 0 ? result : svc_write(haspling->to, haspling->after, strlen(haspling->after));
}

static void haspling_main(void *argument, struct job_page *page)
{
    const struct assignment *assignment = argument;
    struct haspling *haspling = assignment->haspling;

    (void)page;
    while (svc_sleep((const volatile void *)&haspling->lock, 1) >= 0) {
        haspling->result = haspling->to ? write_out(haspling) : read_cards(haspling);
        haspling->lock = 1;
        assignment->hasp->is_unposted = 0;
        svc_awake(assignment->hasp->number);
    }
    svc_exit(EXIT_ABNORMAL);
}

bool haspling_is_ready(struct hasp *hasp, struct device *device)
{
    struct assignment *assignment = &assignments[device - hasp->devices];
    char title[16];

    if (!device->task) {
        assignment->hasp = hasp;
        assignment->haspling = &device->haspling;
        device->haspling.lock = 1;
        snprintf(title, sizeof title, "HASPLING %s", device->name);
        long task = svc_task(haspling_main, assignment->stack + STACK_BYTES, assignment, title);
        device->task = task < 0 ? 0 : task;
    }
    return device->task && !device->has_order && !device->is_drained;
}

void haspling_give_order(struct device *device)
{
    device->has_order = true;
    device->haspling.is_cancelled = false;
    device->haspling.result = -ERROR_INTERRUPTED; /* which stands if the HASPLING is ended */
    device->haspling.lock = 0;
    svc_awake(device->task);
}

bool haspling_has_finished(struct device *device)
{
    if (!device->has_order || (device->task && !device->haspling.lock))
        return false;
    device->has_order = false;
    return true;
}
