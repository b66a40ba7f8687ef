/* The operands of ALGOL, and the way from a title to a program that is ready to run. */
#pragma once

#include "emu/b6700/mcp/job.h"

#define ALGOL_USAGE "title [LIST] [SYNTAX] [CODE=title] [PROCESSORS=2]"

struct algol_command {
    const char *title, *code_title;
    bool lists, only_compiles;
    struct text source;
    struct b6700_program program;
};

/* `words` are ended by NULL. Fills in the host's operands and processors. False after a message. */
bool algol_parse_command(struct algol_command *command, char *const *words,
                         struct b6700_host *host);

/* Compiles a source, or reads a code file. `name` is what diagnostics call it. False after a
 * message. Either way the command is to be freed. */
bool algol_prepare(struct algol_command *command, const char *name, struct b6700_host *host);
void algol_free_command(struct algol_command *command);
