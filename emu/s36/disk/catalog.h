/* Labels. The disk's catalog is the family F1 on the pack. A job file, of RETAIN-J or RETAIN-S, is
 * the job's own, hides any other of the same label, and goes when the job ends. */
#pragma once

#include "emu/s36/ssp/job.h"

#define S36_DISK_FAMILY "F1"
#define S36_FILE_TITLE_SIZE 32

/* Sets the job's message if it is not a label. */
bool s36_check_label(struct s36_job *job, const char *label);

void s36_catalog_title(const struct s36_job *job, const char *label,
                       char title[S36_FILE_TITLE_SIZE]);
bool s36_catalog_has(struct s36_job *job, const char *label);

/* From now on the label stands for a job file, which the caller then creates. */
bool s36_catalog_make_job_file(struct s36_job *job, const char *label);

bool s36_catalog_scratch(struct s36_job *job, const char *label);
bool s36_catalog_rename(struct s36_job *job, const char *from, const char *to);
void s36_catalog_end_job(struct s36_job *job);
