/* The launcher's channels, on virtio-console ports 1 to 4: the devices CTRL (readiness and status),
 * INPT, OUTP and DIAG. Nothing that a job prints on one can be taken for another. */
#pragma once

#include "kernel/io/stream.h"

void channels_start(void);

/* NULL without the launcher. */
struct stream *channel_output(void);

/* Waits until the launcher has been handed everything. */
void channels_drain(void);
