/* The text of a Hercules configuration: its words, quotes, comments and symbols. */
#pragma once

#include "emu/s370/io/statement.h"

#define S370_SYMBOLS_MAX 256
#define S370_STATEMENT_BYTES 8192

struct s370_symbols {
    size_t count;
    struct {
        char *name, *value;
    } entries[S370_SYMBOLS_MAX];
};

/* Splits a line, in place, into the statement's words. A comment gives none. A refusal says why. */
bool s370_split_statement(struct s370_statement *statement, char *line);

/* Replaces $(NAME), ${NAME} and ${NAME:=default} in each word, and drops the words left empty. The
 * new words are kept in `room`, of S370_STATEMENT_BYTES. A refusal says why. */
bool s370_substitute(struct s370_statement *statement, const struct s370_symbols *symbols,
                     char *room);

/* False if there is no room for it. */
bool s370_define_symbol(struct s370_symbols *symbols, const char *name, const char *value);
void s370_free_symbols(struct s370_symbols *symbols);
