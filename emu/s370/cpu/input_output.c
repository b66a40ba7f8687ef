/* The I/O instructions, which hand their orders to the channels. */
#include "emu/s370/cpu/instruction.h"

#define NOT_OPERATIONAL 3

static void give_order(struct s370_cpu *cpu, uint64_t text, enum s370_io_order order)
{
    struct s370_bus *bus = cpu->bus;
    uint16_t device = based_address(cpu, text);
    cpu->psw.condition =
        bus ? bus->order(bus->channels, order, device, cpu->prefix) : NOT_OPERATIONAL;
    return_to_host(cpu, S370_IO_ORDERED);
}

void s370_start_io(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_START_IO);
}

void s370_start_io_fast_release(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_START_IO_FAST);
}

void s370_test_io(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_TEST_IO);
}

void s370_clear_io(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_CLEAR_IO);
}

void s370_halt_io(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_HALT_IO);
}

void s370_halt_device(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_HALT_DEVICE);
}

void s370_test_channel(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_TEST_CHANNEL);
}

void s370_store_channel_id(struct s370_cpu *cpu, uint64_t text)
{
    give_order(cpu, text, S370_STORE_CHANNEL_ID);
}
