/* GRUB loads the kernel at 1 MB. All but the 32-bit entry runs in the top 2 GB. */
ENTRY(boot_entry)
KERNEL_BASE = 0xFFFFFFFF80000000;

SECTIONS {
    . = 1M;
    .boot : { KEEP(*(.multiboot)) *(.boot) }

    . = ALIGN(4096) + KERNEL_BASE;
    .text : AT(ADDR(.text) - KERNEL_BASE) {
        kernel_text_start = .;
        *(.text .text.*)
        kernel_text_end = .;
    }
    .rodata : AT(ADDR(.rodata) - KERNEL_BASE) { *(.rodata .rodata.*) }

    . = ALIGN(4096);
    .data : AT(ADDR(.data) - KERNEL_BASE) { *(.data .data.*) }
    .bss : AT(ADDR(.bss) - KERNEL_BASE) { *(.bss .bss.* COMMON) }
    kernel_end = .;

    /DISCARD/ : { *(.eh_frame .note.* .comment) }
}
