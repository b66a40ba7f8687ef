/* Where the guest's state lives while translated code runs, and the gateways in and out.
 *
 * Every guest register has one host register for good, so one region jumps to another with nothing
 * to save or load. Most are XMM registers, which cost QEMU far less than any access to memory. */
#pragma once

#include <stddef.h>

#include "emu/s370/cpu/cpu.h"
#include "emu/x86/emitter.h"

/* RAX, RCX, RDX, RSI, RDI, R8 and R9 are spare within each instruction. */
#define CPU RBP
#define STORAGE RBX   /* its address, less S370_REACHED */
#define CONDITION R10 /* see conditions.h */
#define BUDGET R11

#define CPU_FIELD(field) x86_at(CPU, offsetof(struct s370_cpu, field))

/* Registers 1 to 4 are in R12 to R15. */
static inline x86_operand general_home(unsigned r)
{
    return r == 0 ? XMM0 : r <= 4 ? R12 + r - 1 : XMM0 + r - 4;
}

static inline x86_operand floating_home(unsigned r)
{
    return XMM0 + 12 + r / 2;
}

/* Translated code returns 0, or this when a pinned register was not as it assumed. */
static inline uint32_t broken_pin(unsigned region, unsigned r)
{
    return region << 4 | r;
}

struct s370_gateways {
    /* From C. The processor's state is taken up, and put back at the end. */
    uint32_t (*enter)(struct s370_cpu *cpu, const uint8_t *code);

    /* To C, with the next instruction's address in EAX. The second returns R8. */
    struct x86_label leave;
    struct x86_label leave_with_result;

    /* Calls the instruction's function in R9, for the text in RSI, of length R8, which ends at the
     * address in EAX. Comes back with the PSW's address in EAX, unless drop_code() was called. */
    struct x86_label call_out;
};

/* `leave` comes first. */
void s370_generate_gateways(struct s370_gateways *gateways, struct x86_code *code,
                            const struct s370_cpu *cpu);
