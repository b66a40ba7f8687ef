/* Every word that an operator's line can begin with, whoever serves it. */
#pragma once

#include "lib/job/job.h"

enum command_server {
    SERVED_BY_SUPERVISOR,
    SERVED_BY_ODT,
    SERVED_BY_MCP,
    SERVED_BY_SYSTEM_JOB,
    SERVED_BY_USERS_JOB,
};

struct command {
    enum command_server server;
    bool is_resident;
    const char *name, *usage, *summary, *details, *extensions;
    struct job_definition definition; /* where a job's texts are kept */
};

/* False past the last. */
bool command_at(size_t index, struct command *command);
bool command_find(const char *name, struct command *command);

/* Says that there is no such command, and which is the nearest. */
void command_report_unknown(const char *name);
