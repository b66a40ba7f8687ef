/* The forms of the operator's line, and of the dates and times in it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Rewrites "12DS" as "DS 12", and "12AXtext" as "AX 12 text". Other lines only lose their leading
 * blanks. False if the result does not fit. */
bool operands_verb_first(const char *line, char *rewritten, size_t size);

/* hhmm, hhmmss, hh:mm or hh:mm:ss, as seconds since midnight. */
bool operands_time(const char *word, int64_t *seconds);

/* mm/dd/yy (1970 to 2069), mm/dd/yyyy or yyyy-mm-dd, as days since 1970. */
bool operands_date(const char *word, int64_t *days);

/* The number of letters to change, add, drop or swap to make one word the other. */
unsigned operands_distance(const char *first, const char *second);
