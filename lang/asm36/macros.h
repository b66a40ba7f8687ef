/* A system macro: its keywords, and the statements that it stands for.
 *
 * In the body, &KEY is a keyword's value and &# a number that no other call has. A line that starts
 * with ?KEY is made only if that keyword has a value, and one that starts with !KEY only if not. */
#pragma once

#include <stddef.h>

#define ASM36_KEYWORDS_MAX 14

struct asm36_keyword {
    const char *name;
    const char *usual;   /* its value if it is not given; NULL if it must be */
    const char *choices; /* if not NULL, the only words allowed: " WORD=value WORD=value" */
};

struct asm36_macro {
    const char *name;
    struct asm36_keyword keywords[ASM36_KEYWORDS_MAX];
    const char *body;
};

/* NULL if there is none. */
const struct asm36_macro *asm36_macro_named(const char *name);
