/* How a job ends. Whoever ends it only marks it; the task itself, on its way back to ring 3, enters
 * its intercept routine or gives back all that it holds. */
#pragma once

#include "kernel/job/task.h"

void task_end(struct task *task, enum end_cause cause, int status);

/* An abnormal end, with a message on the job's MSG device. Only the first may be intercepted. */
void task_fail(struct task *task, const char *pattern, ...) __attribute__((format(printf, 2, 3)));
void task_destroy(struct task *task, const char *pattern, ...)
    __attribute__((format(printf, 2, 3)));

/* For the current task, once it is marked. Returns only if the end was intercepted. */
void task_meet_end(void);

/* Frees an ended task's entry once its parent and the MCP have both been told. */
void task_free_if_told(struct task *task);

/* Gives up a hold on a run structure; the last one closes its files and frees its storage. */
void run_structure_drop(struct run_structure *structure);
