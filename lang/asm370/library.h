/* The system's macro library. */
#pragma once

#include <stdbool.h>

/* The text of a member, whose name is in upper case, or null. */
const char *asm370_system_member(const char *name);

/* Whether it is one that only the library's own macros call, which users need not see. */
bool asm370_is_inner_macro(const char *name);
