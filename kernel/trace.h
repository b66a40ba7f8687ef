/* The trace that TRCTP shows. Each kind has a ring of its own, so that a flood of SVCs does not
 * push out the rarer records. */
#pragma once

#include "lib/abi/job.h"

#include <stdbool.h>
#include <stddef.h>

#define TRACE_RING_RECORDS 4096

struct task;

enum trace_kind {
    TRACE_DISPATCH,
    TRACE_INTERRUPT,
    TRACE_SVC,
    TRACE_PRIORITY,
    TRACE_STORAGE,
    TRACE_KINDS
};

struct trace_record {
    uint64_t time;
    const char *pattern; /* a format for the two values, which is applied only when shown */
    uint32_t first, second;
    uint16_t job;
    uint8_t processor, kind;
    char name[JOB_NAME_MAX];
};

extern const char *const trace_kind_names[TRACE_KINDS];

void trace_start(void);
void trace(enum trace_kind kind, const struct task *task, const char *pattern, uint32_t first,
           uint32_t second);

/* Copies the latest records, newest first, of the kinds whose bits are in `kinds`, and of one job
 * unless that is 0. Returns how many. */
size_t trace_latest(struct trace_record *records, size_t capacity, unsigned kinds, unsigned job);
