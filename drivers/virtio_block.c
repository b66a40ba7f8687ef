/* Virtio disks, known by their serial numbers. */
#include "drivers/virtio.h"
#include "kernel/io/disk.h"
#include "kernel/sched/dispatch.h"

#include <string.h>

#define DISKS_MAX 2
#define FEATURE_FLUSH 0x200
#define SERIAL_BYTES 20

enum request_type {
    REQUEST_READ = 0,
    REQUEST_WRITE = 1,
    REQUEST_FLUSH = 4,
    REQUEST_SERIAL = 8,
};

struct block_device {
    struct disk disk;
    struct virtio_device device;
    struct virtqueue queue;
    struct lock lock;
    char serial[SERIAL_BYTES + 1];
};

static long request(struct block_device *block, enum request_type type, uint64_t offset,
                    const struct disk_piece *data, size_t count)
{
    struct {
        uint32_t type, reserved;
        uint64_t block;
    } header = {type, 0, offset / DISK_BLOCK_BYTES};
    struct virtio_piece pieces[DISK_PIECES_MAX + 2] = {{&header, sizeof header, false}};
    uint8_t status = UINT8_MAX;

    for (size_t i = 0; i < count; i++)
        pieces[i + 1] = (struct virtio_piece){data[i].bytes, data[i].size, type != REQUEST_WRITE};
    pieces[count + 1] = (struct virtio_piece){&status, sizeof status, true};
    lock_take(&block->lock);
    virtqueue_call(&block->queue, pieces, count + 2);
    lock_give(&block->lock);
    dispatch_notice(IO_ENDED, IO_FACTOR_DISK);
    return status ? -ERROR_IO : 0;
}

static long transfer(struct disk *disk, bool is_write, uint64_t offset,
                     const struct disk_piece *pieces, size_t count)
{
    return request((struct block_device *)disk, is_write ? REQUEST_WRITE : REQUEST_READ, offset,
                   pieces, count);
}

static long flush(struct disk *disk)
{
    struct block_device *block = (struct block_device *)disk;
    return block->device.features & FEATURE_FLUSH ? request(block, REQUEST_FLUSH, 0, NULL, 0) : 0;
}

static void start(struct block_device *block)
{
    uint64_t blocks;

    virtio_configuration(&block->device, 0, &blocks, sizeof blocks);
    block->disk = (struct disk){blocks * DISK_BLOCK_BYTES, transfer, flush, NULL};
    virtio_open_queue(&block->device, &block->queue, 0);
    virtio_go(&block->device);
    request(block, REQUEST_SERIAL, 0, &(struct disk_piece){block->serial, SERIAL_BYTES}, 1);
}

struct disk *virtio_block_find(const char *serial)
{
    static struct block_device devices[DISKS_MAX];

    for (unsigned nth = 0; nth < DISKS_MAX; nth++) {
        struct block_device *block = &devices[nth];
        if (!block->device.ports && virtio_open(&block->device, VIRTIO_BLOCK, nth, FEATURE_FLUSH,
                                                "DISK", virtqueue_interrupt, &block->queue))
            start(block);
        if (!strcmp(block->serial, serial))
            return &block->disk;
    }
    return NULL;
}
