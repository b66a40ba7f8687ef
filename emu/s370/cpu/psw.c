/* The PSW as a doubleword, in its two formats.
 *
 *         0-7   8-11  12-15  16-31              32-39            40-63
 *   BC    mask  key   0MWP   interruption code  ILC, CC, mask    address
 *   EC    mask  key   1MWP   S0, CC, mask, 0    0                address
 */
#include "emu/s370/cpu/psw.h"

#define BIT(number) (1ULL << (63 - (number)))
#define BC_CODE_AND_LENGTH 0x0000FFFFC0000000ULL
#define EC_UNASSIGNED 0x000040FFFF000000ULL

static unsigned condition_and_mask_shift(const struct s370_psw *psw)
{
    return psw->extended ? 40 : 24;
}

uint64_t s370_psw_bits(const struct s370_cpu *cpu)
{
    const struct s370_psw *psw = &cpu->psw;
    uint64_t bits = (uint64_t)psw->system_mask << 56 | (uint64_t)psw->key << 48;
    bits |= psw->extended ? BIT(12) : 0;
    bits |= psw->machine_check ? BIT(13) : 0;
    bits |= psw->wait ? BIT(14) : 0;
    bits |= psw->problem ? BIT(15) : 0;
    bits |= psw->secondary ? BIT(16) : 0;
    bits |= (uint64_t)(psw->condition << 4 | psw->program_mask) << condition_and_mask_shift(psw);
    return bits | psw->reserved | psw->address;
}

void s370_set_psw(struct s370_cpu *cpu, uint64_t bits)
{
    struct s370_psw *psw = &cpu->psw;
    psw->system_mask = bits >> 56;
    psw->key = bits >> 48 & S370_KEY_ACCESS;
    psw->extended = bits & BIT(12);
    psw->machine_check = bits & BIT(13);
    psw->wait = bits & BIT(14);
    psw->problem = bits & BIT(15);
    psw->secondary = psw->extended && (bits & BIT(16));
    psw->condition = bits >> (condition_and_mask_shift(psw) + 4) & 3;
    psw->program_mask = bits >> condition_and_mask_shift(psw) & 15;
    psw->reserved = bits & (psw->extended ? EC_UNASSIGNED : BC_CODE_AND_LENGTH);
    psw->address = bits & S370_ADDRESS_MASK;
    call_attention(cpu);
}

uint32_t s370_enabled_channels(const struct s370_cpu *cpu)
{
    uint32_t by_cr2 = cpu->psw.system_mask & S370_MASK_IO ? cpu->cr[2] : 0;
    if (cpu->psw.extended)
        return by_cr2;
    uint32_t low_channels = (uint32_t)S370_MASK_LOW_CHANNELS << 24;
    return ((uint32_t)cpu->psw.system_mask << 24 & low_channels) | (by_cr2 & ~low_channels);
}
