/* QEMU's firmware configuration device, which brings the launcher's options. */
#pragma once

#include <stddef.h>

/* Reads up to `size` bytes of the named file, and returns how many: 0 if there is no such file. */
size_t fw_cfg_read(const char *name, void *buffer, size_t size);
