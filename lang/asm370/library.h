/* The system's macro library. */
#pragma once

/* The text of a member, whose name is in upper case, or null. */
const char *asm370_system_member(const char *name);
