/* The 1052 and 3215 printer-keyboards. All of a machine's consoles share its one keyboard. */
#pragma once

#include "emu/s370/io/device.h"
#include "emu/s370/io/keyboard.h"

/* Comes before the console's first command. */
void s370_console_connect(struct s370_device *device, struct s370_keyboard *keyboard);

/* Ends the line that the console is typing, if it is in the middle of one. */
void s370_console_finish_line(struct s370_device *device);
