/* The code files that the system brings with it. mk/b1000.mk makes them from the sources here. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* NULL if the title, in any letter case, is not one of them. */
const uint8_t *b1000_firmware(const char *title, size_t *size);
