/* STATUS and POLICY: the dispatcher, as the operator sees and sets it. */
#include "lib/job/job.h"
#include "lib/text/words.h"

#include <stdio.h>
#include <stdlib.h>

static const char *const policy_names[] = POLICY_NAMES;

static int by_active_place(const void *first, const void *second)
{
    return ((const struct job_status *)first)->active_place -
           ((const struct job_status *)second)->active_place;
}

static void show_job(const struct job_status *job)
{
    char state[16] = "WAITING";

    if (job->state == JOB_RUNNING)
        snprintf(state, sizeof state, "ACTIVE %u", job->processor);
    else if (job->ready_place)
        snprintf(state, sizeof state, "%s %u", job->state == JOB_WAYT ? "WAYT" : "READY",
                 job->ready_place);
    else if (job->state == JOB_STOPPED || job->long_wait)
        snprintf(state, sizeof state, "%s", job->state == JOB_STOPPED ? "STOPPED" : "LONG WAIT");
    printf("%4u %-24.24s %-6s %-6s %4u %-10s %9.3f %7lu\n", job->number, job->title, job->machine,
           priority_group_name(job->group), job->dispatch_priority, state,
           (double)job->cpu_nanoseconds / SECOND, job->core_bytes / 1024);
}

static void show_policy(const struct system_status *system)
{
    printf("POLICY %s, ON %u PROCESSOR%s%s.\n", policy_names[system->policy],
           system->processor_count, system->processor_count > 1 ? "S" : "",
           system->slaves_blocked ? ", SLAVES BLOCKED" : "");
}

static int status_main(const struct job *job)
{
    struct job_status *table = job->buffers[0];
    struct system_status system;

    if (job->word_count > 1)
        return job_refuse(job, "%s: it takes no operand", job->words[1]);
    long count = svc_job_table(table, JOB_TABLE_SIZE);
    if (count < 0)
        return job_refuse(job, "%s", error_text(count));
    svc_system_status(&system);
    qsort(table, count, sizeof *table, by_active_place);

    show_policy(&system);
    for (unsigned number = 0; number < system.processor_count; number++)
        printf("PROCESSOR %u (%s): BUSY %.3f SECONDS, %lu DISPATCHES.\n", number,
               number ? "SLAVE" : "MASTER",
               (double)system.processors[number].busy_nanoseconds / SECOND,
               system.processors[number].dispatches);
    printf(" MIX TITLE                    ON     GROUP  PRTY STATE        SECONDS  CORE K\n");
    for (long i = 0; i < count; i++)
        if (table[i].active_place)
            show_job(&table[i]);
    return EXIT_NORMAL;
}

JOB(status) = {
    .name = "STATUS",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .summary = "Show the processors and the dispatcher's active list",
    .details = "Jobs stand in order of priority under the present policy. ACTIVE gives a job's\n"
               "processor, and READY its place on the ready list.",
    .header = {.entry = status_main,
               .devices = STATION_DEVICES,
               .buffer_sizes = {JOB_TABLE_SIZE * sizeof(struct job_status)}},
};

static int show_settings(void)
{
    struct system_status system;

    svc_system_status(&system);
    show_policy(&system);
    return EXIT_NORMAL;
}

static int policy_main(const struct job *job)
{
    if (job->word_count == 1)
        return show_settings();
    for (enum policy_kind kind = 0; kind < POLICY_KINDS && job->word_count == 2; kind++) {
        if (words_equal(job->words[1], policy_names[kind])) {
            svc_system_set(SET_POLICY, kind);
            return show_settings();
        }
    }
    return job_refuse(job, "%s: give one of S36, GISMO and UMMPS", job->words[job->word_count - 1]);
}

JOB(policy) = {
    .name = "POLICY",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .usage = "[S36|GISMO|UMMPS]",
    .summary = "Show or change the dispatcher's policy",
    .details = "  S36    priority groups, in which a NORMAL job ages as it uses resources\n"
               "  GISMO  strict priority\n"
               "  UMMPS  a time slice for each job in turn\n"
               "TRCTP DISPATCH shows the difference.",
    .header = {.entry = policy_main, .devices = STATION_DEVICES},
};

static int slaves_main(const struct job *job)
{
    bool blocks = job->word_count == 2 && words_equal(job->words[1], "BLOCK");

    if (job->word_count == 1)
        return show_settings();
    if (!blocks && (job->word_count > 2 || !words_equal(job->words[1], "FREE")))
        return job_refuse(job, "%s: give BLOCK or FREE", job->words[job->word_count - 1]);
    svc_system_set(SET_SLAVES_BLOCKED, blocks);
    return show_settings();
}

JOB(slaves) = {
    .name = "SLAVES",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .usage = "[BLOCK|FREE]",
    .summary = "Keep all work on the master processor, or share it again",
    .header = {.entry = slaves_main, .devices = STATION_DEVICES},
};
