/* Runs a core image on the System/370 processor alone, from a restart to a disabled wait.
 *
 *     s370_core MEGABYTES LOADED SAVED [THRESHOLD]
 *
 * With a threshold, the processor has a translator.
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "tests/unit/s370/cpu/code_cache.h"

#define BUDGET 20000

static uint64_t microseconds(void *context)
{
    (void)context;
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

static bool run_to_disabled_wait(struct s370_cpu *cpu)
{
    for (;;) {
        enum s370_stop stop = s370_run(cpu, BUDGET);
        if (stop == S370_BUDGET_SPENT || stop == S370_IO_ORDERED)
            continue;
        uint64_t due = s370_next_timer_event(cpu);
        if (stop != S370_ENABLED_WAIT || due == S370_NEVER)
            return stop == S370_DISABLED_WAIT;
        uint64_t now = microseconds(NULL);
        if (due > now)
            usleep(due - now);
    }
}

static FILE *open_or_exit(const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    if (!file) {
        perror(path);
        exit(2);
    }
    return file;
}

int main(int argc, char **argv)
{
    static uint8_t bytes[S370_STORAGE_MAX];
    static struct s370_storage storage = {.bytes = bytes};
    static struct s370_cpu cpu;
    long megabytes = argc == 4 || argc == 5 ? strtol(argv[1], NULL, 10) : 0;
    if (megabytes < 1 || megabytes > 16) {
        fputs("usage: s370_core MEGABYTES LOADED SAVED [THRESHOLD]\n", stderr);
        return 2;
    }
    storage.size = megabytes << 20;
    FILE *loaded = open_or_exit(argv[2], "rb");
    size_t length = fread(bytes, 1, storage.size, loaded);
    fclose(loaded);

    s370_init(&cpu, &storage, NULL, (struct s370_clock){.now = microseconds});
    cpu.serial = 0x000611;
    if (argc == 5)
        s370_attach_translator(&cpu, host_map_code_cache(strtoul(argv[4], NULL, 10)));
    s370_restart(&cpu);
    bool ended = length > 0 && run_to_disabled_wait(&cpu);
    struct s370_translation_counts counts = s370_translation_counts(&cpu);
    printf("PSW %016" PRIX64 " after %" PRIu64 " instructions, %" PRIu64 " of them translated, in "
           "%" PRIu64 " regions, of which %" PRIu64 " were discarded\n",
           s370_psw_bits(&cpu), cpu.instructions, counts.instructions, counts.regions,
           counts.discards);

    FILE *saved = open_or_exit(argv[3], "wb");
    bool written = fwrite(bytes, 1, storage.size, saved) == storage.size;
    return fclose(saved) == 0 && written && ended ? 0 : 1;
}
