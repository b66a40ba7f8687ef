/* The launcher's options: strings of the form name=value, which arrive by fw_cfg. */
#pragma once

#include <stdint.h>

void options_read(void);

/* NULL if it was not given. */
const char *option(const char *name);

uint64_t option_number(const char *name, uint64_t otherwise);
