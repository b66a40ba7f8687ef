/* An instruction as a programmer would write it. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define S370_DISASSEMBLY_SIZE 40

/* Writes the instruction at `bytes`, as in "MVC   8(4,13),0(1)", and returns its length. An unknown
 * instruction, or one of which fewer bytes are `available` (at least 1), is written as a DC. */
size_t s370_disassemble(const uint8_t *bytes, size_t available, char line[S370_DISASSEMBLY_SIZE]);
