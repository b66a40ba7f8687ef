/* The battery clock, read once at start-up. */
#pragma once

#include <stdint.h>

int64_t rtc_seconds_since_1970(void);
