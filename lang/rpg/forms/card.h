/* Reading the entries of a form by their columns. Letters outside quotes may be of either case.
 * A reader that finds a bad entry reports it and returns what a blank one would give. */
#pragma once

#include "lang/rpg/program.h"

#define COLUMNS(first, last) ((struct rpg_columns){first, last})
#define COLUMN(column) COLUMNS(column, column)

struct rpg_entry {
    char text[28]; /* in upper case, without blanks at either end */
};

/* The message follows "columns 43-48: ". */
void rpg_error(const struct rpg_card *card, struct rpg_columns columns, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
void rpg_warning(const struct rpg_card *card, struct rpg_columns columns, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* As typed, and in upper case. Blank past the end of the line. */
char rpg_raw(const struct rpg_card *card, unsigned column);
char rpg_letter(const struct rpg_card *card, unsigned column);

/* A character of data, in EBCDIC. */
uint8_t rpg_data(const struct rpg_card *card, unsigned column);

struct rpg_entry rpg_entry(const struct rpg_card *card, struct rpg_columns columns);
bool rpg_blank(const struct rpg_card *card, struct rpg_columns columns);
bool rpg_says(const struct rpg_card *card, struct rpg_columns columns, const char *text);

/* One of `choices`, or a blank. `what` names the entry in a message. */
char rpg_choice(const struct rpg_card *card, unsigned column, const char *choices,
                const char *what);

/* From 1 to `limit`; 0 if it is blank, which for the second is an error. */
unsigned rpg_number(const struct rpg_card *card, struct rpg_columns columns, unsigned limit,
                    const char *what);
unsigned rpg_needed_number(const struct rpg_card *card, struct rpg_columns columns, unsigned limit,
                           const char *what);

bool rpg_is_name(const char *text, unsigned limit);

/* NULL, with an error, if it is blank. */
const char *rpg_name(const struct rpg_card *card, struct rpg_columns columns, unsigned limit,
                     const char *what);
struct rpg_file *rpg_file_named(const struct rpg_card *card, struct rpg_columns columns);

/* The text between quotes, as typed. `text` has room for RPG_CONSTANT_MAX and a NUL. */
bool rpg_quoted(const struct rpg_card *card, struct rpg_columns columns, char *text);

enum rpg_format rpg_format(const struct rpg_card *card, unsigned column);

/* An indicator in two columns, which the program tests there, or sets. */
rpg_indicator rpg_tested_indicator(const struct rpg_card *card, unsigned column);
rpg_indicator rpg_set_indicator(const struct rpg_card *card, unsigned column);

/* Adds to `terms` the three conditioning indicators that start at `column`. */
void rpg_read_terms(const struct rpg_card *card, unsigned column, struct rpg_term **terms);
