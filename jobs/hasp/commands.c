/* The operator's `$` commands, and the small job that carries each one to HASP. */
#include "jobs/hasp/hasp.h"

#include "jobs/hasp/rules/command.h"
#include "lib/text/words.h"

#include <string.h>

#define NO_SUCH_OBJECT "no such device or job"

static bool names(const struct hasp_command *command, const char *object)
{
    return !command->first && !strcmp(command->object, object);
}

static bool is_active(const struct spool_job *job)
{
    return job->task || job->device;
}

static void show_job(const struct hasp *hasp, const struct spool_job *job, FILE *out)
{
    static const char *const stages[] = {
        [SPOOL_LISTING] = "PRINT", [SPOOL_PUNCH] = "PUNCH", [SPOOL_DECKS] = "EXECUTION"};
    bool is_held = job->header.flags & JOB_IS_HELD;

    fprintf(out, "JOB %u %s ", job->header.number, job->header.name);
    if (job->task)
        fprintf(out, "EXECUTING =%u", job->task);
    else if (job->device)
        fprintf(out, "ON %s", job->device->name);
    else
        fprintf(out, "AWAITING %s", stages[job->header.kind]);
    if (!is_held && !job->task && job->header.kind == SPOOL_DECKS && hasp->load->holds_batch)
        fputs(", HELD BY THE LOAD", out);
    fputs(is_held ? ", HELD\n" : "\n", out);
}

static void show_queues(struct hasp *hasp, FILE *out)
{
    unsigned waiting[SPOOL_DECKS + 1] = {0}, active = 0, held = 0;

    each_job (hasp, job)
        ++*(is_active(job)                    ? &active
            : job->header.flags & JOB_IS_HELD ? &held
                                              : &waiting[job->header.kind]);
    fprintf(out,
            "%u ACTIVE, %u HELD, %u AWAITING EXECUTION, %u AWAITING PRINT, %u AWAITING PUNCH\n",
            active, held, waiting[SPOOL_DECKS], waiting[SPOOL_LISTING], waiting[SPOOL_PUNCH]);
}

static void show_devices(const struct hasp *hasp, FILE *out)
{
    for (const struct device *device = hasp->devices; device < hasp->devices + DEVICES; device++) {
        bool is_busy = device->job || device->errand;
        fprintf(out, "%s HASPLING =%u %s\n", device->name, device->task,
                device->is_drained ? (is_busy ? "DRAINING" : "DRAINED")
                : is_busy          ? "ACTIVE"
                                   : "IDLE");
    }
    fprintf(out, "EX   %d INITIATORS %s\n", INITIATORS,
            hasp->holds_execution ? "HELD" : "RELEASED");
}

/* A job that has begun executing is printed as far as it went. */
static void cancel(struct spool_job *job)
{
    job->is_cancelled = true;
    if (job->task)
        svc_control(job->task, CONTROL_STOP, 0);
    else if (job->device)
        job->device->haspling.is_cancelled = true;
    else
        spool_purge(job);
}

static const char *act_on_jobs(struct hasp *hasp, const struct hasp_command *command, FILE *out)
{
    bool is_display = command->verb == VERB_DISPLAY;
    long result = 0;
    size_t count = 0;

    each_job (hasp, job) {
        uint32_t number = job->header.number, flags = job->header.flags & ~JOB_IS_HELD;
        if ((command->first && (number < command->first || number > command->last)) ||
            (is_display && names(command, "A") && !is_active(job)))
            continue;
        count++;
        if (is_display)
            show_job(hasp, job, out);
        else if (command->verb == VERB_CANCEL)
            cancel(job);
        else if ((result = spool_set_flags(job, command->verb == VERB_HOLD ? flags | JOB_IS_HELD
                                                                           : flags)) < 0)
            return error_text(result);
    }
    if (!count && command->first)
        return "no such job is on the spool";
    if (!count && is_display)
        fputs(names(command, "A") ? "NO JOB IS ACTIVE\n" : "THE SPOOL IS EMPTY\n", out);
    return NULL;
}

