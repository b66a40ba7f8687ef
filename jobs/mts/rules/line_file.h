/* A line file: lines of Latin-1, each filed under a number that has three decimals.
 *
 * Functions that can fail return NULL, or the cause in words. */
#pragma once

#include "lib/text/text.h"

#define LINE_ONE 1000 /* line numbers are kept in thousandths */
#define LINE_BYTES_MAX 32767
#define LINE_FILE_BYTES_MAX (16UL << 20)
#define LINE_FILE_LINES_MAX 500000
#define LINE_NUMBER_SIZE 24
#define REPLACEMENT_CHARACTER 0xFFFD

struct file_line {
    int32_t number;
    uint32_t foreign; /* the character that its first TEXT_FOREIGN stands for, or 0 */
    size_t length;    /* never 0: an empty line is one blank */
    char *text;       /* with a NUL after it */
};

/* Start it as zeros. */
struct line_file {
    struct file_line *lines;
    size_t count, room, bytes;
};

/* A line as a user names it: a number, or an offset from the first, last or current line. */
struct line_place {
    enum {
        PLACE_NONE,
        PLACE_NUMBER,
        PLACE_FIRST,
        PLACE_LAST,
        PLACE_CURRENT
    } base;
    int32_t offset;
};

void line_file_free(struct line_file *file);

/* The index of the first line whose number is at least `number`. */
size_t line_file_find(const struct line_file *file, int64_t number);

/* Files a copy of the line, in place of any with its number. One of no length deletes that. */
const char *line_file_put(struct line_file *file, const struct file_line *line);

/* Adds a copy at the end, whatever its number, for a file that is used as a plain list. */
const char *line_file_append(struct line_file *file, const struct file_line *line);

void line_file_delete(struct line_file *file, size_t from, size_t to);

/* Numbers the lines at indexes `from` up to `to`, if they then still lie between their neighbours.
 */
const char *line_file_renumber(struct line_file *file, size_t from, size_t to, int64_t first,
                               int64_t step);

/* Each reads from `*at` and moves it on, or is false. */
bool line_number_parse(const char **at, int32_t *number);
bool line_place_parse(const char **at, struct line_place *place);

int64_t line_place_number(struct line_place place, const struct line_file *file, int32_t current);

/* As short as it can be: 12, or 12.5. */
const char *line_number_text(int32_t number, char text[LINE_NUMBER_SIZE]);

/* Twelve columns for the front of a listed line, with the point in the same place in each. */
const char *line_number_margin(int32_t number, char text[LINE_NUMBER_SIZE]);
