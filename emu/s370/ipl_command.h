/* The command IPL config [address] [LOAD=title] [SAVE=title] [NAME=text], from its words to its
 * exit status. */
#pragma once

#include "emu/s370/machine.h"

#define S370_IPL_USAGE "config [address] [LOAD=title] [SAVE=title] [NAME=text]"

enum s370_ipl_status {
    S370_IPL_NORMAL,
    S370_IPL_ABNORMAL,
    S370_IPL_REFUSED, /* bad usage, or a file that cannot be used: nothing has run */
};

/* It starts as zeros. */
struct s370_ipl_command {
    const char *configuration, *address, *load, *save, *name;
    bool started;
    struct s370_machine machine;
};

/* `words` are the operands. A refusal says why on `notes`. */
bool s370_ipl_parse(struct s370_ipl_command *command, int count, char *const *words, FILE *notes);

enum s370_ipl_status s370_ipl_obey(struct s370_ipl_command *command, const struct s370_host *host);

/* Writes out the devices' files and the saved storage, even if the run has been broken off. */
bool s370_ipl_preserve(struct s370_ipl_command *command);
