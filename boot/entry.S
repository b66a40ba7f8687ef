/* From GRUB's 32-bit protected mode, and from a slave's real mode, to C in long mode. */
#include "kernel/layout.h"

#define REAL(symbol) (symbol - KERNEL_BASE)
#define PRESENT_WRITABLE 0x03
#define LARGE_PAGE 0x80
#define CR0_PAGING 0x80010033 /* paging, write protection, native FPU errors, protected mode */
#define CR4_FEATURES 0x660    /* PAE, machine checks, FXSAVE, SSE exceptions */
#define MSR_EFER 0xC0000080
#define EFER_FEATURES 0x900   /* long mode, no-execute */

.section .multiboot, "a"
.balign 8
header:
    .long 0xE85250D6, 0, header_end - header, -(0xE85250D6 + header_end - header)
    .short 6, 0 /* modules are to be page-aligned */
    .long 8
    .short 0, 0
    .long 8
header_end:

.macro enter_long_mode
    mov $CR4_FEATURES, %eax
    mov %eax, %cr4
    mov $REAL(boot_root), %eax
    mov %eax, %cr3
    mov $MSR_EFER, %ecx
    rdmsr
    or $EFER_FEATURES, %eax
    wrmsr
    mov $CR0_PAGING, %eax
    mov %eax, %cr0
.endm

.section .boot, "ax"
.code32
.global boot_entry
boot_entry:
    /* The first 4 GB appear at 0 and at DIRECT_MAP, and the first 1 GB at KERNEL_BASE. */
    mov $REAL(directories), %edi
    mov $PRESENT_WRITABLE | LARGE_PAGE, %eax
1:  mov %eax, (%edi)
    add $8, %edi
    add $0x200000, %eax
    jnc 1b
    .irp gigabyte, 0, 1, 2, 3
    movl $REAL(directories) + \gigabyte * 4096 + PRESENT_WRITABLE, REAL(direct_table) + \gigabyte * 8
    .endr
    movl $REAL(directories) + PRESENT_WRITABLE, REAL(kernel_table) + 510 * 8
    movl $REAL(direct_table) + PRESENT_WRITABLE, REAL(boot_root)
    movl $REAL(direct_table) + PRESENT_WRITABLE, REAL(boot_root) + 256 * 8
    movl $REAL(kernel_table) + PRESENT_WRITABLE, REAL(boot_root) + 511 * 8

    lgdt gdt_pointer
    enter_long_mode
    ljmp $SELECTOR_KERNEL_CODE, $master

.code64
master:
    mov %ebx, %edi
    mov $boot_stacks + KERNEL_STACK_BYTES, %rsp
    mov $boot_master, %rax
    jmp start_c

/* Slaves start together; each takes the next number, and the stack that goes with it. */
slave:
    mov $1, %edi
    lock xadd %edi, next_processor
    cmp boot_processor_limit, %edi
    jae halt
    lea 1(%rdi), %eax
    imul $KERNEL_STACK_BYTES, %eax
    lea boot_stacks(%rax), %rsp
    mov $boot_slave, %rax
start_c:
    mov $SELECTOR_KERNEL_DATA, %ecx
    mov %ecx, %ss
    mov %ecx, %ds
    mov %ecx, %es
    xor %ebp, %ebp
    call *%rax
halt:
    hlt
    jmp halt

.balign 8
gdt:
    .quad 0, 0x00AF9B000000FFFF, 0x00CF93000000FFFF
gdt_pointer:
    .short gdt_pointer - gdt - 1
    .long gdt

.section .rodata
.code16
.global trampoline_start, trampoline_end
trampoline_start:
    cli
    lgdtl %cs:trampoline_gdt_pointer - trampoline_start
    enter_long_mode
    ljmpl $SELECTOR_KERNEL_CODE, $slave
trampoline_gdt_pointer:
    .short gdt_pointer - gdt - 1
    .long gdt
trampoline_end:

.data
next_processor:
    .long 1

.bss
.balign 4096
.global boot_root
boot_root:
    .skip 4096
direct_table:
    .skip 4096
kernel_table:
    .skip 4096
directories:
    .skip 4 * 4096
boot_stacks:
    .skip 4 * KERNEL_STACK_BYTES
