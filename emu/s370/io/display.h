/* A local 3270 display. The screen and its buffer are the user's TN3270 emulator's, so a command
 * goes down the socket as a record, and a record that comes back is held for the guest to read. */
#pragma once

#include "emu/s370/io/device.h"

/* Takes whatever the terminal has sent, and returns status for the display to present, or 0. */
uint8_t s370_display_attend(struct s370_device *device);

enum s370_display_state {
    S370_DISPLAY_ABSENT,  /* it has no socket, or its terminal has come and gone */
    S370_DISPLAY_AWAITED, /* nobody has connected yet */
    S370_DISPLAY_CONNECTED,
};

enum s370_display_state s370_display_state(const struct s370_device *device);
