/* HELP draws on the commands' own definitions, so it cannot fall behind them. */
#include "jobs/system/commands.h"

#include <stdio.h>

static void list_commands(void)
{
    static const struct {
        enum command_server server;
        const char *heading;
    } groups[] = {
        {SERVED_BY_ODT, "To begin with"},
        {SERVED_BY_MCP, "Running jobs, and the mix. A mix number n may come first: 12DS"},
        {SERVED_BY_SYSTEM_JOB, "Files and the system"},
        {SERVED_BY_USERS_JOB, "Machines, languages and workloads"},
        {SERVED_BY_SUPERVISOR, "The supervisor's own"},
    };
    struct command command;

    for (size_t group = 0; group < sizeof groups / sizeof groups[0]; group++) {
        printf("%s\n", groups[group].heading);
        for (size_t index = 0; command_at(index, &command); index++)
            if (command.server == groups[group].server && !command.is_resident)
                printf("  %-9s %s\n", command.name, command.summary);
    }
    printf("HELP word explains one. A title is FAMILY/FILE, EXAMPLES/name or HOST/path.\n");
}

static void explain(const struct command *command)
{
    const struct job_definition *definition = &command->definition;

    printf("%s%s%s\n%s.\n", command->name, *command->usage ? " " : "", command->usage,
           command->summary);
    if (*command->details)
        printf("%s\n", command->details);
    if (*command->extensions)
        printf("RUN and EX choose it for: %s\n", command->extensions);
    if (command->server >= SERVED_BY_SYSTEM_JOB)
        printf("Job list entry: version %u, %sre-entrant, %srelocatable.\n", definition->version,
               definition->bits & JOB_REENTRANT ? "" : "not ",
               definition->bits & JOB_RELOCATABLE ? "" : "not ");
}

static int help_main(const struct job *job)
{
    struct command command;
    int status = EXIT_NORMAL;

    if (job->word_count == 1)
        list_commands();
    for (int i = 1; i < job->word_count; i++) {
        if (command_find(job->words[i], &command)) {
            explain(&command);
        } else {
            command_report_unknown(job->words[i]);
            status = EXIT_ABNORMAL;
        }
    }
    return status;
}

JOB(help) = {
    .name = "HELP",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .usage = "[word]",
    .summary = "List the commands, or explain one",
    .header = {.entry = help_main, .devices = STATION_DEVICES},
};
