/* From lines to tokens. Comments, sequence numbers and $ lines end here, and the spellings of the
 * B5500 and of ALGOL 60 become the B6700's. */
#include "lang/algol/compiler.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define CARD_COLUMNS 72
#define SEQUENCE_COLUMNS 8
#define PATCH_COLUMNS 10

enum passage {
    IN_PROGRAM,
    IN_COMMENT,
    AFTER_END,
    FINISHED
};

struct scanner {
    struct compiler *compiler;
    const char *line, *at, *end;
    uint32_t number;
    enum passage passage;
    int depth;
    bool omits, has_arrow, has_bit_order;
    struct token comment;
};

static const struct {
    const char *spelling;
    enum word word;
} synonyms[] = {
    {"~", W_ASSIGN}, {"^", W_POWER},     {"{", W_LEQ},    {"}", W_GEQ},      {"!", W_NEQ},
    {"<>", W_NEQ},   {"\xAC=", W_NEQ},   {"\xAC", W_NOT}, {"\xD7", W_TIMES}, {"\xF7", W_DIV},
    {"LSS", W_LSS},  {"LEQ", W_LEQ},     {"EQL", W_EQL},  {"NEQ", W_NEQ},    {"GEQ", W_GEQ},
    {"GTR", W_GTR},  {"TIMES", W_TIMES}, {"IMPL", W_IMP}, {"EQUIV", W_EQV},  {"->", W_IMP},
    {"==", W_EQV},
};

static size_t hash_of(const char *text, size_t length)
{
    uint64_t hash = 0;

    while (length-- > 0)
        hash = (hash + (uint8_t)*text++) * 0x9E3779B97F4A7C15;
    return hash >> 32;
}

static void rehash(struct compiler *compiler)
{
    size_t room = compiler->name_room ? 4 * compiler->name_room : 512;
    struct name **names = algol_allocate(compiler, room * sizeof(struct name *));

    for (size_t i = 0; i < compiler->name_room; i++) {
        while (compiler->names[i]) {
            struct name *name = compiler->names[i],
                        **bucket = &names[hash_of(name->text, name->length) & (room - 1)];
            compiler->names[i] = name->next;
            name->next = *bucket;
            *bucket = name;
        }
    }
    compiler->names = names;
    compiler->name_room = room;
}

struct name *algol_intern(struct compiler *compiler, const char *text, size_t length)
{
    if (compiler->name_count >= compiler->name_room)
        rehash(compiler);
    struct name **bucket = &compiler->names[hash_of(text, length) & (compiler->name_room - 1)],
                *name;
    for (name = *bucket; name; name = name->next)
        if (name->length == length && !memcmp(name->text, text, length))
            return name;
    name = algol_allocate(compiler, sizeof *name + length + 1);
    memcpy(name->text, text, length);
    name->length = (uint32_t)length;
    name->next = *bucket;
    compiler->name_count++;
    return *bucket = name;
}

static struct name *known(struct compiler *compiler, const char *text)
{
    return algol_intern(compiler, text, strlen(text));
}

static void enter_vocabulary(struct compiler *compiler)
{
    static const char *const spellings[] = {
        "",
#define WORD(name, spelling) spelling,
#include "lang/algol/words.def"
#undef WORD
    };
    static const struct builtin *const tables[] = {algol_statement_builtins,
                                                   algol_function_builtins, algol_pointer_builtins,
                                                   algol_io_builtins, algol_task_builtins};

    for (enum word word = W_NONE; word < W_COUNT; word++)
        (compiler->words[word] = known(compiler, spellings[word]))->word = word;
    for (size_t i = 0; i < sizeof synonyms / sizeof synonyms[0]; i++)
        known(compiler, synonyms[i].spelling)->word = synonyms[i].word;
    for (size_t i = 0; i < sizeof tables / sizeof tables[0]; i++)
        for (const struct builtin *builtin = tables[i]; builtin->name; builtin++)
            known(compiler, builtin->name)->builtin = builtin;
}

