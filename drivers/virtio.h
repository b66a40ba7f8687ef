/* Virtio over PCI, in its legacy form, which needs only I/O ports and one MSI-X message. */
#pragma once

#include "kernel/sched/wait.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum virtio_kind {
    VIRTIO_BLOCK = 0x1001,
    VIRTIO_CONSOLE = 0x1003,
    VIRTIO_9P = 0x1009,
};

struct virtio_device {
    uint16_t ports;
    uint32_t features;
};

/* A queue has one chain in flight at a time, which keeps every driver a straight line. */
struct virtqueue {
    const struct virtio_device *device;
    uint16_t index, size;
    uint16_t sent; /* chains, counted as the device counts those that it has used */
    struct virtio_descriptor *descriptors;
    volatile struct virtio_available *available;
    volatile struct virtio_used *used;
    struct wait_queue completion;
};

/* A piece of a chain: kernel storage that the device reads, or fills. */
struct virtio_piece {
    const void *bytes;
    size_t size;
    bool device_fills;
};

/* Resets the `nth` device of a kind and agrees on features. False if there is none. */
bool virtio_open(struct virtio_device *device, enum virtio_kind kind, unsigned nth,
                 uint32_t features, const char *name, void (*interrupt)(void *), void *argument);
void virtio_open_queue(const struct virtio_device *device, struct virtqueue *queue, uint16_t index);
void virtio_go(const struct virtio_device *device);
void virtio_configuration(const struct virtio_device *device, unsigned offset, void *buffer,
                          size_t size);

void virtqueue_send(struct virtqueue *queue, const struct virtio_piece *pieces, size_t count);
bool virtqueue_is_busy(const struct virtqueue *queue);
uint16_t virtqueue_used(const struct virtqueue *queue); /* chains, so far */

/* How many bytes the device filled in the last chain. */
uint32_t virtqueue_filled(const struct virtqueue *queue);

/* Sends a chain and waits until it has been used. The device's interrupt routine must wake
 * `completion`; virtqueue_interrupt is such a routine, for a device with one queue. */
void virtqueue_call(struct virtqueue *queue, const struct virtio_piece *pieces, size_t count);
void virtqueue_interrupt(void *queue);

/* The other use of a queue: as an inbox of many single buffers, for messages that the device
 * cannot hold back. `taken` counts those taken so far; NULL says that none is filled. */
void virtqueue_offer(struct virtqueue *queue, uint16_t descriptor, void *buffer, size_t size);
void *virtqueue_take(struct virtqueue *queue, uint16_t *taken);
