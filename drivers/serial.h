/* The 16550 at COM1, which carries the operator's console. */
#pragma once

#include <stddef.h>

struct terminal;

/* From now on, interrupts move bytes between the line and the terminal's rings. */
void serial_start(struct terminal *terminal);

/* Looks for new work in the rings. */
void serial_service(void);

/* Writes without interrupts, after whatever the terminal still holds: for a panic or power-off. */
void serial_write_now(const char *text, size_t length);