void algol_append(struct compiler *compiler, struct tokens *tokens, struct token token)
{
    if (tokens->count >= TOKENS_MAX)
        algol_give_up(compiler, &token, "the program has more than %d symbols", TOKENS_MAX);
    tokens->items = algol_grow(compiler, tokens->items, &tokens->room, tokens->count, sizeof token);
    tokens->items[tokens->count++] = token;
}

static bool is_digit(const struct scanner *scanner, const char *at)
{
    return at < scanner->end && *at >= '0' && *at <= '9';
}

static bool is_letter(char character)
{
    return ((character | ' ') >= 'a' && (character | ' ') <= 'z') || character == '_';
}

static struct token token_here(const struct scanner *scanner, enum token_kind kind)
{
    return (struct token){.line = scanner->number,
                          .column = (uint32_t)(scanner->at - scanner->line) + 1,
                          .kind = kind};
}

static struct token take(struct scanner *scanner, enum token_kind kind, const char *end)
{
    struct token token = token_here(scanner, kind);
    char upper[NAME_LENGTH_MAX];
    size_t length = (size_t)(end - scanner->at);

    if (length > NAME_LENGTH_MAX && scanner->passage == IN_PROGRAM)
        algol_note(scanner->compiler, &token, "a name or number has more than %d characters",
                   NAME_LENGTH_MAX);
    length = length > NAME_LENGTH_MAX ? NAME_LENGTH_MAX : length;
    for (size_t i = 0; i < length; i++)
        upper[i] = (char)(scanner->at[i] >= 'a' && scanner->at[i] <= 'z' ? scanner->at[i] - ' '
                                                                         : scanner->at[i]);
    token.name = algol_intern(scanner->compiler, upper, length);
    token.word = token.name->word;
    scanner->at = end;
    return token;
}

static void scan_word(struct scanner *scanner)
{
    const char *end = scanner->at;

    while (end < scanner->end && (is_letter(*end) || is_digit(scanner, end)))
        end++;
    struct token token = take(scanner, TOKEN_NAME, end);
    if (scanner->passage == AFTER_END && token.word != W_END && token.word != W_ELSE &&
        token.word != W_UNTIL)
        return;
    scanner->passage = token.word == W_END       ? AFTER_END
                       : token.word == W_COMMENT ? IN_COMMENT
                                                 : IN_PROGRAM;
    scanner->depth += (token.word == W_BEGIN) - (token.word == W_END);
    if (token.word >= W_BEGIN && token.word <= W_PROCEDURE &&
        token.name == scanner->compiler->words[token.word])
        token.kind = TOKEN_MARK;
    if (token.word == W_COMMENT)
        scanner->comment = token;
    else
        algol_append(scanner->compiler, &scanner->compiler->raw, token);
}

/* Three quotation marks are a string of one. ALGOL 60's `strings' may nest. */
static void scan_string(struct scanner *scanner, unsigned prefix)
{
    struct token token = token_here(scanner, TOKEN_STRING);
    const char *end = scanner->at + 1;
    char opener = *scanner->at, closer = opener == '"' ? '"' : '\'',
         text[STRING_BYTES_MAX + 1] = "\"";

    end += opener == '"' && scanner->end - end >= 2 && end[0] == '"' && end[1] == '"';
    for (int depth = 0; end < scanner->end && (*end != closer || depth-- > 0); end++)
        depth += *end == opener;
    size_t length = (size_t)(end - scanner->at - 1);
    const char *foreign = memchr(scanner->at, TEXT_FOREIGN, length + 1);
    if (foreign)
        diagnostics_foreign(scanner->compiler->diagnostics, scanner->number,
                            (unsigned)(foreign - scanner->line) + 1,
                            &scanner->compiler->source->lines[scanner->number - 1]);
    if (end == scanner->end)
        algol_note(scanner->compiler, &token, "expected the string to end on this line");
    if (length > STRING_BYTES_MAX)
        algol_give_up(scanner->compiler, &token, "a string has more than %d characters",
                      STRING_BYTES_MAX);
    memcpy(text + 1, scanner->at + 1, length);
    token.name = algol_intern(scanner->compiler, text, length + 1);
    token.prefix = (uint8_t)prefix;
    scanner->at = end + (end < scanner->end);
    algol_append(scanner->compiler, &scanner->compiler->raw, token);
}

