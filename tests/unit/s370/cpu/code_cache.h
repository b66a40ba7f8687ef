/* The host's stand-in for job_code_cache(), and the ways in which a test can run the processor. */
#pragma once

#include <stdlib.h>
#include <sys/mman.h>

#include "emu/s370/translate/translator.h"

/* Null if GLASSHOUSE_NO_TRANSLATE is in the environment. */
static inline void *host_code_cache(void)
{
    if (getenv("GLASSHOUSE_NO_TRANSLATE"))
        return NULL;
    void *memory = mmap(NULL, S370_TRANSLATOR_BYTES, PROT_READ | PROT_WRITE | PROT_EXEC,
                        MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        abort();
    return memory;
}

static inline void host_release_code_cache(struct s370_cpu *cpu)
{
    if (cpu->translator)
        munmap(cpu->translator, S370_TRANSLATOR_BYTES);
}
