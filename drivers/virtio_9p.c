#include "drivers/virtio_9p.h"

#include "drivers/virtio.h"
#include "kernel/sched/dispatch.h"

#include <string.h>

#define DEVICES_MAX 2
#define FEATURE_MOUNT_TAG 1
#define MESSAGE_BYTES 1024
#define HEADER_BYTES 7
#define DATA_HEADER_BYTES 11
#define QID_BYTES 13
#define QID_SYMBOLIC_LINK 0x02
#define NO_FID 0xFFFFFFFF
#define GET_BASIC_ATTRIBUTES 0x7FF
#define SET_SIZE 0x08
#define NAME_ENTRY_BYTES_MAX 288

enum message_type {
    R_ERROR = 7,
    T_OPEN = 12,
    T_CREATE = 14,
    T_GET_ATTRIBUTES = 24,
    T_SET_ATTRIBUTES = 26,
    T_READ_FOLDER = 40,
    T_SYNC = 50,
    T_RENAME = 74,
    T_UNLINK = 76,
    T_VERSION = 100,
    T_ATTACH = 104,
    T_WALK = 110,
    T_READ = 116,
    T_WRITE = 118,
    T_CLUNK = 120,
};

struct ninep {
    struct virtio_device device;
    struct virtqueue queue;
    struct lock lock;
    char tag[16];
    uint32_t last_fid;
};

/* A request is built here, and its reply then read from here. Numbers are little-endian. */
struct message {
    uint8_t request[MESSAGE_BYTES], reply[MESSAGE_BYTES];
    size_t at;
};

static void put(struct message *message, uint64_t value, size_t bytes)
{
    memcpy(message->request + message->at, &value, bytes);
    message->at += bytes;
}

/* Names are at most 255 bytes, so two fit with room to spare. */
static void put_name(struct message *message, const char *name)
{
    size_t length = strnlen(name, FILE_NAME_SIZE);

    put(message, length, 2);
    memcpy(message->request + message->at, name, length);
    message->at += length;
}

static uint64_t get(struct message *message, size_t bytes)
{
    uint64_t value = 0;

    memcpy(&value, message->reply + message->at, bytes);
    message->at += bytes;
    return value;
}

static void begin(struct message *message, enum message_type type, uint32_t first_field)
{
    message->at = 4;
    put(message, type, 1);
    put(message, 0, 2);
    put(message, first_field, 4);
}

static long error_of(uint32_t linux_errno)
{
    static const uint8_t errors[] = {
        [1] = ERROR_NOT_PERMITTED,  [2] = ERROR_NO_SUCH_FILE,   [13] = ERROR_NOT_PERMITTED,
        [17] = ERROR_FILE_EXISTS,   [20] = ERROR_NOT_FOLDER,    [21] = ERROR_IS_FOLDER,
        [24] = ERROR_TOO_MANY_OPEN, [27] = ERROR_TOO_LARGE,     [28] = ERROR_FULL,
        [30] = ERROR_READ_ONLY,     [36] = ERROR_NAME_TOO_LONG, [40] = ERROR_NOT_PLAIN_FILE,
        [122] = ERROR_FULL,
    };
    return -(linux_errno < COUNT_OF(errors) && errors[linux_errno] ? errors[linux_errno]
                                                                   : ERROR_IO);
}

/* Bulk data follows the request or the reply's count, without being copied. */
static long exchange_data(struct ninep *ninep, struct message *message, struct virtio_piece data)
{
    uint32_t size = message->at + (data.device_fills ? 0 : data.size);
    struct virtio_piece request = {message->request, message->at, false};
    struct virtio_piece reply = {message->reply, data.size ? DATA_HEADER_BYTES : MESSAGE_BYTES,
                                 true};
    struct virtio_piece pieces[] = {request, data.device_fills ? reply : data,
                                    data.device_fills ? data : reply};

    memcpy(message->request, &size, sizeof size);
    lock_take(&ninep->lock);
    virtqueue_call(&ninep->queue, pieces, COUNT_OF(pieces));
    lock_give(&ninep->lock);
    dispatch_notice(IO_ENDED, IO_FACTOR_DISK);
    message->at = HEADER_BYTES;
    return message->reply[4] == R_ERROR ? error_of(get(message, 4)) : 0;
}

static long exchange(struct ninep *ninep, struct message *message)
{
    return exchange_data(ninep, message, (struct virtio_piece){0});
}

static bool attach(struct ninep *ninep)
{
    struct message message;

    begin(&message, T_VERSION, NINEP_DATA_MAX + MESSAGE_BYTES);
    put_name(&message, "9P2000.L");
    if (exchange(ninep, &message) < 0)
        return false;
    begin(&message, T_ATTACH, NINEP_ROOT);
    put(&message, NO_FID, 4);
    put_name(&message, "");
    put_name(&message, "");
    put(&message, NO_FID, 4);
    return exchange(ninep, &message) >= 0;
}

struct ninep *ninep_find(const char *tag)
{
    static struct ninep devices[DEVICES_MAX];

