/* Machine-check recovery. The check can strike anywhere, even under the supervisor's lock, so it is
 * only noted; an ordinary interrupt then retires the frame and ends the jobs that had it. */
#pragma once

struct trap_frame;

void machine_check_start(void);
void machine_check(const struct trap_frame *frame);
void machine_check_recover(void);
