/* Reads a Hercules configuration file, and attaches the devices that it names. */
#pragma once

#include "emu/s370/io/channel.h"

struct s370_configuration {
    uint32_t storage_bytes;
    uint32_t model, serial, version; /* the processor's, in hexadecimal digits */
    struct s370_code_page code_page;
    size_t device_count;
    struct s370_device *devices[S370_DEVICES_MAX]; /* in the file's order */
};

/* `name` is what messages call the file. A refusal says why, and has changed no file's contents.
 * Either way the devices so far are the caller's to detach. */
bool s370_configure(struct s370_configuration *configuration, const struct s370_host *host,
                    const char *title, const char *name);
