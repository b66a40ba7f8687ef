/* After start-up the supervisor is entered only here, by an interrupt: timer, device, fault or SVC.
 * It runs with interrupts masked. */
#pragma once

#include <stdint.h>

enum vector {
    VECTOR_NMI = 2,
    VECTOR_DOUBLE_FAULT = 8,
    VECTOR_PAGE_FAULT = 14,
    VECTOR_MACHINE_CHECK = 18,
    VECTOR_EXCEPTIONS = 32,
    VECTOR_TIMER = 48,
    VECTOR_SIGNAL,
    VECTOR_RECOVERY,
    VECTOR_DEVICES,
    VECTOR_DEVICES_END = 80,
    VECTOR_SPURIOUS = 255,
};

struct trap_frame {
    uint64_t r15, r14, r13, r12, r11, r10, r9, r8, rbp, rdi, rsi, rdx, rcx, rbx, rax;
    uint64_t vector, error_code;
    uint64_t rip, cs, rflags, rsp, ss;
};

struct __attribute__((packed)) table_pointer {
    uint16_t limit;
    const void *base;
};

void trap_start(void);
void trap(struct trap_frame *frame);

/* Gives a device the next free vector. */
uint8_t trap_attach(const char *name, void (*interrupt)(void *), void *argument);

const char *trap_name(unsigned vector);

/* Sets a frame so that its return enters ring 3 at `address`, as if called. */
void trap_frame_enter(struct trap_frame *frame, uintptr_t address, uintptr_t stack_top);

/* Writes the registers as lines of text. */
void trap_frame_describe(const struct trap_frame *frame, void (*print)(const char *line));
