/* A line printer onto a FILE: UTF-8, trailing blanks trimmed, control characters as blanks.
 *
 * Each printed line is written at once with its newline, so a user at a terminal sees it, and the
 * carriage then stands on that line. Moving on by one line writes nothing more, by two an empty
 * line, and to a new page a form feed, unless nothing has been printed yet. Text cannot be
 * overprinted, so a line printed with no movement comes out on a line of its own. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Start it as `{.out = file}`. */
struct printer {
    FILE *out;
    bool used;    /* something has been written */
    bool on_line; /* the carriage has not moved since a line was printed */
};

/* Prints a line where the carriage stands. */
void printer_latin1(struct printer *printer, const char *line, size_t length);
void printer_ebcdic(struct printer *printer, const uint8_t *line, size_t length);

void printer_space(struct printer *printer, unsigned lines);
void printer_new_page(struct printer *printer);

/* Obeys an ASA or MTS carriage-control character, in Latin-1, which comes before its line: blank,
 * 0 and - space one to three lines, 1 starts a page and + stays. False, with nothing done, for
 * any other. */
bool printer_control(struct printer *printer, char control);

/* Prints a line whose first column is carriage control if it can be, as MTS does. */
void printer_controlled_latin1(struct printer *printer, const char *line, size_t length);
void printer_controlled_ebcdic(struct printer *printer, const uint8_t *line, size_t length);

/* Only the conversion to UTF-8: nothing is trimmed or added. */
void printer_put_latin1(FILE *out, const char *text, size_t length);
