#include "jobs/asm370/rules/command.h"

#include "jobs/asm370/rules/units.h"
#include "lib/text/words.h"

#include <stdlib.h>
#include <string.h>

#define TITLES_MAX 64
#define KEYWORD_SIZE 16

struct command {
    struct asm370_build build;
    const char *titles[TITLES_MAX];
    struct asm370_deck decks[TITLES_MAX];
    int title_count;
    const char *deck_title, *listing_title, *core_title;
    bool lists, maps, tests, stays;
    char par[S370_PAR_MAX + 1];
    struct asm370_units units;
};

/* Gives what follows the equals sign, or null. The keyword is empty if it is too long to be one. */
static const char *split(const char *operand, char keyword[KEYWORD_SIZE])
{
    size_t length = strcspn(operand, "=");

    snprintf(keyword, KEYWORD_SIZE, "%.*s", length < KEYWORD_SIZE ? (int)length : 0, operand);
    words_upper(keyword);
    return operand[length] ? operand + length + 1 : NULL;
}

/* All that follows PAR= is the program's, in upper case as MTS gives it. */
static void take_par(struct command *command, const char *first, char *const *rest, int count)
{
    char joined[2 * S370_PAR_MAX];
    size_t length = snprintf(joined, sizeof joined, "%s", first);
    struct text text;

    for (int i = 0; i < count && length < sizeof joined; i++)
        length += snprintf(joined + length, sizeof joined - length, " %s", rest[i]);
    if (text_decode(&text, joined, strlen(joined)))
        return;
    snprintf(command->par, sizeof command->par, "%s", text.count ? text.lines[0].characters : "");
    words_upper(command->par);
    text_free(&text);
}

static bool take_switch(struct command *command, const char *keyword)
{
    bool *setting = !strcmp(keyword, "LIST")   ? &command->lists
                    : !strcmp(keyword, "MAP")  ? &command->maps
                    : !strcmp(keyword, "TEST") ? &command->tests
                    : !strcmp(keyword, "NOGO") ? &command->stays
                                               : NULL;

    return setting && (*setting = true);
}

static bool take_keyword(struct command *command, char keyword[KEYWORD_SIZE], const char *value)
{
    const char **setting = !strcmp(keyword, "AS")        ? &command->build.language
                           : !strcmp(keyword, "SYSPARM") ? &command->build.sysparm
                           : !strcmp(keyword, "DECK")    ? &command->deck_title
                           : !strcmp(keyword, "CORE")    ? &command->core_title
                           : !strcmp(keyword, "LIST")    ? &command->listing_title
                                                         : NULL;

    if (setting)
        return *(*setting = value);
    if (!strcmp(keyword, "FILE"))
        value = split(value, keyword);
    int unit = s370_unit_named(keyword);
    return value && unit >= 0 && asm370_units_assign(&command->units, unit, value);
}

static bool parse(struct command *command, int count, char *const *operands)
{
    command->titles[command->title_count++] = operands[0];
    for (int i = 1; i < count; i++) {
        char keyword[KEYWORD_SIZE];
        const char *value = split(operands[i], keyword);
        if (value && !strcmp(keyword, "PAR")) {
            take_par(command, value, operands + i + 1, count - i - 1);
            break;
        }
        if (value ? take_keyword(command, keyword, value) : take_switch(command, keyword))
            continue;
        if (value || command->title_count == TITLES_MAX) {
            fprintf(stderr, "ASM: %s: %s; see HELP ASM\n", operands[i],
                    value ? "not an option, or a unit and a file" : "one title too many");
            return false;
        }
        command->titles[command->title_count++] = operands[i];
    }
    return true;
}

static enum asm370_status cannot_write(const struct command *command, const char *title)
{
    fprintf(stderr, "%s: cannot be written: %s\n", title, command->build.host->last_error());
    return ASM370_ABNORMAL;
}

static enum asm370_status close_output(const struct command *command, FILE *file, const char *title)
{
    return ferror(file) | fclose(file) ? cannot_write(command, title) : ASM370_NORMAL;
}

static enum asm370_status build_all(struct command *command)
{
    struct asm370_build *build = &command->build;
    enum asm370_status status = ASM370_NORMAL;

