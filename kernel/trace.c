#include "kernel/trace.h"

#include "kernel/io/devices.h"
#include "kernel/job/task.h"
#include "kernel/mm/frames.h"
#include "kernel/panic.h"
#include "kernel/rules/format.h"
#include "kernel/svc.h"

#define LINE_BYTES_MAX 160
#define FILE_BYTES_MAX (64UL << 20)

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

static size_t format_record(char *line, const struct trace_record *record)
{
    char detail[80];

    format(detail, sizeof detail, record->pattern, record->first, record->second);
    return format(line, LINE_BYTES_MAX, "%lu\t%u\t%s\t%u\t%.8s\t%s\n", record->time,
                  record->processor, trace_kind_names[record->kind], record->job, record->name,
                  detail);
}

/* Fills the buffer from one ring. A record takes the place of any that the ring has overwritten. */
static size_t drain(enum trace_kind kind, uint64_t end, char *buffer)
{
    static uint64_t drained[TRACE_KINDS];
    size_t length = 0;

    if (written[kind] - drained[kind] > TRACE_RING_RECORDS) {
        uint64_t oldest = written[kind] - TRACE_RING_RECORDS;
        length = format_record(
            buffer, &(struct trace_record){.time = rings[kind][oldest % TRACE_RING_RECORDS].time,
                                           .pattern = "%u records lost",
                                           .first = oldest - drained[kind],
                                           .kind = kind});
        drained[kind] = oldest;
    }
    for (; drained[kind] < end && length + LINE_BYTES_MAX <= TRANSFER_BYTES_MAX; drained[kind]++) {
        const struct trace_record *record = &rings[kind][drained[kind] % TRACE_RING_RECORDS];
        if (kind != TRACE_SVC || record->job != current_task->number)
            length += format_record(buffer + length, record);
    }
    return length;
}

long svc_trace_write(const struct svc_call *call)
{
    struct stream *file = device_hold(call->first);
    char *buffer = frames_assign_unset(TRANSFER_BYTES_MAX, FRAME_ASSIGN_FREE);
    long result = !file ? -ERROR_HANDLE : !buffer ? -ERROR_NO_STORAGE : 0;

    for (enum trace_kind kind = 0; result >= 0 && kind < TRACE_KINDS; kind++) {
        uint64_t end = kind == TRACE_INTERRUPT ? 0 : written[kind];
        for (size_t length; end && result >= 0 && file->position < FILE_BYTES_MAX &&
                            (length = drain(kind, end, buffer));)
            result = stream_write(file, buffer, length);
    }
    if (buffer)
        frames_free(buffer, TRANSFER_BYTES_MAX);
    stream_drop(file);
    return result;
}
