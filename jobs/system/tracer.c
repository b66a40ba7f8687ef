/* TRACER, which the MCP starts for the launcher's --trace. It empties the supervisor's trace rings
 * into a file often enough that they do not wrap. */
#include "lib/job/job.h"

#define PERIOD (10 * MILLISECOND)

static long file;

static void write_the_rest(enum end_cause cause, int status, uintptr_t address)
{
    (void)cause;
    (void)address;
    svc_trace_write((int)file);
    svc_exit(status);
}

static int tracer_main(const struct job *job)
{
    static char intercept_stack[4096];
    long result = file = svc_open("LAUNCHER/trace", OPEN_WRITE | OPEN_CREATE | OPEN_APPEND);

    svc_intercept(write_the_rest, intercept_stack + sizeof intercept_stack);
    while (result >= 0 && (result = svc_trace_write((int)file)) >= 0)
        job_pause(PERIOD);
    return job_refuse(job, "%s", error_text(result));
}

JOB(tracer) = {
    .name = "TRACER",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_RESIDENT | JOB_REENTRANT,
    .system_priority = 253,
    .summary = "The job that writes the file of --trace",
    .header = {.entry = tracer_main, .devices = STATION_DEVICES},
};
