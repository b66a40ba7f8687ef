/* What one job, or the operator, may do to another. */
#pragma once

#include "kernel/job/task.h"

/* Ctrl-C. */
void task_attention(struct task *task);

bool task_may_control(const struct task *controller, const struct task *task);
