/* Small native jobs that give the dispatcher and the MCP something to do. */
#include "lib/job/job.h"
#include "lib/job/operator.h"

#include <stdio.h>

#define STEPS_A_ROUND 1000000
#define NUMBER_MAX 1000000

/* Parameter `index`, if it is a number; `otherwise` if there is none; else -1. */
static long parameter(const struct job *job, int index, long otherwise)
{
    if (index + 1 >= job->word_count)
        return otherwise;
    if (job->parameters[index] <= NUMBER_MAX)
        return job->parameters[index];
    job_refuse(job, "%s: not a number from 0 to %d", job->words[index + 1], NUMBER_MAX);
    return -1;
}

/* A round of Knuth's MMIX random number generator, with no SVC in it. */
static uint64_t compute_round(uint64_t state)
{
    for (int step = 0; step < STEPS_A_ROUND; step++)
        state = state * 6364136223846793005U + 1442695040888963407U;
    return state;
}

static int spin_main(const struct job *job)
{
    long rounds = parameter(job, 0, 0), done = 0;
    uint64_t state = 0;

    if (rounds < 0)
        return EXIT_ABNORMAL;
    for (; (!rounds || done < rounds) && !(*job->switches & 1); done++)
        state = compute_round(state);
    printf("SPIN: %ld ROUNDS, CHECK %016lX\n", done, state);
    return EXIT_NORMAL;
}

JOB(spin) = {
    .name = "SPIN",
    .version = 1,
    .bits = JOB_REENTRANT,
    .usage = "[rounds]",
    .summary = "Compute, without ever calling the supervisor",
    .details =
        "A round is a million steps. With no number it goes on until sense switch 0 is set.\n"
        "Try EX SPIN, and after some seconds TRCTP PRIORITY.",
    .header = {.entry = spin_main, .devices = STATION_DEVICES},
};

static int think_main(const struct job *job)
{
    long times = parameter(job, 0, 10), pause = parameter(job, 1, 500),
         rounds = parameter(job, 2, 1);
    uint64_t state = 0;

    if (times < 0 || pause < 0 || rounds < 0)
        return EXIT_ABNORMAL;
    for (long time = 0; time < times; time++) {
        struct event later = {EVENT_TIME, .value = clock_monotonic() + pause * MILLISECOND};
        svc_wait(&later, 1, WAIT_LONG);
        for (long round = 0; round < rounds; round++)
            state = compute_round(state);
    }
    printf("THINK: %ld ROUNDS, CHECK %016lX\n", times * rounds, state);
    return EXIT_NORMAL;
}

JOB(think) = {
    .name = "THINK",
    .version = 1,
    .bits = JOB_REENTRANT,
    .usage = "[times [milliseconds [rounds]]]",
    .summary = "Behave as a person at a terminal does",
    .details = "Ten times over, it makes a long wait of 500 ms and computes for one round.",
    .header = {.entry = think_main, .devices = STATION_DEVICES},
};

static int ask_main(const struct job *job)
{
    char answer[JOB_LINE_SIZE];
    long result = operator_display("WHAT SHALL I PRINT?");

    if (result >= 0)
        result = operator_accept(answer, sizeof answer);
    if (result < 0)
        return job_refuse(job, "%s", error_text(result));
    printf("%s\n", answer);
    return EXIT_NORMAL;
}

JOB(ask) = {
    .name = "ASK",
    .version = 1,
    .bits = 0,
    .summary = "Wait for the operator's AX, and print it",
    .details = "It is not re-entrant, so only one can be in the mix.",
    .header = {.entry = ask_main, .devices = STATION_DEVICES},
};
