/* The UMMPS parameter scan. Each blank-delimited word after the job's name becomes one fullword:
 * a number if it is all digits, otherwise its last four characters, right-justified. */
#pragma once

#include "lib/abi/job.h"

#include <stddef.h>

/* Fills in up to JOB_PARAMETERS words and the fence, and returns the number of words. `code`
 * translates the characters, say to EBCDIC; NULL leaves them as they are. Digits that would pass
 * 2147483647 are taken as characters. */
size_t parameters_scan(const char *line, const uint8_t code[256],
                       uint32_t parameters[JOB_PARAMETERS + 1]);
