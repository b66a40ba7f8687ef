/* Every way into the supervisor and out of it, and the change from one task's stack to another's. */
#include "kernel/layout.h"

.text
.balign TRAP_STUB_BYTES
.global trap_stubs
trap_stubs:
.set vector, 0
.rept 256
    .balign TRAP_STUB_BYTES
    /* The processor pushes an error code for some exceptions only. */
    .if !(vector == 8 || (vector >= 10 && vector <= 14) || vector == 17 || vector == 21)
    push $0
    .endif
    push $vector
    jmp trap_entry
    .set vector, vector + 1
.endr

/* Builds a struct trap_frame. */
.type trap_entry, @function
trap_entry:
    .irp register, rax, rbx, rcx, rdx, rsi, rdi, rbp, r8, r9, r10, r11, r12, r13, r14, r15
    push %\register
    .endr
    cld
    mov %rsp, %rdi
    call trap
.global trap_return
trap_return:
    .irp register, r15, r14, r13, r12, r11, r10, r9, r8, rbp, rdi, rsi, rdx, rcx, rbx, rax
    pop %\register
    .endr
    add $16, %rsp
    iretq
.size trap_entry, . - trap_entry

/* void switch_stacks(uintptr_t *save, uintptr_t resume) */
.global switch_stacks
switch_stacks:
    .irp register, rbx, rbp, r12, r13, r14, r15
    push %\register
    .endr
    mov %rsp, (%rdi)
    mov %rsi, %rsp
    .irp register, r15, r14, r13, r12, rbp, rbx
    pop %\register
    .endr
    ret
