/* The ASM job as a host program, under the sanitizers. Its clock stands at 13:14:15.16 on the
 * first of March 1976, and *PUNCH* is the file punch.out. */
#include "jobs/asm370/rules/command.h"
#include "tests/unit/s370/cpu/code_cache.h"

#include <errno.h>
#include <string.h>

static uint64_t fixed_time(void *context)
{
    (void)context;
    return 194534055160000;
}

static const char *last_error(void)
{
    return strerror(errno);
}

static const char *file_name(const char *title)
{
    return title;
}

static const char *punch(const char *title, const void *bytes, size_t size)
{
    FILE *file = fopen("punch.out", "wb");

    (void)title;
    if (!file)
        return last_error();
    fwrite(bytes, 1, size, file);
    return fclose(file) ? last_error() : NULL;
}

static enum s370_outcome run(void *context, struct s370_program *program,
                             const struct loader370 *loader)
{
    (void)context;
    (void)loader;
    return s370_program_run(program);
}

int main(int count, char **words)
{
    static uint8_t storage[S370_STORAGE_MAX];
    const struct asm370_host host = {
        .now = fixed_time,
        .last_error = last_error,
        .file_name = file_name,
        .punch = punch,
        .run = run,
        .storage = storage,
        .code_cache = host_code_cache(),
    };

    return (int)asm370_obey(&host, count - 1, words + 1);
}
