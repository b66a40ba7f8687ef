#include "emu/s370/config_text.h"

#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\f\v"

/* Columns count characters, of which UTF-8 gives some several bytes. */
static unsigned characters_between(const char *from, const char *to)
{
    unsigned count = 0;

    for (; from < to; from++)
        count += (*from & 0xC0) != 0x80;
    return count;
}

bool s370_split_statement(struct s370_statement *statement, char *line)
{
    char *at = line + strspn(line, BLANKS);

    statement->count = 0;
    if (*at == '*')
        return true;
    while (*at && *at != '#') {
        if (statement->count == S370_STATEMENT_WORDS)
            return s370_remark(statement, statement->count, "a statement has at most %d words",
                               S370_STATEMENT_WORDS);
        bool quoted = *at == '"' || *at == '\'';
        char *end = quoted ? strchr(at + 1, *at) : at + strcspn(at, BLANKS);
        statement->words[statement->count++] =
            (struct s370_word){at + quoted, 1 + characters_between(line, at)};
        if (!end)
            return s370_remark(statement, statement->count, "this quotation is not closed");
        at = *end ? end + 1 : end;
        at += strspn(at, BLANKS);
        *end = '\0';
    }
    return true;
}

static size_t find(const struct s370_symbols *symbols, const char *name, size_t length)
{
    size_t i = 0;

    while (i < symbols->count && (strncmp(symbols->entries[i].name, name, length) != 0 ||
                                  symbols->entries[i].name[length]))
        i++;
    return i;
}

bool s370_define_symbol(struct s370_symbols *symbols, const char *name, const char *value)
{
    size_t i = find(symbols, name, strlen(name));

    if (i == S370_SYMBOLS_MAX)
        return false;
    char *new_name = strdup(name), *new_value = strdup(value);
    if (!new_name || !new_value) {
        free(new_name);
        free(new_value);
        return false;
    }
    free(symbols->entries[i].name);
    free(symbols->entries[i].value);
    symbols->entries[i].name = new_name;
    symbols->entries[i].value = new_value;
    symbols->count += i == symbols->count;
    return true;
}

void s370_free_symbols(struct s370_symbols *symbols)
{
    for (size_t i = 0; i < symbols->count; i++) {
        free(symbols->entries[i].name);
        free(symbols->entries[i].value);
    }
    symbols->count = 0;
}

struct piece {
    const char *text; /* null for a symbol that has no value */
    size_t length;
};

/* What the symbol or the one character at `*at` stands for. Moves `*at` past it. */
static struct piece next_piece(const char **at, const struct s370_symbols *symbols)
{
    const char *start = (*at)++;
    bool opens = start[0] == '$' && (start[1] == '(' || start[1] == '{');
    const char *end = opens ? strchr(start, start[1] == '(' ? ')' : '}') : NULL;

    if (!end)
        return (struct piece){start, 1};
    *at = end + 1;

    const char *name = start + 2;
    size_t i = find(symbols, name, strcspn(name, ":=)}"));
    if (i < symbols->count)
        return (struct piece){symbols->entries[i].value, strlen(symbols->entries[i].value)};
    const char *equals = memchr(name, '=', (size_t)(end - name));
    return equals ? (struct piece){equals + 1, (size_t)(end - equals - 1)} : (struct piece){0};
}

bool s370_substitute(struct s370_statement *statement, const struct s370_symbols *symbols,
                     char *room)
{
    size_t used = 0;
    int kept = 0;

    for (int word = 0; word < statement->count; word++) {
        size_t start = used;
        for (const char *at = statement->words[word].text; *at;) {
            const char *symbol = at;
            struct piece piece = next_piece(&at, symbols);
            if (!piece.text)
                return s370_remark(statement, word, "%.*s has no value; give it one with DEFSYM",
                                   (int)(at - symbol), symbol);
            if (used + piece.length >= S370_STATEMENT_BYTES)
                return s370_remark(statement, word, "a statement has at most %d bytes",
                                   S370_STATEMENT_BYTES);
            memcpy(room + used, piece.text, piece.length);
            used += piece.length;
        }
        if (used > start) {
            room[used++] = '\0';
            statement->words[kept++] =
                (struct s370_word){room + start, statement->words[word].column};
        }
    }
    statement->count = kept;
    return true;
}
