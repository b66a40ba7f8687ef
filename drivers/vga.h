/* The 80 by 25 text screen, which mirrors the console under BIOS. */
#pragma once

#include <stddef.h>

void vga_start(void);

/* Takes UTF-8 with the few control sequences that the console uses. The screen follows shortly. */
void vga_write(const char *text, size_t length);

/* Brings the screen up to date now. */
void vga_refresh(void);
