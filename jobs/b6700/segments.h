/* The B6700's memory as the job's window, and its areas as the supervisor's segments. */
#pragma once

#include "emu/b6700/mcp/job.h"
#include "lib/job/job.h"

/* Returns 0, or the supervisor's refusal. */
long segments_open(struct b6700_storage *storage, struct job_page *page);
