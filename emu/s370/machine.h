/* A whole System/370: a processor, storage, channels and devices, with an operator who presses the
 * request key when there is something to type, and who goes home when there is no more. */
#pragma once

#include "emu/s370/config.h"
#include "emu/s370/cpu/cpu.h"
#include "emu/s370/io/keyboard.h"

/* About 160 KB: keep it off the stack. It starts as zeros. */
struct s370_machine {
    const struct s370_host *host;
    struct s370_configuration configuration;
    struct s370_storage storage;
    struct s370_channels channels;
    struct s370_cpu cpu;
    struct s370_keyboard keyboard;
    struct s370_device *console; /* the first, whose request key is pressed; or null */
    bool has_displays, has_had_terminal;
    uint64_t idle_since, idle_instructions;
    uint64_t last_poll, last_flush;
};

/* Each of these returns false after saying why among the host's notes. */

/* Builds the machine that a configuration describes. It is to be closed even after a refusal. */
bool s370_machine_open(struct s370_machine *machine, const struct s370_host *host,
                       const char *title, const char *name);

/* Loads a file into storage from 0, and presses the restart key. */
bool s370_machine_load_core(struct s370_machine *machine, const char *title);

/* The load key. The address must be a device's. */
bool s370_machine_ipl(struct s370_machine *machine, uint16_t address);

/* Runs to the end, and returns whether that was a normal one. */
bool s370_machine_run(struct s370_machine *machine);

/* Writes out all that the devices hold. It allocates and frees nothing, so it may be called when
 * the run has been broken off at any point. */
bool s370_machine_flush(struct s370_machine *machine);
bool s370_machine_save_core(const struct s370_machine *machine, const char *title);

bool s370_machine_close(struct s370_machine *machine);
