/* The PS/2 keyboard, with the US layout. It types what a terminal would send. */
#pragma once

struct terminal;

void keyboard_start(struct terminal *terminal);
