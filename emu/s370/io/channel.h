/* The channels: a subchannel for each device, the I/O instructions, and I/O interruptions.
 *
 * START I/O only accepts a program. s370_channels_work() runs it, a few commands at a time, so a
 * program that never ends costs time but stops nothing else. */
#pragma once

#include "emu/s370/io/transfer.h"

#define S370_CHANNELS 32
#define S370_DEVICE_ADDRESSES (S370_CHANNELS << 8)
#define S370_DEVICES_MAX 200

enum s370_subchannel_state {
    S370_AVAILABLE,
    S370_WORKING,
    S370_DEVICE_WAITING, /* working, on a command that its device cannot end yet */
    S370_ENDED,          /* the ending status has not been taken */
};

struct s370_subchannel {
    struct s370_device *device;
    enum s370_subchannel_state state;
    struct s370_transfer transfer;
    bool command_fetched;
    uint8_t unit_status; /* of the ended program */
    uint8_t unsolicited; /* status that the device has for an available subchannel */
};

struct s370_channels {
    struct s370_bus bus;
    struct s370_storage *storage;
    uint32_t installed; /* a mask like the bus's `pending` */
    size_t count;
    struct s370_subchannel subchannels[S370_DEVICES_MAX];
    uint8_t numbers[S370_DEVICE_ADDRESSES]; /* of each address's subchannel, from 1 */
};

void s370_channels_init(struct s370_channels *channels, struct s370_storage *storage);

/* The address must be free, and there must be room. */
void s370_channels_add(struct s370_channels *channels, struct s370_device *device);

/* NULL if no device has the address. */
struct s370_subchannel *s370_subchannel_at(struct s370_channels *channels, uint32_t address);

/* Gives each working subchannel a turn. Returns whether any has more that it could do now. */
bool s370_channels_work(struct s370_channels *channels);

/* The device presents status of its own accord, such as attention. */
void s370_channels_present(struct s370_channels *channels, const struct s370_device *device,
                           uint8_t status);

/* Runs the channel program of an IPL. Returns NULL, or why it failed; the subchannel has the
 * status.
 */
const char *s370_channels_load(struct s370_channels *channels, struct s370_subchannel *subchannel);
