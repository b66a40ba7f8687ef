/* The host's stand-in for job_code_cache(). */
#pragma once

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "emu/s370/translate/translator.h"

static inline void *host_map_code_cache(unsigned threshold)
{
    void *memory = mmap(NULL, S370_TRANSLATOR_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        abort();
    s370_set_translation_threshold(memory, threshold);
    return memory;
}

/* GLASSHOUSE_TRANSLATE_AFTER, in the environment, may give a threshold or be "never". */
static inline void *host_code_cache(void)
{
    const char *after = getenv("GLASSHOUSE_TRANSLATE_AFTER");
    if (after && strcmp(after, "never") == 0)
        return NULL;
    return host_map_code_cache(after ? strtoul(after, NULL, 10) : UINT16_MAX);
}

static inline void host_release_code_cache(struct s370_cpu *cpu)
{
    if (cpu->translator)
        munmap(cpu->translator, S370_TRANSLATOR_BYTES);
}
