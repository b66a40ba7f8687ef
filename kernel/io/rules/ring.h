/* A ring of bytes whose size is a power of two. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct ring {
    uint8_t *bytes;
    size_t size;
    size_t put, taken;
};

static inline size_t ring_count(const struct ring *ring)
{
    return ring->put - ring->taken;
}

static inline size_t ring_room(const struct ring *ring)
{
    return ring->size - ring_count(ring);
}

/* Both move as much as they can, and return how much that was. */
static inline size_t ring_put(struct ring *ring, const void *bytes, size_t count)
{
    size_t done = 0;

    for (; done < count && ring_room(ring); done++)
        ring->bytes[ring->put++ & (ring->size - 1)] = ((const uint8_t *)bytes)[done];
    return done;
}

static inline size_t ring_take(struct ring *ring, void *buffer, size_t count)
{
    size_t done = 0;

    for (; done < count && ring_count(ring); done++)
        ((uint8_t *)buffer)[done] = ring->bytes[ring->taken++ & (ring->size - 1)];
    return done;
}
