/* A Multiboot2 kernel that only says that it is there, and ends QEMU: the yardstick for start-up. */
.code32
.text
.balign 8
header:
    .long 0xE85250D6, 0, header_end - header, -(0xE85250D6 + header_end - header)
    .long 0, 8
header_end:

.global _start
_start:
    mov $0x3F8, %dx
    mov $'>', %al
    out %al, %dx
    xor %al, %al
    out %al, $0xF4
1:  hlt
    jmp 1b