static const char *past_digits(const struct scanner *scanner, const char *at)
{
    while (is_digit(scanner, at))
        at++;
    return at;
}

static void scan_number(struct scanner *scanner)
{
    const char *end = past_digits(scanner, scanner->at);

    if (end < scanner->end && *end == '"' && end - scanner->at <= 2) {
        unsigned prefix = (unsigned)strtoul(scanner->at, NULL, 10);
        scanner->at = end;
        scan_string(scanner, prefix);
        return;
    }
    if (end < scanner->end && *end == '.' &&
        (end + 1 == scanner->end || (end[1] != '[' && !is_letter(end[1]))))
        end = past_digits(scanner, end + 1);
    if (end < scanner->end && (*end == '@' || (*end | ' ') == 'e')) {
        const char *power = end + 1;
        power += power < scanner->end && *power == '@';
        power += power < scanner->end && (*power == '+' || *power == '-');
        end = is_digit(scanner, power) || *end == '@' ? past_digits(scanner, power) : end;
    }
    algol_append(scanner->compiler, &scanner->compiler->raw, take(scanner, TOKEN_NUMBER, end));
}

static void scan_mark(struct scanner *scanner)
{
    struct compiler *compiler = scanner->compiler;
    char first = *scanner->at;
    bool is_pair = scanner->end - scanner->at >= 2 && strchr("=*>", scanner->at[1]) &&
                   algol_intern(compiler, scanner->at, 2)->word;
    struct token token = take(scanner, TOKEN_MARK, scanner->at + 1 + is_pair);

    scanner->has_arrow |= first == '~';
    compiler->star_is_power |= first == '~' || first == '|';
    if (token.word)
        algol_append(compiler, &compiler->raw, token);
    else if (first == TEXT_FOREIGN)
        diagnostics_foreign(compiler->diagnostics, token.line, token.column,
                            &compiler->source->lines[token.line - 1]);
    else
        algol_note(compiler, &token,
                   (uint8_t)first < ' ' ? "a control character cannot stand here"
                                        : "'%c' cannot stand outside a string or a comment",
                   first);
}

static void scan_after_end(struct scanner *scanner)
{
    struct token here = token_here(scanner, TOKEN_MARK);
    const struct token *last = &scanner->compiler->raw.items[scanner->compiler->raw.count - 1];
    char character = *scanner->at;

    if (character == ';' || character == '#') {
        scanner->passage = IN_PROGRAM;
        return;
    }
    if (character == '.' &&
        (scanner->depth <= 0 || (last->line == here.line && last->column + 3 == here.column)))
        scanner->passage = FINISHED;
    if (scanner->depth > 0 && (character == '~' || (character == ':' && scanner->at[1] == '=') ||
                               (character == '(' && last->line != here.line)))
        diagnostics_warning(scanner->compiler->diagnostics, last->line, last->column,
                            "what follows this END is a comment; is a ';' missing?");
    scanner->at++;
}

static void scan_text(struct scanner *scanner)
{
    while (scanner->at < scanner->end && scanner->passage != FINISHED) {
        char character = *scanner->at;
        if (scanner->passage == IN_COMMENT)
            scanner->passage = *scanner->at++ == ';' ? IN_PROGRAM : IN_COMMENT;
        else if (character == ' ' || character == '\f' || character == '\xA0')
            scanner->at++;
        else if (character == '%')
            return;
        else if (is_letter(character))
            scan_word(scanner);
        else if (scanner->passage == AFTER_END)
            scan_after_end(scanner);
        else if (character == '"' || character == '`')
            scan_string(scanner, 0);
        else if (character == '@' || is_digit(scanner, scanner->at + (character == '.')))
            scan_number(scanner);
        else
            scan_mark(scanner);
    }
}

