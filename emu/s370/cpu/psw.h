/* Questions about the PSW, and what an instruction does once it has changed it. */
#pragma once

#include "emu/s370/cpu/cpu.h"
#include "emu/s370/cpu/layout.h"

/* No instruction address lies in a block that starts here. */
#define S370_NO_CODE 0x80000000U

static inline bool psw_translates(const struct s370_psw *psw)
{
    return psw->extended && (psw->system_mask & S370_MASK_TRANSLATION);
}

static inline bool psw_is_valid(const struct s370_psw *psw)
{
    return !psw->extended || (!psw->reserved && !(psw->system_mask & S370_MASK_UNASSIGNED));
}

/* Whether it shuts out all I/O and external interruptions. */
static inline bool psw_is_disabled(const struct s370_psw *psw)
{
    return !(psw->system_mask & (psw->extended ? S370_MASK_IO | S370_MASK_EXTERNAL : 0xFF));
}

/* Whatever was known of the instructions to come may no longer hold. The interpreter finds its
 * block afresh, and translated code is left. */
static inline void drop_code(struct s370_cpu *cpu)
{
    cpu->cache.code_address = S370_NO_CODE;
}

/* Makes the interpreter look at the PSW and at pending interruptions before the next instruction.
 * It notices because its block of code has gone, so the common path tests no flag. */
static inline void call_attention(struct s370_cpu *cpu)
{
    cpu->attention = true;
    drop_code(cpu);
}

static inline void return_to_host(struct s370_cpu *cpu, enum s370_stop stop)
{
    cpu->returning = true;
    cpu->stop = stop;
    call_attention(cpu);
}
