/* A stream is whatever a logical device number can stand for: a file, a queue, a terminal or one
 * of the launcher's channels. Buffers here are the kernel's own. */
#pragma once

#include "kernel/sched/wait.h"
#include "lib/abi/error.h"
#include "lib/abi/file.h"

#define TRANSFER_BYTES_MAX 65536UL

struct stream;

/* Any routine may be missing. A file reads and writes at its stream's position. */
struct stream_type {
    enum stream_kind kind;
    long (*read)(struct stream *stream, void *buffer, size_t size);
    long (*write)(struct stream *stream, const void *bytes, size_t size); /* 0 or an error */
    bool (*is_readable)(struct stream *stream);
    uint64_t (*length)(struct stream *stream);
    long (*control)(struct stream *stream, enum stream_control control, uint64_t value);
    long (*set_attributes)(struct stream *stream, const struct file_attributes *attributes);
    /* At each SVC_CLOSE; never when a job merely ends. */
    long (*commit)(struct stream *stream);
    void (*destroy)(struct stream *stream);
};

struct stream {
    const struct stream_type *type;
    unsigned holders;
    enum open_flags flags;
    uint64_t position;
    struct wait_queue *readers; /* woken when it may have become readable */
};

/* Reads nothing, and swallows everything. */
extern struct stream empty_stream;

static inline struct stream *stream_hold(struct stream *stream)
{
    stream->holders++;
    return stream;
}

/* Takes NULL too. */
void stream_drop(struct stream *stream);

long stream_read(struct stream *stream, void *buffer, size_t size);
long stream_write(struct stream *stream, const void *bytes, size_t size);
bool stream_is_readable(struct stream *stream);

/* For the supervisor's own messages, of one line. */
void stream_print(struct stream *stream, const char *pattern, ...)
    __attribute__((format(printf, 2, 3)));
