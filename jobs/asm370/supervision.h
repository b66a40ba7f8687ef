/* How a System/370 problem program runs as a job: its storage and clock, its end by the intercepted
 * EXIT, and its monitor. */
#pragma once

#include "jobs/asm370/rules/host.h"
#include "lib/job/job.h"

/* Null, having said why, if the job cannot have the storage. */
const struct asm370_host *supervision_host(const struct job *job);

/* A host that can only build decks. */
const struct asm370_host *supervision_builder(void);
