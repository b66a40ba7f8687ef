/* The IPL job's machine as a host program, under the sanitizers. It takes the job's operands, and
 * finds files from the current folder. */
#include "emu/s370/ipl_command.h"
#include "tests/unit/s370/cpu/code_cache.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#define LONGEST_POLL_MILLISECONDS 60000

static uint64_t now(void *context)
{
    static int64_t origin;
    struct timespec monotonic;

    (void)context;
    clock_gettime(CLOCK_MONOTONIC, &monotonic);
    if (!origin)
        origin = time(NULL) - monotonic.tv_sec;
    return (uint64_t)(origin + monotonic.tv_sec) * 1000000 + (uint64_t)monotonic.tv_nsec / 1000;
}

static bool wait_until(void *context, uint64_t until, bool watch_keyboard)
{
    struct pollfd keyboard = {.fd = STDIN_FILENO, .events = POLLIN};
    uint64_t present = now(context);
    uint64_t milliseconds = until > present ? (until - present) / 1000 + 1 : 0;

    if (milliseconds > LONGEST_POLL_MILLISECONDS)
        milliseconds = LONGEST_POLL_MILLISECONDS;
    return poll(&keyboard, watch_keyboard, (int)milliseconds) > 0;
}

static const char *locate(void *context, const char *name, char *title)
{
    (void)context;
    bool fits = snprintf(title, S370_TITLE_SIZE, "%s", name) < S370_TITLE_SIZE;
    return fits ? NULL : "its name is too long";
}

/* It ends where the array does, so that the sanitizer sees any access beyond it. */
static uint8_t *storage(void *context, size_t size)
{
    static uint8_t bytes[S370_STORAGE_MAX];

    (void)context;
    return bytes + sizeof bytes - size;
}

static const char *last_error(void)
{
    return strerror(errno);
}

int main(int count, char **words)
{
    static struct s370_ipl_command command;
    uint64_t instructions;
    const struct s370_host host = {
        .now = now,
        .wait = wait_until,
        .locate = locate,
        .storage = storage,
        .last_error = last_error,
        .code_cache = host_code_cache(),
        .keyboard = STDIN_FILENO,
        .keyboard_echoes = isatty(STDIN_FILENO),
        .typewriter = stdout,
        .notes = stderr,
        .instructions = &instructions,
    };

    if (!s370_ipl_parse(&command, count - 1, words + 1, stderr))
        return S370_IPL_REFUSED;
    return s370_ipl_obey(&command, &host);
}
