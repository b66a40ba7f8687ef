#include "kernel/trap.h"

#include "drivers/apic.h"
#include "kernel/job/end.h"
#include "kernel/machine_check.h"
#include "kernel/panic.h"
#include "kernel/rules/format.h"
#include "kernel/sched/dispatch.h"
#include "kernel/svc.h"
#include "kernel/trace.h"
#include "kernel/x86.h"

#define GATE_KERNEL 0x8E
#define GATE_JOB 0xEE
#define FLAGS_INTERRUPTS_ON 0x202
#define FAULT_WRITE 0x02
#define FAULT_FETCH 0x10

struct gate {
    uint16_t address_low, selector;
    uint8_t emergency_stack, type;
    uint16_t address_middle;
    uint64_t address_high;
};

extern const char trap_stubs[];

static struct gate gates[256];
static struct {
    void (*interrupt)(void *);
    void *argument;
} handlers[VECTOR_DEVICES_END];

static const char *names[VECTOR_DEVICES_END] = {
    [0] = "divide exception",
    [1] = "debug exception",
    [VECTOR_NMI] = "non-maskable interrupt",
    [6] = "invalid operation",
    [VECTOR_DOUBLE_FAULT] = "double fault",
    [12] = "stack fault",
    [13] = "privileged operation or protection exception",
    [VECTOR_PAGE_FAULT] = "page fault",
    [16] = "floating-point exception",
    [VECTOR_MACHINE_CHECK] = "machine check",
    [19] = "floating-point exception",
    [VECTOR_TIMER] = "TIMER",
    [VECTOR_SIGNAL] = "SIGNAL",
    [VECTOR_RECOVERY] = "RECOVERY",
};

static void build_gates(void)
{
    for (unsigned vector = 0; vector < COUNT_OF(gates); vector++) {
        uintptr_t stub = (uintptr_t)trap_stubs + vector * TRAP_STUB_BYTES;
        gates[vector] = (struct gate){
            .address_low = stub,
            .selector = SELECTOR_KERNEL_CODE,
            .type = vector == SVC_VECTOR ? GATE_JOB : GATE_KERNEL,
            .address_middle = stub >> 16,
            .address_high = stub >> 32,
        };
    }
    gates[VECTOR_NMI].emergency_stack = 1;
    gates[VECTOR_DOUBLE_FAULT].emergency_stack = 2;
    gates[VECTOR_MACHINE_CHECK].emergency_stack = 3;
}

void trap_start(void)
{
    struct table_pointer pointer = {sizeof gates - 1, gates};

    if (!gates[0].selector)
        build_gates();
    __asm__ volatile("lidt %0" : : "m"(pointer) : "memory");
}

uint8_t trap_attach(const char *name, void (*interrupt)(void *), void *argument)
{
    static uint8_t next = VECTOR_DEVICES;

    if (next == VECTOR_DEVICES_END)
        panic("too many devices");
    names[next] = name;
    handlers[next].interrupt = interrupt;
    handlers[next].argument = argument;
    return next++;
}

const char *trap_name(unsigned vector)
{
    return vector < COUNT_OF(names) && names[vector] ? names[vector] : "unexpected interrupt";
}

static void page_fault(const struct trap_frame *frame, uintptr_t address)
{
    static const char *const verbs[] = {"reading", "writing", "running"};
    enum touch touch = frame->error_code & FAULT_FETCH   ? TOUCH_RUN
                       : frame->error_code & FAULT_WRITE ? TOUCH_WRITE
                                                         : TOUCH_READ;
    long result = space_fault(task_space(current_task), address, touch);

    if (result == -ERROR_ADDRESS)
        task_fail(current_task, "PROGRAM INTERRUPTION: protection exception %s %lX, at %lX",
                  verbs[touch], address, frame->rip);
    else if (result < 0 && result != -ERROR_INTERRUPTED)
        task_fail(current_task, "NO STORAGE: %s", error_text(result));
}

static void device_interrupt(unsigned vector)
{
    if (vector < VECTOR_TIMER || vector >= VECTOR_DEVICES_END)
        return;
    trace(TRACE_INTERRUPT, current_task, trap_name(vector), 0, 0);
    apic_end_interrupt();
    if (vector == VECTOR_TIMER)
        dispatch_timer_interrupt();
    else if (vector == VECTOR_RECOVERY)
        machine_check_recover();
    else if (handlers[vector].interrupt)
        handlers[vector].interrupt(handlers[vector].argument);
}

void trap(struct trap_frame *frame)
{
    unsigned vector = frame->vector;
    bool from_job = frame->cs == SELECTOR_JOB_CODE;

    if (vector == VECTOR_MACHINE_CHECK) {
        machine_check(frame);
        return;
    }
    if (vector < VECTOR_EXCEPTIONS &&
        (!from_job || vector == VECTOR_NMI || vector == VECTOR_DOUBLE_FAULT))
        panic_in(frame, trap_name(vector));

    supervisor_enter(processor_self());
    if (vector == SVC_VECTOR)
        svc_serve(frame);
    else if (vector == VECTOR_PAGE_FAULT)
        page_fault(frame, faulting_address());
    else if (vector < VECTOR_EXCEPTIONS)
        task_fail(current_task, "PROGRAM INTERRUPTION: %s, at %lX", trap_name(vector), frame->rip);
    else
        device_interrupt(vector);

    if (from_job)
        dispatch_return_to_job();
    else
        dispatch_leave();
}

void trap_frame_enter(struct trap_frame *frame, uintptr_t address, uintptr_t stack_top)
{
    *frame = (struct trap_frame){
        .rip = address,
        .cs = SELECTOR_JOB_CODE,
        .rflags = FLAGS_INTERRUPTS_ON,
        .rsp = (stack_top & ~15UL) - 8,
        .ss = SELECTOR_JOB_DATA,
    };
}

void trap_frame_describe(const struct trap_frame *frame, void (*print)(const char *line))
{
    const struct {
        const char *name;
        uint64_t value;
    } registers[] = {
        {"RIP", frame->rip}, {"RSP", frame->rsp}, {"FLG", frame->rflags}, {"RAX", frame->rax},
        {"RBX", frame->rbx}, {"RCX", frame->rcx}, {"RDX", frame->rdx},    {"RSI", frame->rsi},
        {"RDI", frame->rdi}, {"RBP", frame->rbp}, {"R8", frame->r8},      {"R9", frame->r9},
        {"R10", frame->r10}, {"R11", frame->r11}, {"R12", frame->r12},    {"R13", frame->r13},
        {"R14", frame->r14}, {"R15", frame->r15},
    };
    char line[80];
    size_t length = 0;

    for (size_t i = 0; i < COUNT_OF(registers); i++) {
        length += format(line + length, sizeof line - length, "  %-3s %016lX", registers[i].name,
                         registers[i].value);
        if (i % 3 == 2) {
            print(line);
            length = 0;
        }
    }
}
