/* The ODT job takes the operator's lines, from the console or from the launcher, and sees each one
 * through: the MCP's go down the ODT queue, the supervisor swallows its own, and any other starts
 * the job that it names. */
#include "jobs/system/commands.h"
#include "jobs/system/launcher.h"
#include "jobs/system/odt_queue.h"
#include "jobs/system/rules/operands.h"
#include "lib/text/words.h"

#include <stdio.h>
#include <string.h>

#define PROMPT "glasshouse> "

struct odt {
    uint32_t number;
    int requests, replies;
};

static int ask_mcp(const struct odt *odt, const char *verb, const char *line, bool is_launchers)
{
    struct odt_request request = {.sender = odt->number, .is_launchers = is_launchers};
    struct odt_reply reply = {0};

    if ((size_t)snprintf(request.line, sizeof request.line, "%s%s", verb, line) >=
        sizeof request.line) {
        printf("%s\n", error_text(ERROR_LINE_TOO_LONG));
        return EXIT_ABNORMAL;
    }
    svc_write(odt->requests, &request, sizeof request);
    while (reply.sender != odt->number)
        if (svc_read(odt->replies, &reply, sizeof reply) != sizeof reply)
            svc_exit(EXIT_ABNORMAL);
    return reply.status;
}

static int run_system_job(const char *name, const char *line)
{
    struct job_status status;
    long job = svc_start(&(struct start_request){.line = line});

    if (job < 0) {
        printf("%s: %s\n", name, error_text(job));
        return EXIT_ABNORMAL;
    }
    svc_stream_control(DEVICE_CONSOLE, STREAM_FOREGROUND, job);
    if (svc_collect(job, &status) < 0)
        return EXIT_ABNORMAL;
    if (status.end_cause == END_STOP || status.end_cause == END_DS)
        printf("%s =%ld STOPPED.\n", name, job);
    return status.exit_status;
}

static int obey(const struct odt *odt, const char *typed)
{
    char line[JOB_LINE_SIZE], copy[JOB_LINE_SIZE];
    struct command command;
    char *name;

    if (!operands_verb_first(typed, line, sizeof line)) {
        printf("%s\n", error_text(ERROR_LINE_TOO_LONG));
        return EXIT_ABNORMAL;
    }
    strlcpy(copy, line, sizeof copy);
    if (!words_split(copy, &name, 1) || line[0] == '#' || line[0] == '%')
        return EXIT_NORMAL;
    if (line[0] == '$') {
        printf("%s: HASP is not running\n", name);
        return EXIT_ABNORMAL;
    }
    if (!command_find(name, &command)) {
        command_report_unknown(name);
        return EXIT_ABNORMAL;
    }
    switch (command.server) {
    case SERVED_BY_SUPERVISOR:
        return svc_supervisor_command(line) ? EXIT_ABNORMAL : EXIT_NORMAL;
    case SERVED_BY_MCP:
        return ask_mcp(odt, "", line, false);
    case SERVED_BY_USERS_JOB:
        return ask_mcp(odt, "RUN ", line, false);
    default:
        return run_system_job(command.name, line);
    }
}

/* The console gives a line to a read, and so does the launcher, though perhaps in pieces. */
static long read_line(int device, char line[JOB_LINE_SIZE + 1])
{
    size_t length = 0;
    bool is_too_long = false;

    do {
        if (length == JOB_LINE_SIZE) {
            is_too_long = true;
            length = 0;
        }
        long count = svc_read(device, line + length, JOB_LINE_SIZE - length);
        if (count <= 0)
            return count ? count : -ERROR_CLOSED;
        length += count;
    } while (line[length - 1] != '\n');
    line[length - 1] = '\0';
    return is_too_long ? -ERROR_LINE_TOO_LONG : 0;
}

static int odt_main(const struct job *job)
{
    const struct odt odt = {
        .number = job->page->number,
        .requests = svc_queue(ODT_REQUEST_QUEUE, OPEN_WRITE, ODT_QUEUE_BYTES),
        .replies = svc_queue(ODT_REPLY_QUEUE, OPEN_READ, ODT_QUEUE_BYTES),
    };
    bool is_script = job_option_is("mode", "script");
    int keys = is_script ? svc_device("INPT") : DEVICE_RDR;
    char line[JOB_LINE_SIZE + 1];
    int status = EXIT_NORMAL;

    if (svc_option("line", line, sizeof line) >= 0) {
        launcher_tell("ready 0");
        launcher_tell("status %d", ask_mcp(&odt, "RUN ", line, true));
        return ask_mcp(&odt, "SHUTDOWN", "", false);
    }
    for (;;) {
        if (!is_script)
            svc_write(DEVICE_PTR, PROMPT, strlen(PROMPT));
        launcher_tell("ready %d", status);
        long result = read_line(keys, line);
        if (result == -ERROR_CLOSED)
            return ask_mcp(&odt, "SHUTDOWN", "", false);
        if (result < 0)
            printf("%s\n", error_text(result));
        status = result < 0 ? EXIT_ABNORMAL : obey(&odt, line);
    }
}

JOB(odt) = {
    .name = "ODT",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_RESIDENT,
    .system_priority = 250,
    .summary = "The job that reads the operator's lines",
    .header = {.entry = odt_main, .devices = CONSOLE_DEVICES},
};
