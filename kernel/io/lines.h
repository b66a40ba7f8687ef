/* Time-sharing terminals, on the virtio-console ports that follow the launcher's channels. */
#pragma once

void lines_start(void);