    build->has_lines = command->tests || !command->deck_title;
    build->listing = command->lists ? stdout : NULL;
    if (command->listing_title && !(build->listing = fopen(command->listing_title, "w")))
        return cannot_write(command, command->listing_title);
    for (int i = 0; i < command->title_count; i++) {
        enum asm370_status each = asm370_build_deck(build, command->titles[i], &command->decks[i]);
        status = each > status ? each : status;
        build->language = NULL;
    }
    if (command->listing_title && close_output(command, build->listing, command->listing_title))
        return ASM370_ABNORMAL;
    return status;
}

static enum asm370_status punch_all(const struct command *command)
{
    FILE *file = fopen(command->deck_title, "wb");

    if (!file)
        return cannot_write(command, command->deck_title);
    for (int i = 0; i < command->title_count; i++)
        fwrite(command->decks[i].cards, 1, command->decks[i].size, file);
    return close_output(command, file, command->deck_title);
}

static enum asm370_status link_all(const struct command *command, struct loader370 *loader)
{
    const struct asm370_host *host = command->build.host;

    for (int i = 0; i < command->title_count; i++)
        if (!loader || !loader370_deck(loader, command->decks[i].cards, command->decks[i].size))
            return asm370_report_loader(loader, host->file_name(command->titles[i]));

    bool is_linked = loader370_finish(loader);
    if (command->maps)
        loader370_print_map(loader, stdout);
    return is_linked ? ASM370_NORMAL
                     : asm370_report_loader(loader, host->file_name(command->titles[0]));
}

/* A program for the bare machine is loaded from address 0, and has no resident routines. */
static enum asm370_status save_core(const struct command *command)
{
    uint8_t *storage = command->build.host->storage;
    struct loader370 *loader = loader370_open(storage, 0, S370_STORAGE_MAX);
    enum asm370_status status = link_all(command, loader);
    FILE *file = status ? NULL : fopen(command->core_title, "wb");

    if (file) {
        fwrite(storage, 1, loader370_end(loader), file);
        status = close_output(command, file, command->core_title);
    } else if (!status) {
        status = cannot_write(command, command->core_title);
    }
    loader370_close(loader);
    return status;
}

static enum asm370_status load_and_go(struct command *command)
{
    const struct asm370_host *host = command->build.host;
    struct s370_program_host program_host = asm370_units_program_host(&command->units);
    struct s370_program *program =
        s370_program_open(&program_host, host->storage, S370_STORAGE_MAX);
    struct loader370 *loader = program ? loader370_open_for(program) : NULL;
    enum asm370_status status = link_all(command, loader);

    if (!status && !command->stays && !command->deck_title) {
        s370_program_start(program, loader370_entry(loader), loader370_end(loader), command->par);
        status = asm370_run(host, program, loader, host->file_name(command->titles[0]));
    }
    loader370_close(loader);
    s370_program_close(program);
    return status;
}

static bool overwrites_input(const struct command *command, const char *output)
{
    for (int i = 0; output && i < command->title_count; i++) {
        if (words_equal(output, command->titles[i])) {
            fprintf(stderr, "ASM: %s is to be read, so it cannot be written\n", output);
            return true;
        }
    }
    return false;
}

static enum asm370_status obey(struct command *command)
{
    if (overwrites_input(command, command->deck_title) ||
        overwrites_input(command, command->core_title) ||
        overwrites_input(command, command->listing_title))
        return ASM370_REFUSED;

    enum asm370_status status = build_all(command);
    if (!status && command->deck_title)
        status = punch_all(command);
    if (!status && command->core_title)
        return save_core(command);
    if (status || (!command->maps && (command->stays || command->deck_title)))
        return status;
    return load_and_go(command);
}

enum asm370_status asm370_obey(const struct asm370_host *host, int count, char *const *operands)
{
    struct command command = {.build = {.host = host}};

    if (!count) {
        fputs("ASM: usage: ASM " ASM370_USAGE "\n", stderr);
        return ASM370_REFUSED;
    }
    asm370_units_open(&command.units, host, operands[0]);
    enum asm370_status status = parse(&command, count, operands) ? obey(&command) : ASM370_REFUSED;
    if (!asm370_units_close(&command.units) && !status)
        status = ASM370_ABNORMAL;
    for (int i = 0; i < command.title_count; i++)
        free(command.decks[i].cards);
    return status;
}
