/* How a job starts, in two steps: it is scheduled, which gives it a job table entry; and at BOJ it
 * is dispatched into JBRP. */
#pragma once

#include "kernel/job/task.h"

/* Starts each JOB_ESSENTIAL program that is not active. */
void start_essential_jobs(void);

void task_begin(struct task *task);
