#include "drivers/virtio_console.h"

#include "drivers/virtio.h"
#include "kernel/mm/frames.h"
#include "kernel/panic.h"
#include "kernel/x86.h"

#include <string.h>

#define FEATURE_MULTIPORT 2
#define CONFIGURATION_PORT_COUNT 4
#define CONTROL_RECEIVE_QUEUE 2
#define CONTROL_SEND_QUEUE 3

enum control_event {
    CONTROL_DEVICE_READY = 0,
    CONTROL_PORT_ADDED = 1,
    CONTROL_PORT_READY = 3,
    CONTROL_PORT_OPEN = 6,
};

struct control_message {
    uint32_t port;
    uint16_t event, value;
};

struct port {
    struct virtqueue receive, send;
    uint8_t *input, *output;
    size_t input_taken;
    bool is_connected;
    bool has_sent;         /* on this connection */
    uint16_t used_at_send; /* the send queue's count, just before */
    unsigned disconnections;
    void (*changed)(void *);
    void *argument;
};

static struct virtio_device device;
static struct virtqueue control_receive, control_send;
static struct control_message control_inbox[128];
static uint16_t control_taken;
static struct port ports[PORTS_MAX];
static uint32_t port_count;

/* QEMU takes a control message at once, so the wait is no more than a formality. */
static void send_control(uint32_t port, enum control_event event)
{
    static struct control_message message;

    message = (struct control_message){port, event, 1};
    virtqueue_send(&control_send, &(struct virtio_piece){&message, sizeof message, false}, 1);
    while (virtqueue_is_busy(&control_send))
        spin_pause();
}

static void await_input(struct port *port)
{
    port->input_taken = 0;
    virtqueue_send(&port->receive, &(struct virtio_piece){port->input, PORT_BUFFER_BYTES, true}, 1);
}

static void add_port(uint32_t number)
{
    struct port *port = &ports[number];

    port->input = frames_assign(2UL * PORT_BUFFER_BYTES, FRAME_FIXED_NUCLEUS);
    if (!port->input)
        panic("no storage for a port");
    port->output = port->input + PORT_BUFFER_BYTES;
    await_input(port);
    send_control(number, CONTROL_PORT_READY);
    send_control(number, CONTROL_PORT_OPEN);
}

static void take_control_messages(void)
{
    for (struct control_message *slot; (slot = virtqueue_take(&control_receive, &control_taken));) {
        struct control_message message = *slot;
        virtqueue_offer(&control_receive, slot - control_inbox, slot, sizeof *slot);
        if (!message.port || message.port >= port_count)
            continue;
        if (message.event == CONTROL_PORT_ADDED && !ports[message.port].input) {
            add_port(message.port);
        } else if (message.event == CONTROL_PORT_OPEN) {
            ports[message.port].is_connected = message.value;
            ports[message.port].disconnections += !message.value;
            ports[message.port].has_sent &= message.value;
        }
    }
}

static void interrupt(void *unused)
{
    (void)unused;
    take_control_messages();
    for (struct port *port = ports; port < ports + port_count; port++)
        if (port->changed)
            port->changed(port->argument);
}

void virtio_console_start(void)
{
    if (!virtio_open(&device, VIRTIO_CONSOLE, 0, FEATURE_MULTIPORT, "PORTS", interrupt, NULL) ||
        !device.features)
        return;
    virtio_configuration(&device, CONFIGURATION_PORT_COUNT, &port_count, sizeof port_count);
    port_count = MIN(port_count, PORTS_MAX);

    virtio_open_queue(&device, &control_receive, CONTROL_RECEIVE_QUEUE);
    virtio_open_queue(&device, &control_send, CONTROL_SEND_QUEUE);
    for (uint32_t number = 1; number < port_count; number++) {
        virtio_open_queue(&device, &ports[number].receive, 2 + 2 * number);
        virtio_open_queue(&device, &ports[number].send, 3 + 2 * number);
    }
    virtio_go(&device);

    /* QEMU drops a control message for which it has no buffer. */
    for (size_t i = 0; i < MIN(control_receive.size, COUNT_OF(control_inbox)); i++)
        virtqueue_offer(&control_receive, i, &control_inbox[i], sizeof control_inbox[i]);
    send_control(0, CONTROL_DEVICE_READY);
    take_control_messages();
}

struct port *port_find(unsigned number)
{
    return number < port_count && ports[number].input ? &ports[number] : NULL;
}

void port_watch(struct port *port, void (*changed)(void *), void *argument)
{
    port->changed = changed;
    port->argument = argument;
}

bool port_is_connected(const struct port *port)
{
    return port->is_connected;
}

unsigned port_disconnections(const struct port *port)
{
    return port->disconnections;
}

size_t port_receive(struct port *port, void *buffer, size_t size)
{
    if (virtqueue_is_busy(&port->receive))
        return 0;
    size_t filled = virtqueue_filled(&port->receive);

    size = MIN(size, filled - port->input_taken);
    memcpy(buffer, port->input + port->input_taken, size);
    port->input_taken += size;
    if (port->input_taken == filled)
        await_input(port);
    return size;
}

size_t port_send(struct port *port, const void *bytes, size_t size)
{
    if (!size || port_is_sending(port))
        return 0;
    size = MIN(size, PORT_BUFFER_BYTES);
    memcpy(port->output, bytes, size);
    port->has_sent = true;
    port->used_at_send = virtqueue_used(&port->send);
    virtqueue_send(&port->send, &(struct virtio_piece){port->output, size, false}, 1);
    return size;
}

/* QEMU never gives back a buffer that it was holding for a slow reader when the connection ended,
 * so the buffers sent and used cannot simply be counted against each other. */
bool port_is_sending(const struct port *port)
{
    return port->has_sent && virtqueue_used(&port->send) == port->used_at_send;
}
