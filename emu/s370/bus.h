/* All that the System/370's processor and its channels know of each other: main storage with its
 * keys, the I/O instructions, and I/O interruptions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define S370_STORAGE_MAX (1U << 24)
#define S370_KEY_SHIFT 11
#define S370_KEY_BLOCK (1U << S370_KEY_SHIFT)

enum s370_key_bits {
    S370_KEY_ACCESS = 0xF0,
    S370_KEY_FETCH_PROTECTED = 0x08,
    S370_KEY_REFERENCED = 0x04,
    S370_KEY_CHANGED = 0x02,
};

/* It starts as zeros, but for `bytes` and `size`. */
struct s370_storage {
    uint8_t *bytes;
    uint32_t size; /* a multiple of S370_KEY_BLOCK */
    uint8_t keys[S370_STORAGE_MAX >> S370_KEY_SHIFT];

    /* A translator watches the blocks that it has taken code from, and is told of stores there. */
    bool watched[S370_STORAGE_MAX >> S370_KEY_SHIFT];
    void *watcher;
    void (*tell_watcher)(void *watcher, uint32_t absolute, uint32_t length);
};

/* Whoever stores into `bytes`, once the processor has run, says so just before or after. */
static inline void s370_note_store(struct s370_storage *storage, uint32_t absolute, uint32_t length)
{
    while (length > 0 && absolute < storage->size) {
        uint32_t left = S370_KEY_BLOCK - absolute % S370_KEY_BLOCK;
        uint32_t part = length < left ? length : left;
        if (storage->watched[absolute >> S370_KEY_SHIFT])
            storage->tell_watcher(storage->watcher, absolute, part);
        absolute += part;
        length -= part;
    }
}

enum s370_io_order {
    S370_START_IO,
    S370_START_IO_FAST,
    S370_TEST_IO,
    S370_CLEAR_IO,
    S370_HALT_IO,
    S370_HALT_DEVICE,
    S370_TEST_CHANNEL,
    S370_STORE_CHANNEL_ID,
};

/* The channels fetch the CAW and store the CSW and the channel ID themselves, in the page at
 * absolute address `prefix`. Channel n is bit n, from the left, of a 32-bit mask, as in CR2. */
struct s370_bus {
    void *channels;
    uint32_t pending; /* kept by the channels: those with an interruption to give */

    /* Obeys an I/O instruction, and returns its condition code. */
    int (*order)(void *channels, enum s370_io_order order, uint16_t address, uint32_t prefix);

    /* Clears the first interruption pending on an enabled channel, stores its CSW, and returns its
     * device address. Called only when `pending & enabled` is not zero. */
    uint16_t (*take_interruption)(void *channels, uint32_t enabled, uint32_t prefix);
};
