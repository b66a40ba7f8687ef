/* What every device is to its channel. A device obeys one command at a time, at once, and moves
 * its data by s370_send() and s370_receive(); chaining, counts and storage are the channel's. */
#pragma once

#include "emu/s370/io/code_page.h"
#include "emu/s370/io/image.h"

#define S370_SENSE_BYTES 24
#define S370_RECORD_MAX 65535U

enum s370_unit_status {
    S370_ATTENTION = 0x80,
    S370_STATUS_MODIFIER = 0x40,
    S370_CONTROL_UNIT_END = 0x20,
    S370_BUSY = 0x10,
    S370_CHANNEL_END = 0x08,
    S370_DEVICE_END = 0x04,
    S370_UNIT_CHECK = 0x02,
    S370_UNIT_EXCEPTION = 0x01,

    S370_DONE = S370_CHANNEL_END | S370_DEVICE_END,
    S370_NOT_YET = 0, /* no data has moved: give the same command again later */
};

/* Sense byte 0. */
enum s370_sense {
    S370_COMMAND_REJECT = 0x80,
    S370_INTERVENTION_REQUIRED = 0x40,
    S370_EQUIPMENT_CHECK = 0x10,
    S370_DATA_CHECK = 0x08,
};

enum s370_common_command {
    S370_READ_IPL = 0x02,
    S370_NO_OPERATION = 0x03,
    S370_SENSE = 0x04,
    S370_SENSE_ID = 0xE4,
};

struct s370_transfer;

/* Each kind of device begins its own state with one of these. */
struct s370_device {
    const struct s370_device_kind *kind;
    const struct s370_code_page *code_page;
    uint16_t address;
    uint16_t model; /* as in 0x3420 */
    uint8_t sense[S370_SENSE_BYTES];
    struct s370_image image;
};

struct s370_device_kind {
    size_t size;

    /* Reads the statement's arguments, and opens what they name. A refusal says why. */
    bool (*attach)(struct s370_device *device, const struct s370_statement *statement);

    /* Returns the unit status. */
    uint8_t (*execute)(struct s370_device *device, uint8_t command, struct s370_transfer *transfer);

    /* Frees what the device holds beside its image, even after a refusal. May be null. */
    void (*release)(struct s370_device *device);
};

extern const struct s370_device_kind s370_console, s370_reader, s370_punch, s370_printer, s370_tape,
    s370_disk, s370_display;

/* Offers bytes to the channel, in the order of the medium even for a read backward. */
void s370_send(struct s370_transfer *transfer, const uint8_t *bytes, size_t length);

/* Asks the channel for up to `length` bytes, and returns how many came. */
size_t s370_receive(struct s370_transfer *transfer, uint8_t *bytes, size_t length);

/* Whether an earlier command of the same channel program led to this one. */
bool s370_is_chained(const struct s370_transfer *transfer);

/* Says that the command moves no data, so that its count is not an incorrect length. */
void s370_immediate(struct s370_transfer *transfer);

/* Finds the kind and model that a configuration means by "3420" or "3215-C". */
const struct s370_device_kind *s370_device_kind_named(const char *type, uint16_t *model);

/* Returns NULL after saying why. */
struct s370_device *s370_device_attach(const struct s370_statement *statement, uint16_t address,
                                       const struct s370_code_page *code_page);

/* False if anything written to the device has been lost. */
bool s370_device_detach(struct s370_device *device);

/* Each of these ends a command, and returns its status. */
uint8_t s370_unit_check(struct s370_device *device, uint8_t sense);
uint8_t s370_send_sense(struct s370_device *device, struct s370_transfer *transfer, size_t length);
uint8_t s370_send_identity(struct s370_transfer *transfer, uint16_t control_unit,
                           uint8_t control_unit_variant, uint16_t model, uint8_t variant);
