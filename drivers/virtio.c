#include "drivers/virtio.h"

#include "drivers/pci.h"
#include "kernel/mm/frames.h"
#include "kernel/panic.h"
#include "kernel/processor.h"
#include "kernel/trap.h"
#include "kernel/x86.h"

#include <stdatomic.h>

#define VIRTIO_VENDOR 0x1AF4

enum virtio_register {
    DEVICE_FEATURES = 0,
    DRIVER_FEATURES = 4,
    QUEUE_PAGE = 8,
    QUEUE_SIZE = 12,
    QUEUE_SELECT = 14,
    QUEUE_NOTIFY = 16,
    DEVICE_STATUS = 18,
    QUEUE_MESSAGE = 22,
    CONFIGURATION = 24,
};

#define STATUS_DRIVER_FOUND 3
#define STATUS_DRIVER_READY 7
#define DESCRIPTOR_NEXT 1
#define DESCRIPTOR_FILLED 2

struct virtio_descriptor {
    uint64_t address;
    uint32_t size;
    uint16_t flags, next;
};

struct virtio_available {
    uint16_t flags, count;
    uint16_t heads[];
};

struct virtio_used {
    uint16_t flags, count;
    struct {
        uint32_t head, filled;
    } ring[];
};

bool virtio_open(struct virtio_device *device, enum virtio_kind kind, unsigned nth,
                 uint32_t features, const char *name, void (*interrupt)(void *), void *argument)
{
    for (pci_slot slot = 0; slot < PCI_SLOTS; slot += 8) {
        if (pci_identity(slot) != ((uint32_t)kind << 16 | VIRTIO_VENDOR) || nth--)
            continue;
        device->ports = pci_enable(slot);
        out8(device->ports + DEVICE_STATUS, 0);
        if (!pci_route_messages(slot, trap_attach(name, interrupt, argument)))
            return false;
        out8(device->ports + DEVICE_STATUS, STATUS_DRIVER_FOUND);
        device->features = in32(device->ports + DEVICE_FEATURES) & features;
        out32(device->ports + DRIVER_FEATURES, device->features);
        return true;
    }
    return false;
}

void virtio_open_queue(const struct virtio_device *device, struct virtqueue *queue, uint16_t index)
{
    out16(device->ports + QUEUE_SELECT, index);
    uint16_t size = in16(device->ports + QUEUE_SIZE);
    size_t descriptor_bytes = size * sizeof(struct virtio_descriptor);
    size_t used_offset = ROUND_UP(descriptor_bytes + 6 + 2UL * size, PAGE_BYTES);
    char *rings = frames_assign(used_offset + 6 + 8UL * size, FRAME_FIXED_NUCLEUS);

    if (!rings)
        panic("no storage for a virtio queue");
    *queue = (struct virtqueue){
        .device = device,
        .index = index,
        .size = size,
        .descriptors = (void *)rings,
        .available = (void *)(rings + descriptor_bytes),
        .used = (void *)(rings + used_offset),
    };
    out16(device->ports + QUEUE_MESSAGE, 0);
    out32(device->ports + QUEUE_PAGE, to_real(rings) / PAGE_BYTES);
}

void virtio_go(const struct virtio_device *device)
{
    out8(device->ports + DEVICE_STATUS, STATUS_DRIVER_READY);
}

void virtio_configuration(const struct virtio_device *device, unsigned offset, void *buffer,
                          size_t size)
{
    for (uint8_t *byte = buffer; size--; byte++)
        *byte = in8(device->ports + CONFIGURATION + offset++);
}

static void make_available(struct virtqueue *queue, uint16_t head)
{
    queue->available->heads[queue->sent % queue->size] = head;
    atomic_thread_fence(memory_order_release);
    queue->available->count = ++queue->sent;
    out16(queue->device->ports + QUEUE_NOTIFY, queue->index);
}

void virtqueue_send(struct virtqueue *queue, const struct virtio_piece *pieces, size_t count)
{
    uint16_t next = 0;

    for (const struct virtio_piece *piece = pieces; piece < pieces + count; piece++) {
        if (!piece->size)
            continue;
        queue->descriptors[next] = (struct virtio_descriptor){
            .address = to_real(piece->bytes),
            .size = piece->size,
            .flags = DESCRIPTOR_NEXT | (piece->device_fills ? DESCRIPTOR_FILLED : 0),
            .next = next + 1,
        };
        next++;
    }
    queue->descriptors[next - 1].flags &= ~DESCRIPTOR_NEXT;
    make_available(queue, 0);
}

uint16_t virtqueue_used(const struct virtqueue *queue)
{
    uint16_t count = queue->used->count;
    atomic_thread_fence(memory_order_acquire);
    return count;
}

bool virtqueue_is_busy(const struct virtqueue *queue)
{
    return virtqueue_used(queue) != queue->sent;
}

uint32_t virtqueue_filled(const struct virtqueue *queue)
{
    return queue->used->ring[(uint16_t)(queue->sent - 1) % queue->size].filled;
}

void virtqueue_call(struct virtqueue *queue, const struct virtio_piece *pieces, size_t count)
{
    virtqueue_send(queue, pieces, count);
    while (virtqueue_is_busy(queue)) {
        if (current_task)
            wait_on(&queue->completion, JOB_WAITING_IO);
        else
            spin_pause(); /* start-up has no task to put to wait */
    }
}

void virtqueue_interrupt(void *queue)
{
    wake_all(&((struct virtqueue *)queue)->completion);
}

void virtqueue_offer(struct virtqueue *queue, uint16_t descriptor, void *buffer, size_t size)
{
    queue->descriptors[descriptor] =
        (struct virtio_descriptor){to_real(buffer), size, DESCRIPTOR_FILLED, 0};
    make_available(queue, descriptor);
}

void *virtqueue_take(struct virtqueue *queue, uint16_t *taken)
{
    if (queue->used->count == *taken)
        return NULL;
    atomic_thread_fence(memory_order_acquire);
    return from_real(queue->descriptors[queue->used->ring[(*taken)++ % queue->size].head].address);
}
