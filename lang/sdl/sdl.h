/* The compiler for SDL, the Software Development Language. docs/sdl.md is its manual. */
#pragma once

#include "lang/mil/source/source.h"

/* Returns a code file, or no bytes if there were errors. */
struct b1000_image sdl_compile(struct b1000_compilation *compilation);
