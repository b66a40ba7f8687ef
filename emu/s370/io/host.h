/* What a whole System/370 needs of the program around it: a clock, storage, files, a console. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define S370_TITLE_SIZE 1024

struct s370_cpu;

struct s370_host {
    void *context;

    /* Microseconds since 1970, never decreasing. */
    uint64_t (*now)(void *context);

    /* Waits until the clock reads `until` (UINT64_MAX: for ever) or, if `watch_keyboard`, until a
     * read of the keyboard would not wait. Returns whether that is so. Input from a display also
     * ends the wait. */
    bool (*wait)(void *context, uint64_t until, bool watch_keyboard);

    /* Turns a file's name in a configuration into the title that open() takes, of at most
     * S370_TITLE_SIZE bytes. Returns NULL, or why it cannot. */
    const char *(*locate)(void *context, const char *name, char *title);

    /* Main storage, all zeros, which stays the host's. NULL if there is none. */
    uint8_t *(*storage)(void *context, size_t size);

    /* Why the C library's last system call failed. */
    const char *(*last_error)(void);

    /* The sockets of 3270 displays; all three are null if the host has none. The first takes a
     * socket for a device and returns its number, or -1. A read never waits: it returns the number
     * of bytes, or -1 when a connection has ended. */
    int (*open_display)(void *context, uint16_t address);
    long (*read_display)(void *context, int socket, uint8_t *bytes, size_t size);
    void (*write_display)(void *context, int socket, const uint8_t *bytes, size_t size);

    /* Called before each turn of the processor, for a monitor, which may lower the turn's `budget`
     * of instructions. False ends the run. May be null. */
    bool (*before_turn)(void *context, struct s370_cpu *cpu, uint32_t *budget);

    void *code_cache;       /* for s370_attach_translator(), or NULL */
    int keyboard;           /* a file descriptor */
    bool keyboard_echoes;   /* a person types on it, and sees each line end on the typewriter */
    FILE *typewriter;       /* the console's printing */
    FILE *notes;            /* everything that the guest did not print */
    uint64_t *instructions; /* kept up to date with the number run */
};
