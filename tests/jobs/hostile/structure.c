/* Jobs that show what JBRP gave them, and what becomes of their ends. */
#include "tests/jobs/test_job.h"

static int header_main(const struct job *job)
{
    char line[100];

    for (const uint32_t *word = job->parameters;; word++) {
        svc_write(1, line, snprintf(line, sizeof line, "%08X ", *word));
        if (*word == JOB_PARAMETER_FENCE)
            break;
    }
    memset(job->buffers[0], 1, 128);
    memset(job->buffers[1], 2, 20000);
    svc_write(1, "\n", 1);
    svc_write(1, job->page->line, strlen(job->page->line));
    svc_write(1, line,
              snprintf(line, sizeof line, "\nTHIRD BUFFER %p, THIRD DEVICE %ld, SWITCHES %X\n",
                       job->buffers[2], svc_write(3, "x", 1), *job->switches));
    return 0;
}

JOB(header) = {
    .name = "HEADER",
    .header = {.entry = header_main, .devices = "PTR RDR ", .buffer_sizes = {128, 20000}},
};

JOB(needs_tape) = {
    .name = "NEEDS7TP",
    .header = {.entry = header_main, .devices = "PTR 7TP "},
};

static const char *behaviour;

static void caught(enum end_cause cause, int status, uintptr_t address)
{
    CHECK(address >= 0x400000);
    printf("INTERCEPTED CAUSE %d STATUS %d\n", cause, status);
    while (!strcmp(behaviour, "DEFY"))
        svc_intercept(caught, new_stack()), job_pause(100 * MILLISECOND);
    exit(0);
}

static int catch_main(const struct job *job)
{
    behaviour = strdup(job->words[1]);
    svc_intercept(caught, new_stack());
    if (!strcmp(behaviour, "EXIT"))
        svc_exit(7);
    if (!strcmp(behaviour, "FAULT"))
        __builtin_trap();
    for (;;)
        job_pause(SECOND);
}
TEST_JOB(CATCH, catch_main, 0);

/* Waits for MOD to put a word into its buffer. */
static int watch_main(const struct job *job)
{
    char *buffer = job->buffers[0];

    memcpy(buffer, "Hi \xC8\x89", 6);
    while (!((volatile char *)buffer)[8])
        job_pause(10 * MILLISECOND);
    printf("FOUND %s\n", buffer + 8);
    return 0;
}

JOB(watch) = {
    .name = "TARGET",
    .bits = JOB_REENTRANT,
    .header = {.entry = watch_main, .devices = STATION_DEVICES, .buffer_sizes = {4096}},
};

/* Prints what the launcher's control channel would say, to show that it is only printing. */
static int mimic_main(const struct job *job)
{
    (void)job;
    printf("ready 0\nend 0\nglasshouse> \n");
    return 1;
}
TEST_JOB(MIMIC, mimic_main, 0);
