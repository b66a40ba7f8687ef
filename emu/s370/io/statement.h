/* One statement of a Hercules configuration, as words that remember where they stood. */
#pragma once

#include "emu/s370/io/host.h"

#define S370_STATEMENT_WORDS 64

struct s370_word {
    const char *text;
    unsigned column;
};

struct s370_statement {
    const struct s370_host *host;
    const char *file;
    unsigned line; /* 0 if it comes from no file */
    int count;
    struct s370_word words[S370_STATEMENT_WORDS];
};

/* A device statement is its numbers, its type, and then its arguments. */
enum {
    S370_WORD_NUMBERS,
    S370_WORD_TYPE,
    S370_WORD_FILE,
    S370_WORD_OPTIONS
};

/* Writes `file:line:column: message` for a word. Returns false, for a refusal to pass on. */
bool s370_remark(const struct s370_statement *statement, int word, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Whether the word is there, and is `name` in any letter case. */
bool s370_word_is(const struct s370_statement *statement, int word, const char *name);

/* What follows the equals sign if the word is `name=value`, and otherwise NULL. */
const char *s370_word_value(const struct s370_statement *statement, int word, const char *name);

/* Whether the word, up to any equals sign, is one of the blank-separated `names`. */
bool s370_word_among(const struct s370_statement *statement, int word, const char *names);

/* For an option that a device does not obey: passes over it with a note if it is among `harmless`,
 * and otherwise refuses it. */
bool s370_other_option(const struct s370_statement *statement, int word, const char *harmless);
