#include "kernel/io/devices.h"

#include "kernel/io/displays.h"
#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/mm/frames.h"
#include "kernel/panic.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"

#include <string.h>

#define DEVICES_MAX 32
#define POSITION_MAX (1ULL << 40)

static struct device {
    const char *type;
    struct stream *stream;
    bool is_exclusive;
} devices[DEVICES_MAX];
static size_t device_count;

void device_register(const char *type, struct stream *stream, bool is_exclusive)
{
    if (device_count == DEVICES_MAX)
        panic("too many devices");
    stream->holders = 1;
    devices[device_count++] = (struct device){type, stream, is_exclusive};
}

long device_install(struct stream *stream)
{
    struct stream **table = current_task->structure->devices;

    for (long i = 0; i < LOGICAL_DEVICES; i++) {
        if (!table[i]) {
            table[i] = stream;
            return i + 1;
        }
    }
    stream_drop(stream);
    return -ERROR_TOO_MANY_OPEN;
}

long device_acquire(const char *type)
{
    long result = -ERROR_NO_SUCH_DEVICE;

    if (!memcmp(type, DISPLAY_DEVICE_TYPE, DEVICE_TYPE_LENGTH))
        return display_acquire();
    for (size_t i = 0; i < STATION_STREAMS; i++)
        if (!memcmp(type, &STATION_DEVICES[i * DEVICE_TYPE_LENGTH], DEVICE_TYPE_LENGTH))
            return device_install(stream_hold(current_task->station[i]));
    for (const struct device *device = devices; device < devices + device_count; device++) {
        if (memcmp(type, device->type, DEVICE_TYPE_LENGTH) != 0)
            continue;
        if (!task_is_system(current_task))
            return -ERROR_PRIVILEGED;
        if (!device->is_exclusive || device->stream->holders == 1)
            return device_install(stream_hold(device->stream));
        result = -ERROR_DEVICE_BUSY;
    }
    return result;
}

struct stream *device_find(uint64_t number)
{
    return number - 1 < LOGICAL_DEVICES ? current_task->structure->devices[number - 1] : NULL;
}

struct stream *device_hold(uint64_t number)
{
    struct stream *stream = device_find(number);
    return stream ? stream_hold(stream) : NULL;
}

long svc_device(const struct svc_call *call)
{
    char type[DEVICE_TYPE_LENGTH];
    long result = job_fetch(type, call->first, sizeof type);

    return result < 0 ? result : device_acquire(type);
}

long svc_close(const struct svc_call *call)
{
    struct stream *stream = device_find(call->first);

    if (!stream)
        return -ERROR_HANDLE;
    current_task->structure->devices[call->first - 1] = NULL;
    long result = stream->type->commit ? stream->type->commit(stream) : 0;
    stream_drop(stream);
    return result;
}

/* Only a file is read on until the job's buffer is full. */
static long read_through(struct stream *stream, char *buffer, size_t room, uintptr_t to,
                         size_t size)
{
    for (size_t done = 0;;) {
        long count = stream_read(stream, buffer, MIN(size - done, room));
        long result = count > 0 ? job_store(to + done, buffer, count) : count;
        if (result < 0)
            return result;
        done += count;
        if (!count || done == size || stream->type->kind != STREAM_FILE)
            return (long)done;
        dispatch_breathe();
    }
}

static long write_through(struct stream *stream, char *buffer, size_t room, uintptr_t from,
                          size_t size)
{
    for (size_t done = 0;;) {
        size_t count = MIN(size - done, room);
        long result = job_fetch(buffer, from + done, count);
        if (result < 0 || (result = stream_write(stream, buffer, count)) < 0)
            return result;
        done += count;
        if (done == size)
            return (long)done;
        if (current_task->is_ending)
            return -ERROR_INTERRUPTED;
        dispatch_breathe();
    }
}

/* The bytes pass through a kernel buffer, so that no device ever touches pageable storage. */
static long transfer(const struct svc_call *call, bool is_read)
{
    char small[JOB_LINE_SIZE + 128];
    size_t size = call->third;
    size_t room = MIN(size, TRANSFER_BYTES_MAX);
    long result = job_check(call->second, size, is_read ? TOUCH_WRITE : TOUCH_READ);

    if (!device_find(call->first))
        return -ERROR_HANDLE;
    if (result < 0 || !size)
        return result;
    char *buffer = room > sizeof small ? frames_assign_unset(room, FRAME_ASSIGN_FREE) : small;
    if (!buffer)
        return -ERROR_NO_STORAGE;

    struct stream *stream = device_hold(call->first);
    result = (is_read ? read_through : write_through)(stream, buffer, room, call->second, size);
    stream_drop(stream);
    if (buffer != small)
        frames_free(buffer, room);
    return result;
}

long svc_read(const struct svc_call *call)
{
    return transfer(call, true);
}

long svc_write(const struct svc_call *call)
{
    return transfer(call, false);
}

long svc_seek(const struct svc_call *call)
{
    struct stream *stream = device_find(call->first);

    if (!stream)
        return -ERROR_HANDLE;
    if (!stream->type->length)
        return -ERROR_UNSUPPORTED;
    uint64_t position =
        call->second + (call->third == SEEK_FROM_HERE  ? stream->position
                        : call->third == SEEK_FROM_END ? stream->type->length(stream)
                                                       : 0);
    if (call->third > SEEK_FROM_END || position > POSITION_MAX)
        return -ERROR_ARGUMENT;
    stream->position = position;
    return (long)position;
}

long svc_stream_control(const struct svc_call *call)
{
    struct stream *stream = device_hold(call->first);
    long result = -ERROR_UNSUPPORTED;

    if (!stream)
        return -ERROR_HANDLE;
    if (call->second > STREAM_FOREGROUND || call->third > POSITION_MAX)
        result = -ERROR_ARGUMENT;
    else if (call->second == STREAM_KIND)
        result = stream->type->kind;
    else if (call->second == STREAM_TRUNCATE && !(stream->flags & OPEN_WRITE))
        result = -ERROR_READ_ONLY;
    else if (stream->type->control)
        result = stream->type->control(stream, call->second, call->third);
    stream_drop(stream);
    return result;
}

long svc_set_attributes(const struct svc_call *call)
{
    struct file_attributes attributes;
    long result = job_fetch(&attributes, call->second, sizeof attributes);

    if (result < 0)
        return result;
    struct stream *stream = device_hold(call->first);
    if (!stream)
        return -ERROR_HANDLE;
    result = stream->type->set_attributes ? stream->type->set_attributes(stream, &attributes)
                                          : -ERROR_UNSUPPORTED;
    stream_drop(stream);
    return result;
}
