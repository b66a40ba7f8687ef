/* The assembler for MIL, the Micro Implementation Language. docs/mil.md is its manual. */
#pragma once

#include "lang/mil/source/source.h"

/* Returns a code file, or no bytes if there were errors. */
struct b1000_image mil_assemble(struct b1000_compilation *compilation);