static const char *act_on_devices(struct hasp *hasp, const struct hasp_command *command)
{
    bool stops = command->verb == VERB_DRAIN || command->verb == VERB_HOLD;
    bool is_all = names(command, "SYSTEM"), is_known = is_all || names(command, "EX");

    if (is_known)
        hasp->holds_execution = stops;
    for (struct device *device = hasp->devices; device < hasp->devices + DEVICES; device++) {
        if (is_all || names(command, device->name)) {
            device->is_drained = stops;
            is_known = true;
        }
    }
    return is_known ? NULL : NO_SUCH_OBJECT;
}

static const char *feed_reader(struct hasp *hasp, struct errand *errand, const char *operand)
{
    char copy[JOB_LINE_SIZE], *words[2];

    strlcpy(copy, operand, sizeof copy);
    if (words_split(copy, words, 2) != 1)
        return "give one title, in double quotes if it has blanks";
    long file = svc_open(words[0], OPEN_READ);
    if (file < 0)
        return error_text(file);
    svc_close(errand->input);
    errand->input = file;
    errand->may_make_ids = account_is_optional_for(words[0]);
    errand->reader = &hasp->devices[RDR1];
    errand->reader->is_drained = false;
    errand->state = ERRAND_QUEUED;
    return NULL;
}

static const char *act(struct hasp *hasp, struct errand *errand, const struct hasp_command *command)
{
    enum hasp_verb verb = command->verb;
    bool is_all = names(command, "ALL") || (names(command, "A") && verb != VERB_CANCEL);

    if (verb == VERB_START && names(command, "RDR1") && *command->rest)
        return feed_reader(hasp, errand, command->rest);
    if (*command->rest)
        return "one operand too many";
    if (verb == VERB_WAIT && names(command, ""))
        errand->state = ERRAND_WAITING;
    else if (verb == VERB_DISPLAY && (names(command, "Q") || names(command, "QUEUES")))
        show_queues(hasp, errand->remarks);
    else if (verb == VERB_DISPLAY && (names(command, "U") || names(command, "UNITS")))
        show_devices(hasp, errand->remarks);
    else if (verb == VERB_DISPLAY && (names(command, "N") || names(command, "")))
        return act_on_jobs(hasp, command, errand->remarks);
    else if (verb <= VERB_CANCEL && (command->first || is_all))
        return act_on_jobs(hasp, command, errand->remarks);
    else if (verb == VERB_DISPLAY || verb == VERB_CANCEL || verb == VERB_WAIT)
        return NO_SUCH_OBJECT;
    else
        return act_on_devices(hasp, command);
    return NULL;
}

bool command_obey(struct hasp *hasp, struct errand *errand, const char *line)
{
    struct hasp_command command;
    const char *problem = hasp_parse_command(line, &command);

    if (problem || (problem = act(hasp, errand, &command))) {
        fprintf(errand->remarks, "$%s: %s. HELP $ has the commands.\n", line, problem);
        errand->result = -ERROR_ARGUMENT;
    } else if (errand->state == ERRAND_NONE && command.verb != VERB_DISPLAY) {
        fputs("$*OK\n", errand->remarks);
    }
    return errand->state == ERRAND_NONE;
}

static int dollar_main(const struct job *job)
{
    const char *line = job->page->line + strspn(job->page->line, "$ ");
    long result = spool_submit(SPOOL_COMMAND, "", line, strlen(line), stdout);

    if (result < 0 && result != -ERROR_ARGUMENT)
        return job_refuse(job, "HASP has not answered: %s", error_text(result));
    return result < 0 ? EXIT_ABNORMAL : EXIT_NORMAL;
}

JOB(dollar) = {
    .name = "$",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .usage = "command",
    .summary = "Command HASP, which runs batch decks and prints their listings",
    .details = "  $S RDR1,title       reads the decks in a file; listings go to the host folder\n"
               "  $DN $DA $DQ $DU     display all jobs, active jobs, queues, devices\n"
               "  $H Jn, $A Jn, $C Jn hold, release, cancel a job; also Jn-m and ALL\n"
               "  $P device           drains RDR1, RDR2, PTR1, PTR2, PCH1, EX or SYSTEM\n"
               "  $S device           starts it again\n"
               "  $WAIT               waits until HASP has nothing that it can do\n"
               "The verbs may be spelt out: $DISPLAY, $HOLD, $RELEASE, $CANCEL, $DRAIN, $START.",
    .header = {.entry = dollar_main, .devices = STATION_DEVICES},
};
