/* The end of the system: registers and a backtrace on the console, and a failure status from QEMU
 * if it has the isa-debug-exit device. */
#pragma once

struct trap_frame;

_Noreturn void panic(const char *cause);
_Noreturn void panic_in(const struct trap_frame *frame, const char *cause);
