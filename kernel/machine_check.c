#include "kernel/machine_check.h"

#include "drivers/apic.h"
#include "kernel/job/end.h"
#include "kernel/job/job_list.h"
#include "kernel/job/mcp.h"
#include "kernel/mm/frames.h"
#include "kernel/panic.h"
#include "kernel/x86.h"

#define MSR_CAPABILITIES 0x179
#define MSR_GLOBAL_STATUS 0x17A
#define MSR_GLOBAL_CONTROL 0x17B
#define MSR_BANK(bank, which) (0x400 + 4 * (bank) + (which))
#define HAS_GLOBAL_CONTROL 0x100
#define STATUS_VALID (1ULL << 63)
#define STATUS_HAS_ADDRESS (1ULL << 58)

enum bank_register {
    BANK_CONTROL,
    BANK_STATUS,
    BANK_ADDRESS
};

static unsigned bank_count(void)
{
    return read_msr(MSR_CAPABILITIES) & 0xFF;
}

void machine_check_start(void)
{
    if (read_msr(MSR_CAPABILITIES) & HAS_GLOBAL_CONTROL)
        write_msr(MSR_GLOBAL_CONTROL, UINT64_MAX);
    for (unsigned bank = 0; bank < bank_count(); bank++)
        write_msr(MSR_BANK(bank, BANK_CONTROL), UINT64_MAX);
}

void machine_check(const struct trap_frame *frame)
{
    for (unsigned bank = 0; bank < bank_count(); bank++) {
        uint64_t status = read_msr(MSR_BANK(bank, BANK_STATUS));
        if (!(status & STATUS_VALID) || !(status & STATUS_HAS_ADDRESS))
            continue;
        processor_self()->failed_address = read_msr(MSR_BANK(bank, BANK_ADDRESS));
        write_msr(MSR_BANK(bank, BANK_STATUS), 0);
        write_msr(MSR_GLOBAL_STATUS, 0);
        apic_interrupt_self(VECTOR_RECOVERY);
        return;
    }
    panic_in(frame, "machine check that names no storage");
}

void machine_check_recover(void)
{
    uint64_t frame = this_processor->failed_address & ~(PAGE_BYTES - 1);

    if (!frame_retire(frame))
        panic("machine check in the supervisor's own storage");
    job_list_withdraw(frame);
    list_each (struct task, task, &job_table, table_link)
        if (task->structure && space_maps_frame(task_space(task), frame))
            task_destroy(task, "MACHINE CHECK in its storage, at real address %lX", frame);
    mcp_interrupt(INTERRUPT_MACHINE_CHECK, frame);
}
