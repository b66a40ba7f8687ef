/* The sockets of 3270 displays: virtio-console ports 21 to 30, as plain byte streams. */
#pragma once

#define DISPLAY_DEVICE_TYPE "3270"

/* Gives the current task the first socket that no job has, as a logical device. A read gives
 * -ERROR_CLOSED once for each connection that has ended. With no connection, writes are lost. */
long display_acquire(void);
