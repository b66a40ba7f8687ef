/* Input comes in records, each a 2-byte little-endian length and that many bytes. An empty record
 * is the end, which a closed port could not say in order with the data. */
#include "kernel/io/channels.h"

#include "drivers/virtio_console.h"
#include "kernel/io/devices.h"
#include "kernel/sched/dispatch.h"

enum channel_number {
    CHANNEL_CONTROL,
    CHANNEL_INPUT,
    CHANNEL_OUTPUT,
    CHANNEL_DIAGNOSTICS,
    CHANNELS
};

static struct channel {
    struct stream stream;
    struct port *port;
    struct wait_queue changed;
} channels[CHANNELS];

static struct {
    uint8_t header[2];
    size_t header_count;
    size_t unfetched; /* bytes of this record that are still with the port */
    bool has_first;
    uint8_t first;
    bool has_ended;
} input;

static bool is_readable(struct stream *stream)
{
    struct port *port = ((struct channel *)stream)->port;

    while (!input.has_first && !input.has_ended) {
        if (input.unfetched) {
            if (!port_receive(port, &input.first, 1))
                return false;
            input.has_first = true;
            input.unfetched--;
        } else if (!port_receive(port, &input.header[input.header_count], 1)) {
            return false;
        } else if (++input.header_count == sizeof input.header) {
            input.header_count = 0;
            input.unfetched = input.header[0] | input.header[1] << 8;
            input.has_ended = !input.unfetched;
        }
    }
    return true;
}

static long read_channel(struct stream *stream, void *buffer, size_t size)
{
    struct channel *channel = (struct channel *)stream;
    uint8_t *bytes = buffer;

    while (!is_readable(stream))
        if (wait_unless_ending(&channel->changed, JOB_WAITING_IO) < 0)
            return -ERROR_INTERRUPTED;
    if (!input.has_first)
        return 0;
    bytes[0] = input.first;
    input.has_first = false;
    size_t more = port_receive(channel->port, bytes + 1, MIN(size - 1, input.unfetched));
    input.unfetched -= more;
    return (long)more + 1;
}

/* The wait is not broken off for a job that is ending: its last words may say why. */
static long write_channel(struct stream *stream, const void *bytes, size_t size)
{
    struct channel *channel = (struct channel *)stream;

    for (size_t done = 0;;) {
        done += port_send(channel->port, (const char *)bytes + done, size - done);
        if (done == size)
            break;
        wait_on(&channel->changed, JOB_WAITING_IO);
    }
    dispatch_notice(IO_ENDED, IO_FACTOR_PRINTER);
    return 0;
}

static const struct stream_type channel_type = {
    STREAM_CHANNEL,
    .read = read_channel,
    .write = write_channel,
    .is_readable = is_readable,
};

static void port_changed(void *channel)
{
    wake_all(&((struct channel *)channel)->changed);
}

void channels_start(void)
{
    static const char *const types[CHANNELS] = {"CTRL", "INPT", "OUTP", "DIAG"};

    for (enum channel_number number = 0; number < CHANNELS; number++) {
        struct channel *channel = &channels[number];
        if (!(channel->port = port_find(number + 1)))
            continue;
        channel->stream = (struct stream){
            .type = &channel_type,
            .flags = number == CHANNEL_INPUT ? OPEN_READ : OPEN_WRITE,
            .readers = &channel->changed,
        };
        port_watch(channel->port, port_changed, channel);
        device_register(types[number], &channel->stream, false);
    }
}

struct stream *channel_output(void)
{
    return channels[CHANNEL_OUTPUT].port ? &channels[CHANNEL_OUTPUT].stream : NULL;
}

void channels_drain(void)
{
    for (struct channel *channel = channels; channel < channels + CHANNELS; channel++)
        while (channel->port && port_is_sending(channel->port))
            wait_on(&channel->changed, JOB_WAITING_IO);
}