    for (unsigned nth = 0; nth < DEVICES_MAX; nth++) {
        struct ninep *ninep = &devices[nth];
        if (!ninep->device.ports && virtio_open(&ninep->device, VIRTIO_9P, nth, FEATURE_MOUNT_TAG,
                                                "FOLDER", virtqueue_interrupt, &ninep->queue)) {
            uint16_t length;
            virtio_configuration(&ninep->device, 0, &length, sizeof length);
            virtio_configuration(&ninep->device, 2, ninep->tag, MIN(length, sizeof ninep->tag - 1));
            virtio_open_queue(&ninep->device, &ninep->queue, 0);
            virtio_go(&ninep->device);
        }
        if (!strcmp(ninep->tag, tag))
            return attach(ninep) ? ninep : NULL;
    }
    return NULL;
}

long ninep_walk(struct ninep *ninep, uint32_t from, const char *name, uint32_t *fid)
{
    struct message message;

    *fid = ++ninep->last_fid;
    begin(&message, T_WALK, from);
    put(&message, *fid, 4);
    put(&message, name != NULL, 2);
    if (name)
        put_name(&message, name);
    long result = exchange(ninep, &message);
    if (result >= 0 && get(&message, 2) && get(&message, 1) & QID_SYMBOLIC_LINK) {
        ninep_clunk(ninep, *fid);
        return -ERROR_NOT_PLAIN_FILE;
    }
    return result;
}

void ninep_clunk(struct ninep *ninep, uint32_t fid)
{
    struct message message;

    begin(&message, T_CLUNK, fid);
    exchange(ninep, &message);
}

long ninep_attributes(struct ninep *ninep, uint32_t fid, struct ninep_attributes *attributes)
{
    struct message message;

    begin(&message, T_GET_ATTRIBUTES, fid);
    put(&message, GET_BASIC_ATTRIBUTES, 8);
    long result = exchange(ninep, &message);
    message.at += 8 + QID_BYTES;
    attributes->mode = get(&message, 4);
    message.at += 4 + 4 + 8 + 8; /* owner, group, links, device */
    attributes->size = get(&message, 8);
    message.at += 8 + 8 + 16; /* block size, blocks, access time */
    attributes->modified = (int64_t)get(&message, 8);
    return result;
}

long ninep_open(struct ninep *ninep, uint32_t fid, unsigned flags)
{
    struct message message;

    begin(&message, T_OPEN, fid);
    put(&message, flags, 4);
    return exchange(ninep, &message);
}

long ninep_create(struct ninep *ninep, uint32_t fid, const char *name, unsigned flags,
                  uint32_t mode)
{
    struct message message;

    begin(&message, T_CREATE, fid);
    put_name(&message, name);
    put(&message, flags | NINEP_CREATE | NINEP_EXCLUSIVE, 4);
    put(&message, mode, 4);
    put(&message, NO_FID, 4); /* no particular group */
    return exchange(ninep, &message);
}

static long transfer(struct ninep *ninep, enum message_type type, uint32_t fid, uint64_t offset,
                     struct virtio_piece data)
{
    struct message message;

    begin(&message, type, fid);
    put(&message, offset, 8);
    put(&message, data.size, 4);
    long result = exchange_data(ninep, &message, data);
    return result < 0 ? result : (long)get(&message, 4);
}

long ninep_read(struct ninep *ninep, uint32_t fid, uint64_t offset, void *buffer, size_t size)
{
    return transfer(ninep, T_READ, fid, offset, (struct virtio_piece){buffer, size, true});
}

long ninep_write(struct ninep *ninep, uint32_t fid, uint64_t offset, const void *bytes, size_t size)
{
    return transfer(ninep, T_WRITE, fid, offset, (struct virtio_piece){bytes, size, false});
}

long ninep_truncate(struct ninep *ninep, uint32_t fid, uint64_t size)
{
    struct message message;

    begin(&message, T_SET_ATTRIBUTES, fid);
    put(&message, SET_SIZE, 4);
    for (int unset_field = 0; unset_field < 3; unset_field++)
        put(&message, 0, 4);
    put(&message, size, 8);
    for (int unset_time = 0; unset_time < 4; unset_time++)
        put(&message, 0, 8);
    return exchange(ninep, &message);
}

long ninep_sync(struct ninep *ninep, uint32_t fid)
{
    struct message message;

    begin(&message, T_SYNC, fid);
    put(&message, 0, 4);
    return exchange(ninep, &message);
}

long ninep_next_name(struct ninep *ninep, uint32_t fid, uint64_t *offset, char *name, size_t size)
{
    struct message message;

    begin(&message, T_READ_FOLDER, fid);
    put(&message, *offset, 8);
    put(&message, NAME_ENTRY_BYTES_MAX, 4);
    long result = exchange(ninep, &message);
    if (result < 0 || !get(&message, 4))
        return result;
    message.at += QID_BYTES;
    *offset = get(&message, 8);
    message.at++; /* its type */
    size_t length = get(&message, 2);
    length = MIN(length, size - 1);
    memcpy(name, message.reply + message.at, length);
    name[length] = '\0';
    return 1;
}

long ninep_unlink(struct ninep *ninep, uint32_t folder, const char *name)
{
    struct message message;

    begin(&message, T_UNLINK, folder);
    put_name(&message, name);
    put(&message, 0, 4);
    return exchange(ninep, &message);
}

long ninep_rename(struct ninep *ninep, uint32_t folder, const char *name, uint32_t new_folder,
                  const char *new_name)
{
    struct message message;

    begin(&message, T_RENAME, folder);
    put_name(&message, name);
    put(&message, new_folder, 4);
    put_name(&message, new_name);
    return exchange(ninep, &message);
}
