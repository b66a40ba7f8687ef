/* LINES answers the terminals: it keeps one MTS job on each line that has a caller. */
#include "lib/abi/lines.h"
#include "lib/job/job.h"

#include <stdio.h>

#define PERIOD (200 * MILLISECOND)
#define PATIENCE (5 * SECOND)
#define NEVER UINT64_MAX

static struct line {
    int device;
    uint32_t job;
    uint64_t dropped; /* when its job lost its caller, or 0 */
    uint64_t due;     /* nothing more is done for it before then */
} lines[LINES_MAX];

static void answer(int exchange, uint8_t number)
{
    struct line *line = &lines[number];
    char title[16];

    snprintf(title, sizeof title, "MTS TM%02u", number);
    if (svc_write(exchange, &number, 1) < 0)
        return;
    long job = svc_start(&(struct start_request){
        .line = "MTS",
        .title = title,
        .station = {line->device, line->device, line->device},
        .flags = START_UNCOUNTED | START_STATION,
    });
    line->job = job < 0 ? 0 : job;
    line->dropped = 0;
}

/* Attentions bring MTS back to its terminal, where it meets the end and signs off. */
static void dismiss(struct line *line, uint64_t now)
{
    if (!line->dropped)
        line->dropped = now;
    svc_control(line->job, now - line->dropped < PATIENCE ? CONTROL_ATTENTION : CONTROL_STOP, 0);
}

/* Returns when the lines next need looking at. */
static uint64_t tend(int exchange, const struct line_states *states)
{
    uint64_t now = clock_monotonic(), next = NEVER;

    for (uint8_t number = 0; number < LINES_MAX; number++) {
        struct line *line = &lines[number];
        if (!((line->job ? states->hung_up : states->connected) >> number & 1))
            continue;
        if (now >= line->due) {
            line->due = now + PERIOD;
            if (line->job)
                dismiss(line, now);
            else
                answer(exchange, number);
        }
        if (line->due < next)
            next = line->due;
    }
    return next;
}

static void collect(void)
{
    long job = svc_collect(0, NULL);

    for (struct line *line = lines; line < lines + LINES_MAX; line++)
        if (line->job == job)
            line->job = 0;
}

/* Children would be ended outright with their parent, so they are first given time to tidy up. */
static void stop_users(enum end_cause cause, int status, uintptr_t address)
{
    (void)cause;
    (void)address;
    for (const struct line *line = lines; line < lines + LINES_MAX; line++)
        if (line->job)
            svc_control(line->job, CONTROL_STOP, 0);
    while (svc_collect(0, NULL) > 0)
        ;
    svc_exit(status);
}

static int acquire_lines(void)
{
    volatile uint8_t no_terminals = 1;
    long exchange = svc_device(LINES_EXCHANGE);
    char type[8];

    if (exchange == -ERROR_NO_SUCH_DEVICE)
        svc_sleep(&no_terminals, 1);
    for (unsigned number = 0; number < LINES_MAX; number++) {
        snprintf(type, sizeof type, "TM%02u", number);
        while ((lines[number].device = svc_device(type)) == -ERROR_DEVICE_BUSY)
            job_pause(PERIOD);
    }
    svc_write(exchange, &(uint8_t){LINES_MAX}, 1);
    return exchange;
}

static int lines_main(const struct job *job)
{
    static _Alignas(16) char stack[4096];
    int exchange = acquire_lines();
    struct event events[] = {
        {EVENT_READABLE, .value = exchange}, {EVENT_JOB_ENDED, 0, 0}, {EVENT_TIME, .value = NEVER}};
    struct line_states states = {0};

    (void)job;
    svc_intercept(stop_users, stack + sizeof stack);
    for (long event; (event = svc_wait(events, 3, 0)) >= 0;) {
        if (events[event].kind == EVENT_READABLE)
            svc_read(exchange, &states, sizeof states);
        else if (events[event].kind == EVENT_JOB_ENDED)
            collect();
        events[2].value = tend(exchange, &states);
    }
    return EXIT_ABNORMAL;
}

JOB(lines) = {
    .name = "LINES",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_RESIDENT,
    .summary = "The job that answers the terminals, and starts MTS for each caller",
    .header = {.entry = lines_main, .devices = STATION_DEVICES},
};
