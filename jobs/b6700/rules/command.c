#include "jobs/b6700/rules/command.h"

#include "lang/algol/algol.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool algol_parse_command(struct algol_command *command, char *const *words, struct b6700_host *host)
{
    const char *word = "";

    *command = (struct algol_command){.title = *words};
    host->operands = words;
    host->processors = 1;
    while (command->title && (word = *++words)) {
        if (!strcasecmp(word, "LIST"))
            command->lists = true;
        else if (!strcasecmp(word, "SYNTAX"))
            command->only_compiles = true;
        else if (!strncasecmp(word, "CODE=", 5) && word[5])
            command->code_title = word + 5;
        else if (!strcasecmp(word, "PROCESSORS=1") || !strcasecmp(word, "PROCESSORS=2"))
            host->processors = (unsigned)(word[11] - '0');
        else if (strncasecmp(word, "FILE=", 5) != 0 && strncasecmp(word, "AS=", 3) != 0)
            break;
    }
    command->only_compiles |= command->code_title != NULL;
    if (word)
        fprintf(host->messages, "ALGOL: %s%sthe operands are " ALGOL_USAGE "\n", word,
                *word ? ": " : "");
    return !word;
}

static bool compile(struct algol_command *command, const char *name, struct b6700_host *host)
{
    struct diagnostics diagnostics = {.file = name};
    bool is_sound =
        algol_compile(&command->source, &diagnostics, &command->program, &command->lists);

    diagnostics_print(&diagnostics, host->messages);
    if (is_sound && command->lists)
        algol_list(&command->source, &command->program, host->printer);
    host->source = &command->source;
    return is_sound;
}

static const char *write_code_file(const struct algol_command *command,
                                   const struct b6700_host *host)
{
    if (!strcasecmp(command->code_title, command->title))
        return "the code file would replace its source";
    FILE *file = fopen(command->code_title, "wb");

    if (file)
        b6700_write_code_file(&command->program, file);
    return !file || (ferror(file) | fclose(file)) ? host->last_error() : NULL;
}

bool algol_prepare(struct algol_command *command, const char *name, struct b6700_host *host)
{
    FILE *file = fopen(command->title, "rb");
    uint8_t *bytes = NULL;
    size_t size = 0;
    const char *refusal = file ? text_slurp(file, &bytes, &size) : host->last_error();
    bool is_code = !refusal && b6700_is_code_file(bytes, size);

    if (file)
        fclose(file);
    if (!refusal) {
        refusal = is_code ? b6700_read_code_file(&command->program, bytes, size)
                          : text_decode(&command->source, bytes, size);
        free(bytes);
    }
    if (!refusal && !is_code && !compile(command, name, host))
        return false;
    if (!refusal && command->code_title) {
        refusal = write_code_file(command, host);
        name = command->code_title;
    }
    if (refusal)
        fprintf(host->messages, "%s: %s\n", name, refusal);
    return !refusal;
}

void algol_free_command(struct algol_command *command)
{
    text_free(&command->source);
    b6700_program_free(&command->program);
}