/* $ [SET | RESET | POP] option ... Options that mean nothing here are passed over. */
static void scan_options(struct scanner *scanner)
{
    bool sets = true;

    while (scanner->at < scanner->end && *scanner->at != '%') {
        const char *end = scanner->at;
        while (end < scanner->end && (is_letter(*end) || is_digit(scanner, end)))
            end++;
        struct token token = take(scanner, TOKEN_NAME, end + (end == scanner->at));
        const char *option = token.name->text;
        if (!strcmp(option, "SET") || !strcmp(option, "RESET") || !strcmp(option, "POP")) {
            sets = *option == 'S';
        } else if (!strcmp(option, "CODE")) {
            scanner->compiler->wants_listing = sets;
        } else if (!strcmp(option, "OMIT")) {
            scanner->omits =
                sets && !memchr(scanner->at, '=', (size_t)(scanner->end - scanner->at));
        } else if (!strcmp(option, "INCLUDE")) {
            algol_note(scanner->compiler, &token,
                       "$ INCLUDE is not supported; put the text in this file");
        } else if (!strcmp(option, "LEFTBITS") || !strcmp(option, "RIGHTBITS")) {
            scanner->compiler->bit_order =
                (*option == 'L') == sets ? BITS_FROM_LEFT : BITS_FROM_RIGHT;
            scanner->has_bit_order = true;
        }
    }
}

/* Columns 73 to 80 hold a sequence number if they are eight digits, which a patch mark may follow;
 * or if they end the line, and are letters and then at least three digits. */
static size_t program_columns(const struct text_line *line)
{
    const size_t card = CARD_COLUMNS + SEQUENCE_COLUMNS;

    if (line->length < card || line->length > card + PATCH_COLUMNS)
        return line->length;
    size_t letters = 0;
    while (line->length == card && letters < SEQUENCE_COLUMNS - 3 &&
           (isupper((uint8_t)line->characters[CARD_COLUMNS + letters]) ||
            line->characters[CARD_COLUMNS + letters] == ' '))
        letters++;
    bool is_numbered = strspn(line->characters + CARD_COLUMNS + letters, "0123456789") >=
                       SEQUENCE_COLUMNS - letters;
    return is_numbered && !strpbrk(line->characters + card, ";,)]\"") ? CARD_COLUMNS : line->length;
}

void algol_scan(struct compiler *compiler)
{
    struct scanner scanner = {.compiler = compiler};

    enter_vocabulary(compiler);
    while (scanner.number < compiler->source->count && scanner.passage != FINISHED &&
           !diagnostics_full(compiler->diagnostics)) {
        const struct text_line *line = &compiler->source->lines[scanner.number++];
        scanner.line = line->characters;
        scanner.end = scanner.line + program_columns(line);
        scanner.at = scanner.line + strspn(scanner.line, " ");
        if (*scanner.at == '$' && scanner.passage != IN_COMMENT)
            scan_options(&scanner);
        else if (!scanner.omits && (*scanner.line != '?' || scanner.passage == IN_COMMENT))
            scan_text(&scanner);
    }
    if (scanner.passage == IN_COMMENT)
        algol_note(compiler, &scanner.comment, "expected a ';' to end this COMMENT");
    if (scanner.has_arrow && !scanner.has_bit_order)
        compiler->bit_order = BITS_UNDECIDED;
    struct token end = token_here(&scanner, TOKEN_END);
    end.name = compiler->words[W_NONE];
    end.line += !end.line;
    algol_append(compiler, &compiler->raw, end);
}
