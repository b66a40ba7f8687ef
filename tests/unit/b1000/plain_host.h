/* The system under a B1000 job, on the host. Its storage is hostile: a segment that is overlaid is
 * scribbled over, and comes back somewhere else. */
#pragma once

#include "jobs/b1000/rules/program.h"

/* Runs a program for so many micros at most, and returns its exit status; 124 if it is not over.
 * The clock stands at 12:34:56.7 on Wednesday, 1 April 1987. */
int plain_run(struct b1000_program *program, int count, char *const *operands, bool has_files,
              bool is_tight, uint64_t micros);
