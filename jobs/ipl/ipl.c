/* IPL: a whole System/370 as a user's job. The job's station is the guest's console. */
#include "emu/s370/ipl_command.h"
#include "emu/s370/translate/translator.h"
#include "jobs/ipl/rules/titles.h"
#include "lib/job/code_cache.h"
#include "lib/job/job.h"
#include "lib/job/steady_clock.h"

#include <unistd.h>

#define PATH_BYTES 4096
#define HOUR 3600000000U /* in microseconds; a timer may be too far off to count in nanoseconds */

static struct s370_ipl_command command;

static bool wait_until(void *context, uint64_t until, bool watch_keyboard)
{
    uint64_t present = job_steady_microseconds(context);
    struct event events[2];
    size_t count = 0;

    if (watch_keyboard)
        events[count++] = (struct event){.kind = EVENT_READABLE, .value = DEVICE_RDR};
    if (until != UINT64_MAX) {
        uint64_t delay = until > present ? until - present : 0;
        uint64_t time = clock_monotonic() + (delay < HOUR ? delay : HOUR) * MICROSECOND;
        events[count++] = (struct event){.kind = EVENT_TIME, .value = delay ? time : 0};
    }
    return svc_wait(events, count, until == UINT64_MAX ? WAIT_LONG : 0) == 0 && watch_keyboard;
}

static const char *locate(void *context, const char *name, char *title)
{
    return ipl_title(context, name, title, S370_TITLE_SIZE);
}

static uint8_t *storage(void *context, size_t size)
{
    (void)context;
    long area = svc_area(AREA_PAGED, size);
    return area < 0 ? NULL : (uint8_t *)area;
}

static void preserve_and_end(enum end_cause cause, int status, uintptr_t address)
{
    (void)address;
    s370_ipl_preserve(&command);
    svc_exit(cause == END_EXIT ? status : EXIT_ABNORMAL);
}

static int ipl_main(const struct job *job)
{
    static _Alignas(16) char intercept_stack[64 * 1024];
    static char share[PATH_BYTES], folder[PATH_BYTES];

    if (!s370_ipl_parse(&command, job->word_count - 1, job->words + 1, stderr))
        return EXIT_USAGE;
    svc_option("share", share, sizeof share - 1);
    svc_option("folder", folder, sizeof folder - 1);

    struct ipl_places places = {command.configuration, share, folder};
    const struct s370_host host = {
        .context = &places,
        .now = job_steady_microseconds,
        .wait = wait_until,
        .locate = locate,
        .storage = storage,
        .last_error = job_last_error,
        .code_cache = job_code_cache(S370_TRANSLATOR_BYTES),
        .keyboard = STDIN_FILENO,
        .keyboard_echoes = isatty(STDIN_FILENO) || job_has_option("terminal"),
        .typewriter = stdout,
        .notes = stderr,
        .instructions = &job->page->instructions,
    };
    svc_intercept(preserve_and_end, intercept_stack + sizeof intercept_stack);
    int status = s370_ipl_obey(&command, &host);
    svc_intercept(NULL, NULL);
    return status;
}

JOB(ipl) = {
    .name = "IPL",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_RELOCATABLE,
    .machine = "S/370",
    .usage = S370_IPL_USAGE,
    .summary = "Runs a whole System/370 from a Hercules configuration file",
    .details = "IPL HOST/tos/hercules.cnf 180 loads from device 180; with no address, from the\n"
               "first disk, tape or deck. Files are found beside the configuration. What you\n"
               "type goes to the guest's console, and the request key is pressed for you.\n"
               "The job ends at a disabled wait, or by Ctrl-C; either way its files are written.\n"
               "LOAD= loads storage from 0 and restarts, in place of an IPL. SAVE= writes all\n"
               "storage at the end. NAME= is what messages call the configuration.",
    .header = {.entry = ipl_main, .devices = STATION_DEVICES},
};
