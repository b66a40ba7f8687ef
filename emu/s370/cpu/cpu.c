/* Power-on, reset and IPL. */
#include "emu/s370/cpu/cpu.h"

#include "emu/s370/cpu/interpreter.h"
#include "emu/s370/cpu/psw.h"
#include "emu/s370/cpu/storage.h"
#include "emu/s370/cpu/timers.h"

#define BC_IPL_DEVICE 2 /* the place of a BC-mode PSW's interruption code */

void s370_init(struct s370_cpu *cpu, struct s370_storage *storage, struct s370_bus *bus,
               struct s370_clock clock)
{
    memset(cpu, 0, sizeof *cpu);
    cpu->storage = storage;
    cpu->bus = bus;
    cpu->clock = clock;
    cpu->serial = 0x000001;
    cpu->model = 0x3158;
    s370_fill_dispatch_table(cpu);
    s370_start_tod_clock(cpu);
    s370_reset(cpu);
}

void s370_reset(struct s370_cpu *cpu)
{
    static const uint32_t initial[16] = {
        [0] = 0x000000E0, [2] = 0xFFFFFFFF, [14] = 0xC2000000, [15] = 0x00000200};
    memcpy(cpu->cr, initial, sizeof initial);
    cpu->prefix = 0;
    cpu->external_pending = 0;
    cpu->machine_check = 0;
    cpu->futile_count = 0;
    s370_set_psw(cpu, 0);
    s370_reset_timers(cpu);
    s370_purge(cpu);
}

bool s370_finish_ipl(struct s370_cpu *cpu, uint16_t device)
{
    uint8_t *low = s370_low_storage(cpu);
    s370_set_psw(cpu, get64(low));
    if (cpu->psw.extended)
        put32(low + S370_IO_CODE, device);
    else
        put16(low + BC_IPL_DEVICE, device);
    cpu->stopped = false;
    return psw_is_valid(&cpu->psw);
}
