/* The two queues through which the supervisor hands work to the MCP: interrupts and communicates.
 */
#pragma once

#include "kernel/job/task.h"
#include "lib/abi/mcp.h"

extern struct wait_queue mcp_events;

/* A new MCP is given again whatever the last one left unanswered. */
void mcp_begins(void);

void mcp_interrupt(enum interrupt_kind kind, uint64_t value);
void mcp_job_ended(struct task *task);

/* Communicates on behalf of a job that has just been scheduled. */
void mcp_schedule(struct task *task);

bool mcp_has_interrupt(void);
bool mcp_has_communicate(void);
uint64_t mcp_interrupt_overflows(void);
