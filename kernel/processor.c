#include "kernel/processor.h"

#include "drivers/apic.h"
#include "kernel/machine_check.h"
#include "kernel/trap.h"
#include "kernel/x86.h"
#include "lib/abi/storage.h"

#include <string.h>

#define TSS_DESCRIPTOR_TYPE 0x89ULL
#define EMERGENCY_STACKS 3
#define ROOT_ENTRIES 512

struct __attribute__((packed)) task_state_segment {
    uint32_t reserved;
    uint64_t ring0_stack, unused[3];
    uint64_t emergency_stacks[7];
    uint16_t more_reserved[5], port_map_offset;
};

struct processor processors[PROCESSORS_MAX];
int processor_count;
struct processor *this_processor;
struct task *current_task;

extern uint64_t boot_root[ROOT_ENTRIES];

static atomic_bool supervisor_lock;
static struct task_state_segment state_segments[PROCESSORS_MAX];
static _Alignas(PAGE_BYTES) uint64_t roots[PROCESSORS_MAX][ROOT_ENTRIES];
static _Alignas(16) char emergency_stacks[PROCESSORS_MAX][EMERGENCY_STACKS][PAGE_BYTES];

static uint64_t gdt[SELECTOR_TSS / 8 + 2 * PROCESSORS_MAX] = {
    [SELECTOR_KERNEL_CODE / 8] = 0x00AF9B000000FFFF,
    [SELECTOR_KERNEL_DATA / 8] = 0x00CF93000000FFFF,
    [SELECTOR_JOB_DATA / 8] = 0x00CFF3000000FFFF,
    [SELECTOR_JOB_CODE / 8] = 0x00AFFB000000FFFF,
};

static void load_state_segment(int number)
{
    struct task_state_segment *segment = &state_segments[number];
    uint64_t base = (uintptr_t)segment;
    uint16_t selector = SELECTOR_TSS + 16 * number;
    struct table_pointer pointer = {sizeof gdt - 1, gdt};

    segment->port_map_offset = sizeof *segment; /* no map: a job may touch no port */
    for (int i = 0; i < EMERGENCY_STACKS; i++)
        segment->emergency_stacks[i] = (uintptr_t)emergency_stacks[number][i] + PAGE_BYTES;
    gdt[selector / 8] = (sizeof *segment - 1) | (base & 0xFFFFFF) << 16 |
                        TSS_DESCRIPTOR_TYPE << 40 | (base >> 24 & 0xFF) << 56;
    gdt[selector / 8 + 1] = base >> 32;
    __asm__ volatile("lgdt %0; ltr %1" : : "m"(pointer), "r"(selector) : "memory");
}

void processor_start(int number)
{
    struct processor *self = &processors[number];

    self->number = number;
    load_state_segment(number);
    trap_start();
    self->root = roots[number];
    memcpy(&self->root[1], &boot_root[1], sizeof boot_root - sizeof boot_root[0]);
    load_page_tables(to_real(self->root));
    self->apic_id = apic_start();
    machine_check_start();
}

struct processor *processor_self(void)
{
    uint16_t selector;

    __asm__ volatile("str %0" : "=r"(selector));
    return &processors[(selector - SELECTOR_TSS) / 16];
}

void supervisor_enter(struct processor *self)
{
    atomic_store_explicit(&self->in_job, false, memory_order_release);
    while (atomic_exchange_explicit(&supervisor_lock, true, memory_order_acquire))
        while (atomic_load_explicit(&supervisor_lock, memory_order_relaxed))
            spin_pause();
    atomic_store_explicit(&self->is_signalled, false, memory_order_relaxed);
    this_processor = self;
    current_task = self->task;
}

void supervisor_leave(void)
{
    atomic_store_explicit(&supervisor_lock, false, memory_order_release);
}

void processor_signal(struct processor *processor)
{
    if (processor != this_processor && !atomic_exchange(&processor->is_signalled, true))
        apic_interrupt(processor->apic_id, VECTOR_SIGNAL);
}

void processor_set_stack(uintptr_t top)
{
    state_segments[this_processor->number].ring0_stack = top;
}
