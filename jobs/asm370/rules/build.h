/* From titles to object decks, and from those to a program in storage. Problems go to stderr. */
#pragma once

#include "jobs/asm370/rules/host.h"
#include "lang/asm370/assembler.h"

enum asm370_status {
    ASM370_NORMAL,
    ASM370_ABNORMAL,
    ASM370_REFUSED, /* bad usage, or a file that cannot be read */
};

struct asm370_build {
    const struct asm370_host *host;
    const char *language; /* "asm" or "obj", if it is not for the title and the bytes to say */
    const char *sysparm;
    FILE *listing; /* or null */
    bool has_lines;
};

/* Assembles a source, or reads a deck as it is. On success the caller frees the cards. */
enum asm370_status asm370_build_deck(const struct asm370_build *build, const char *title,
                                     struct asm370_deck *deck);

/* Says what the loader has refused. Returns ASM370_ABNORMAL. */
enum asm370_status asm370_report_loader(const struct loader370 *loader, const char *name);

/* Runs a started program, and reports how it ended. */
enum asm370_status asm370_run(const struct asm370_host *host, struct s370_program *program,
                              const struct loader370 *loader, const char *name);
