/* The system's devices by type, and the current job's by logical number. */
#pragma once

#include "kernel/io/stream.h"

#define DEVICE_TYPE_LENGTH 4

/* Only system jobs may acquire such a device. An exclusive one has a single owner at a time; there
 * may be several of a type, and a job gets the first that is free. */
void device_register(const char *type, struct stream *stream, bool is_exclusive);

/* These two return the new logical device number. device_install takes over the caller's hold on
 * the stream, even if it fails. */
long device_acquire(const char *type);
long device_install(struct stream *stream);

/* NULL for a number that is not in use. Hold a stream across any wait: another task may close it.
 */
struct stream *device_find(uint64_t number);
struct stream *device_hold(uint64_t number);
