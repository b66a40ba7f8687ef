/* Start-up: the master readies the machine, starts the essential jobs and becomes idle. From then
 * on, everything is done by interrupts and jobs. */
#include "boot/multiboot.h"
#include "drivers/acpi.h"
#include "drivers/apic.h"
#include "drivers/virtio_console.h"
#include "kernel/fs/files.h"
#include "kernel/io/channels.h"
#include "kernel/io/console.h"
#include "kernel/io/lines.h"
#include "kernel/job/job_list.h"
#include "kernel/job/start.h"
#include "kernel/mm/frames.h"
#include "kernel/options.h"
#include "kernel/sched/dispatch.h"
#include "kernel/trace.h"
#include "kernel/x86.h"

#include <string.h>

_Noreturn void boot_master(uint64_t multiboot_address);
_Noreturn void boot_slave(int number);

extern const char trampoline_start[], trampoline_end[];

/* Read by entry.S, which halts any slave beyond it. */
int boot_processor_limit;

static atomic_int slaves_started;

static void start_slaves(void)
{
    boot_processor_limit = (int)MIN(acpi_processor_count(), PROCESSORS_MAX);
    if (boot_processor_limit > 1) {
        memcpy(from_real(TRAMPOLINE), trampoline_start, trampoline_end - trampoline_start);
        apic_start_others(TRAMPOLINE);
    }
    while (slaves_started < boot_processor_limit - 1)
        spin_pause();
    dispatcher.processor_count = processor_count = boot_processor_limit;
}

void boot_slave(int number)
{
    processor_start(number);
    slaves_started++;
    supervisor_enter(&processors[number]);
    dispatch_idle();
}

void boot_master(uint64_t multiboot_address)
{
    multiboot_read(multiboot_address);
    processor_start(MASTER);
    supervisor_enter(&processors[MASTER]);
    acpi_start(boot.acpi_root_pointer);
    frames_start();
    options_read();
    clock_start();
    trace_start();
    dispatch_start();

    console_start();
    virtio_console_start();
    channels_start();
    lines_start();
    core_start();
    files_start();
    job_list_start();
    start_slaves();
    start_essential_jobs();
    dispatch_idle();
}
