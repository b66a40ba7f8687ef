#include "kernel/io/stream.h"

#include "kernel/rules/format.h"

static long read_nothing(struct stream *stream, void *buffer, size_t size)
{
    (void)stream;
    (void)buffer;
    (void)size;
    return 0;
}

static long swallow(struct stream *stream, const void *bytes, size_t size)
{
    return read_nothing(stream, (void *)bytes, size);
}

static const struct stream_type empty_type = {STREAM_EMPTY, .read = read_nothing, .write = swallow};

struct stream empty_stream = {&empty_type, .holders = 1, .flags = OPEN_READ | OPEN_WRITE};

void stream_drop(struct stream *stream)
{
    if (stream && --stream->holders == 0)
        stream->type->destroy(stream);
}

long stream_read(struct stream *stream, void *buffer, size_t size)
{
    if (!(stream->flags & OPEN_READ) || !stream->type->read)
        return -ERROR_UNSUPPORTED;
    long count = stream->type->read(stream, buffer, size);
    if (count > 0)
        stream->position += count;
    return count;
}

long stream_write(struct stream *stream, const void *bytes, size_t size)
{
    if (!(stream->flags & OPEN_WRITE) || !stream->type->write)
        return -ERROR_READ_ONLY;
    if (stream->flags & OPEN_APPEND)
        stream->position = stream->type->length(stream);
    long result = stream->type->write(stream, bytes, size);
    if (result >= 0)
        stream->position += size;
    return result;
}

bool stream_is_readable(struct stream *stream)
{
    return !(stream->flags & OPEN_READ) || !stream->type->is_readable ||
           stream->type->is_readable(stream);
}

void stream_print(struct stream *stream, const char *pattern, ...)
{
    char line[JOB_LINE_SIZE + 200];
    va_list arguments;

    va_start(arguments, pattern);
    size_t length = format_list(line, sizeof line, pattern, arguments);
    va_end(arguments);
    stream_write(stream, line, length);
}
