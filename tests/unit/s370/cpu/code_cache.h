/* The host's stand-in for job_code_cache(). */
#pragma once

#include <stdlib.h>
#include <sys/mman.h>

#include "emu/s370/translate/translator.h"

static inline void *host_map_code_cache(void)
{
    void *memory = mmap(NULL, S370_TRANSLATOR_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        abort();
    return memory;
}

/* Null if GLASSHOUSE_NO_TRANSLATE is in the environment. */
static inline void *host_code_cache(void)
{
    return getenv("GLASSHOUSE_NO_TRANSLATE") ? NULL : host_map_code_cache();
}

static inline void host_release_code_cache(struct s370_cpu *cpu)
{
    if (cpu->translator)
        munmap(cpu->translator, S370_TRANSLATOR_BYTES);
}
