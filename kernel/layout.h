/* Addresses and selectors that C and assembly share. */
#pragma once

#define KERNEL_BASE 0xFFFFFFFF80000000
#define DIRECT_MAP 0xFFFF800000000000 /* the first 4 GB of real addresses, one for one */
#define TRAMPOLINE 0x8000             /* where the slaves start, in real mode */

#define SELECTOR_KERNEL_CODE 0x08
#define SELECTOR_KERNEL_DATA 0x10
#define SELECTOR_JOB_DATA 0x1B
#define SELECTOR_JOB_CODE 0x23
#define SELECTOR_TSS 0x30 /* the master's; each is 16 bytes */

#define KERNEL_STACK_BYTES 32768
#define TRAP_STUB_BYTES 16
