/* The listing: the external symbol dictionary, the statements with their code and their messages,
 * the relocation dictionary and the cross-reference. */
#pragma once

#include "lang/asm370/assembly.h"

/* TITLE, EJECT, SPACE, PRINT, PUSH and POP. */
void asm370_add_listing_directives(struct assembly *assembly);

void asm370_list_symbols(struct assembly *assembly);

/* Shows a value beside the statement in hand. */
void asm370_list_value(struct assembly *assembly, struct value value);
void asm370_list_statement(struct assembly *assembly, const struct statement *statement);

void asm370_list_end(struct assembly *assembly, size_t errors);

/* For the directives. */
void asm370_list_line(struct assembly *assembly, const char *format, ...) ASM370_FORMAT(2);
