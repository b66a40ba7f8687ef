/* Named queues of bytes between jobs, kept in a chain of frames. */
#include "kernel/io/devices.h"
#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/mm/frames.h"
#include "kernel/svc.h"

#include <string.h>

#define QUEUE_NAME_SIZE 64
#define QUEUE_BYTES_MAX (64UL << 20)

struct chunk {
    struct link link;
    size_t start, end;
    char bytes[PAGE_BYTES - sizeof(struct link) - 2 * sizeof(size_t)];
};

struct queue {
    struct link link;
    char name[QUEUE_NAME_SIZE];
    struct list chunks;
    size_t count, capacity;
    unsigned readers, writers;
    bool had_reader, had_writer;
    struct wait_queue changed;
};

struct queue_end {
    struct stream stream;
    struct queue *queue;
};

static struct list queues;

static struct queue *queue_of(struct stream *stream)
{
    return ((struct queue_end *)stream)->queue;
}

static bool is_readable(struct stream *stream)
{
    const struct queue *queue = queue_of(stream);
    return queue->count || (queue->had_writer && !queue->writers);
}

static void free_chunk(struct chunk *chunk)
{
    list_remove(&chunk->link);
    frame_free(chunk);
}

static long read_queue(struct stream *stream, void *buffer, size_t size)
{
    struct queue *queue = queue_of(stream);
    size_t done = 0;

    while (!is_readable(stream))
        if (wait_unless_ending(&queue->changed, JOB_WAITING) < 0)
            return -ERROR_INTERRUPTED;
    list_each (struct chunk, chunk, &queue->chunks, link) {
        size_t part = MIN(size - done, chunk->end - chunk->start);
        memcpy((char *)buffer + done, chunk->bytes + chunk->start, part);
        done += part;
        chunk->start += part;
        if (chunk->start < chunk->end)
            break;
        free_chunk(chunk);
    }
    queue->count -= done;
    wake_all(&queue->changed);
    return (long)done;
}

static long append(struct queue *queue, const char *bytes, size_t size)
{
    while (size) {
        struct chunk *chunk = list_last(&queue->chunks, struct chunk, link);
        if (!chunk || chunk->end == sizeof chunk->bytes) {
            if (!(chunk = frame_assign(FRAME_ASSIGN_FREE)))
                return -ERROR_NO_STORAGE;
            list_append(&queue->chunks, &chunk->link);
        }
        size_t part = MIN(size, sizeof chunk->bytes - chunk->end);
        memcpy(chunk->bytes + chunk->end, bytes, part);
        chunk->end += part;
        queue->count += part;
        bytes += part;
        size -= part;
    }
    wake_all(&queue->changed);
    return 0;
}

static long write_queue(struct stream *stream, const void *bytes, size_t size)
{
    struct queue *queue = queue_of(stream);

    for (;;) {
        if (queue->had_reader && !queue->readers)
            return -ERROR_CLOSED;
        if (queue->count < queue->capacity)
            return append(queue, bytes, size);
        if (wait_unless_ending(&queue->changed, JOB_WAITING) < 0)
            return -ERROR_INTERRUPTED;
    }
}

static long control(struct stream *stream, enum stream_control what, uint64_t value)
{
    (void)value;
    return what == STREAM_COUNT ? (long)queue_of(stream)->count : -ERROR_UNSUPPORTED;
}

static void destroy(struct stream *stream)
{
    struct queue *queue = queue_of(stream);

    --*(stream->flags == OPEN_READ ? &queue->readers : &queue->writers);
    assign_free(stream);
    wake_all(&queue->changed);
    if (queue->readers || queue->writers)
        return;
    list_each (struct chunk, chunk, &queue->chunks, link)
        free_chunk(chunk);
    list_remove(&queue->link);
    assign_free(queue);
}

static const struct stream_type queue_type = {
    STREAM_QUEUE,       .read = read_queue, .write = write_queue, .is_readable = is_readable,
    .control = control, .destroy = destroy,
};

static struct queue *find_or_make(const char *name, size_t capacity)
{
    list_each (struct queue, queue, &queues, link)
        if (!strcmp(queue->name, name))
            return queue;

    struct queue *queue = assign(sizeof *queue);
    if (queue) {
        strlcpy(queue->name, name, sizeof queue->name);
        queue->capacity = capacity;
        list_append(&queues, &queue->link);
    }
    return queue;
}

long svc_queue(const struct svc_call *call)
{
    char name[QUEUE_NAME_SIZE];
    long result = job_fetch_string(name, call->first, sizeof name);

    if (result < 0)
        return result;
    if ((call->second != OPEN_READ && call->second != OPEN_WRITE) || !call->third ||
        call->third > QUEUE_BYTES_MAX)
        return -ERROR_ARGUMENT;
    if (!task_may_use_name(current_task, name))
        return -ERROR_PRIVILEGED;
    struct queue_end *end = assign(sizeof *end);
    struct queue *queue = end ? find_or_make(name, call->third) : NULL;
    if (!queue) {
        assign_free(end);
        return -ERROR_NO_STORAGE;
    }

    *end = (struct queue_end){{&queue_type, 1, call->second, .readers = &queue->changed}, queue};
    if (call->second == OPEN_READ) {
        queue->readers++;
        queue->had_reader = true;
    } else {
        queue->writers++;
        queue->had_writer = true;
    }
    return device_install(&end->stream);
}
