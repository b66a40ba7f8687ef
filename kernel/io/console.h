/* The operator's console: one terminal, on the serial line and on the screen and keyboard alike. */
#pragma once

#include "kernel/job/task.h"

void console_start(void);

/* The station of the essential jobs, which all others inherit. Under `glasshouse script`, what the
 * console would show goes to the launcher's output channel, and its card reader is empty. */
void console_station(struct stream *station[STATION_STREAMS]);
