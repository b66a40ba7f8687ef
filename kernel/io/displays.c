#include "kernel/io/displays.h"

#include "drivers/virtio_console.h"
#include "kernel/io/devices.h"
#include "kernel/sched/dispatch.h"

#define FIRST_PORT 21
#define DISPLAYS 10

static struct display {
    struct stream stream;
    struct port *port;
    struct wait_queue changed;
    unsigned disconnections; /* that the job has been told of */
    bool has_first;
    uint8_t first; /* taken from the port to learn that there is input */
} displays[DISPLAYS];

static bool has_input(struct display *display)
{
    if (!display->has_first)
        display->has_first = port_receive(display->port, &display->first, 1);
    return display->has_first;
}

static bool has_dropped(const struct display *display)
{
    return display->disconnections != port_disconnections(display->port);
}

static bool is_readable(struct stream *stream)
{
    return has_input((struct display *)stream) || has_dropped((struct display *)stream);
}

/* What a terminal sent before it went comes first, unless another has already taken its place. */
static long read_display(struct stream *stream, void *buffer, size_t size)
{
    struct display *display = (struct display *)stream;
    uint8_t *bytes = buffer;

    while (!is_readable(stream))
        if (wait_unless_ending(&display->changed, JOB_WAITING_IO) < 0)
            return -ERROR_INTERRUPTED;
    if (has_dropped(display) && (!has_input(display) || port_is_connected(display->port))) {
        display->disconnections = port_disconnections(display->port);
        return -ERROR_CLOSED;
    }
    bytes[0] = display->first;
    display->has_first = false;
    return (long)port_receive(display->port, bytes + 1, size - 1) + 1;
}

static long write_display(struct stream *stream, const void *bytes, size_t size)
{
    struct display *display = (struct display *)stream;

    for (size_t done = 0; port_is_connected(display->port) && !has_dropped(display);) {
        done += port_send(display->port, (const char *)bytes + done, size - done);
        if (done == size && !port_is_sending(display->port))
            break;
        if (wait_unless_ending(&display->changed, JOB_WAITING_IO) < 0)
            return -ERROR_INTERRUPTED;
    }
    return 0;
}

static const struct stream_type display_type = {
    STREAM_CHANNEL,
    .read = read_display,
    .write = write_display,
    .is_readable = is_readable,
};

static void port_changed(void *display)
{
    wake_all(&((struct display *)display)->changed);
}

long display_acquire(void)
{
    for (unsigned number = 0; number < DISPLAYS; number++) {
        struct display *display = &displays[number];
        if (!display->port && (display->port = port_find(FIRST_PORT + number))) {
            display->stream =
                (struct stream){&display_type, .holders = 1, .flags = OPEN_READ | OPEN_WRITE,
                                .readers = &display->changed};
            port_watch(display->port, port_changed, display);
        }
        if (display->port && display->stream.holders == 1)
            return device_install(stream_hold(&display->stream));
    }
    return -ERROR_NO_SUCH_DEVICE;
}
