/* A text file as numbered lines, for a program that runs outside MTS. It is read whole when it is
 * first needed, and written whole when the program ends; its lines count from 1 when it is read. */
#pragma once

#include "emu/s370/hosted/program.h"
#include "lib/text/text.h"

#define ASM370_LINE_STEP 1000
#define ASM370_FILE_BYTES_MAX (64UL << 20)

struct asm370_line {
    int32_t number;
    uint32_t length;
    uint8_t *bytes; /* EBCDIC */
};

/* It starts as zeros. */
struct asm370_line_file {
    struct asm370_line *lines; /* in order */
    size_t count, room, size;
};

/* Each returns null, or what is wrong. `problem` has room for ASM370_PROBLEM_SIZE. */
#define ASM370_PROBLEM_SIZE 240

/* Converts line `number` of the text called `name`. */
const char *asm370_line_from_text(struct s370_line *line, const struct text_line *text,
                                  const char *name, size_t number, char *problem);

/* Takes text, or the cards of an object deck. */
const char *asm370_file_load(struct asm370_line_file *file, FILE *in, const char *name,
                             char *problem);

/* A line of no length takes the place of none, and removes any that is there. */
const char *asm370_file_put(struct asm370_line_file *file, int32_t number, const uint8_t *bytes,
                            size_t length);

/* The index of the first line whose number is at least this. */
size_t asm370_file_seek(const struct asm370_line_file *file, int64_t number);

/* An object deck is written as its cards, and anything else as UTF-8. */
void asm370_file_write(const struct asm370_line_file *file, FILE *out, bool has_carriage_control);

void asm370_file_empty(struct asm370_line_file *file);
