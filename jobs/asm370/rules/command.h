/* The command ASM, from its operands to its exit status: assemble, load and go. */
#pragma once

#include "jobs/asm370/rules/build.h"

#define ASM370_USAGE "title... [LIST[=title]] [DECK=title] [MAP] [unit=title] [PAR=text]"

enum asm370_status asm370_obey(const struct asm370_host *host, int count, char *const *operands);
