#include "kernel/trace.h"

#include "kernel/job/task.h"
#include "kernel/mm/frames.h"
#include "kernel/panic.h"

#include <string.h>

const char *const trace_kind_names[TRACE_KINDS] = {"DISPATCH", "INTERRUPT", "SVC", "PRIORITY",
                                                   "STORAGE"};

static struct trace_record (*rings)[TRACE_RING_RECORDS];
static uint64_t written[TRACE_KINDS];

void trace_start(void)
{
    rings = frames_assign_unset(TRACE_KINDS * sizeof *rings, FRAME_FIXED_NUCLEUS);
    if (!rings)
        panic("no storage for the trace");
}

void trace(enum trace_kind kind, const struct task *task, const char *pattern, uint32_t first,
           uint32_t second)
{
    struct trace_record *record = &rings[kind][written[kind]++ % TRACE_RING_RECORDS];

    *record = (struct trace_record){
        .time = clock_now(),
        .pattern = pattern,
        .first = first,
        .second = second,
        .job = task ? task->number : 0,
        .processor = this_processor->number,
        .kind = kind,
    };
    if (task)
        __builtin_memcpy(record->name, task->program->definition->name, JOB_NAME_MAX);
}

size_t trace_latest(struct trace_record *records, size_t capacity, unsigned kinds, unsigned job)
{
    uint64_t taken[TRACE_KINDS] = {0};
    size_t count = 0;

    while (count < capacity) {
        const struct trace_record *newest = NULL;
        for (enum trace_kind kind = 0; kind < TRACE_KINDS; kind++) {
            if (!(kinds >> kind & 1) || taken[kind] == MIN(written[kind], TRACE_RING_RECORDS))
                continue;
            const struct trace_record *record =
                &rings[kind][(written[kind] - 1 - taken[kind]) % TRACE_RING_RECORDS];
            if (!newest || record->time > newest->time)
                newest = record;
        }
        if (!newest)
            break;
        taken[newest->kind]++;
        if (!job || newest->job == job)
            records[count++] = *newest;
    }
    return count;
}
