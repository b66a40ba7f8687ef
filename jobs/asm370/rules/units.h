/* The logical units of a program that runs outside MTS: the job's reader, printer and messages, and
 * text files. As its `context` it gives a program's host `read`, `write`, `getfd` and `freefd`. */
#pragma once

#include "jobs/asm370/rules/host.h"
#include "jobs/asm370/rules/line_file.h"
#include "lib/text/printer.h"

enum asm370_unit_kind {
    UNIT_UNASSIGNED,
    UNIT_READER,
    UNIT_PRINTER,
    UNIT_MESSAGES,
    UNIT_DUMMY,
    UNIT_FILE,
};

struct asm370_unit {
    enum asm370_unit_kind kind;
    struct asm370_unit_file *file;
    int64_t next; /* the number of the line to read or write */
    bool appends;
};

/* It starts as zeros. */
struct asm370_units {
    const struct asm370_host *host;
    const char *source; /* the title that plain names are found beside */
    struct asm370_unit units[S370_FIRST_FDUB + S370_FDUBS_MAX];
    struct asm370_unit_file *files;
    size_t file_count;
    struct printer printer, messages;
    uint8_t input[16384];
    size_t input_taken, input_size;
    struct text cards; /* read, and not yet given to the program */
    size_t cards_given, card_number;
    char problem[ASM370_PROBLEM_SIZE];
};

void asm370_units_open(struct asm370_units *units, const struct asm370_host *host,
                       const char *source);

/* `name` is a pseudo-device, a -temporary file, a title, or a file beside the source. */
bool asm370_units_assign(struct asm370_units *units, unsigned unit, const char *name);

/* Writes the files that have changed. False, having said why, if one cannot be written. */
bool asm370_units_close(struct asm370_units *units);

struct s370_program_host asm370_units_program_host(struct asm370_units *units);

/* The title of `name` and `extension` in the folder or family of `source`. False if too long. */
bool asm370_title_beside(char title[ASM370_TITLE_SIZE], const char *source, const char *name,
                         const char *extension);
