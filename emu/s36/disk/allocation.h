/* From the name that a program uses, by way of the step's FILE statement, to a file on disk. */
#pragma once

#include "emu/s36/disk/file.h"

#define S36_USUAL_DIRECT_RECORDS 1000

/* The step's statement for the name; or, if it has none, one whose label is the name. */
struct s36_assignment s36_file_statement(const struct s36_job *job, const char *name);

/* Makes the file, as `layout` says but for what the statement adds. One that is there already is
 * written over only if it is empty, or the statement says DISP-OLD. */
struct s36_file *s36_allocate_new(struct s36_job *job, const struct s36_assignment *statement,
                                  struct s36_layout layout);

struct s36_file *s36_allocate_old(struct s36_job *job, const char *label, bool to_change);
