#include "kernel/panic.h"

#include "boot/multiboot.h"
#include "drivers/acpi.h"
#include "drivers/apic.h"
#include "drivers/serial.h"
#include "drivers/vga.h"
#include "kernel/processor.h"
#include "kernel/rules/format.h"
#include "kernel/trap.h"
#include "kernel/x86.h"

#include <elf.h>
#include <string.h>

#define DEBUG_EXIT_PORT 0xF4
#define DEBUG_EXIT_FAILURE 62 /* QEMU's status is twice this, plus 1 */
#define BACKTRACE_DEPTH 32

static void print(const char *line)
{
    serial_write_now(line, strlen(line));
    serial_write_now("\n", 1);
    vga_write(line, strlen(line));
    vga_write("\r\n", 2);
}

static void print_place(uintptr_t address)
{
    const Elf64_Sym *end = from_real(boot.symbols.end);
    char line[100];

    format(line, sizeof line, "  %016lX", address);
    for (const Elf64_Sym *symbol = from_real(boot.symbols.start); symbol < end; symbol++)
        if (ELF64_ST_TYPE(symbol->st_info) == STT_FUNC && address > symbol->st_value &&
            address <= symbol->st_value + symbol->st_size)
            format(line, sizeof line, "  %016lX %s+%lX", address,
                   (char *)from_real(boot.symbol_names.start) + symbol->st_name,
                   address - symbol->st_value);
    print(line);
}

static bool is_kernel_address(uintptr_t address)
{
    return address >= KERNEL_BASE || (address >= DIRECT_MAP && address < DIRECT_MAP + (1UL << 32));
}

void panic_in(const struct trap_frame *frame, const char *cause)
{
    static atomic_int owner = -1;
    int self = processor_self()->number;
    int first = -1;
    char line[200];

    /* The others are stopped by an NMI, which brings them here. */
    if (!atomic_compare_exchange_strong(&owner, &first, self) && first != self)
        halt_for_good();
    if (first != self) {
        if (processor_count > 1)
            apic_stop_others();
        format(line, sizeof line, "\nKERNEL PANIC on processor %d: %s", self, cause);
        print(line);
        trap_frame_describe(frame, print);
        format(line, sizeof line, "  CR2 %016lX  ERR %016lX", faulting_address(),
               frame->error_code);
        print(line);
        print("Backtrace:");
        print_place(frame->rip);
        const uintptr_t *link = (const uintptr_t *)frame->rbp;
        for (int depth = 0; depth < BACKTRACE_DEPTH && is_kernel_address((uintptr_t)link);
             depth++) {
            print_place(link[1]);
            link = (const uintptr_t *)link[0];
        }
        vga_refresh();
    }
    out8(DEBUG_EXIT_PORT, DEBUG_EXIT_FAILURE);
    acpi_power_off();
}

void panic(const char *cause)
{
    struct trap_frame frame = {
        .rip = (uintptr_t)__builtin_return_address(0),
        .rsp = (uintptr_t)__builtin_frame_address(0),
        .rbp = *(uintptr_t *)__builtin_frame_address(0),
    };

    __asm__ volatile("mov %%rbx, %0; mov %%r12, %1; mov %%r13, %2; mov %%r14, %3; mov %%r15, %4"
                     : "=m"(frame.rbx), "=m"(frame.r12), "=m"(frame.r13), "=m"(frame.r14),
                       "=m"(frame.r15));
    panic_in(&frame, cause);
}
