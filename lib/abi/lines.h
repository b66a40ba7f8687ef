/* The terminals' lines. Line n is the device "TM" and two digits, counted from 00.
 *
 * A line is hung up until it is answered, and again from the moment that its caller goes, so that a
 * new caller can never meet the last one's job. A read of the exchange waits for a change and gives
 * a `struct line_states`; writing a line's number to it, as one byte, answers that line. */
#pragma once

#include <stdint.h>

#define LINES_MAX 16
#define LINES_EXCHANGE "EXCH"

/* A bit for each line. */
struct line_states {
    uint32_t connected, hung_up;
};
