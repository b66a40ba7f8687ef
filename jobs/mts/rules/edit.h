/* The editor's verbs, over a line file. One that fails may have done part of its work. */
#pragma once

#include "jobs/mts/rules/line_file.h"

struct edit {
    struct line_file *file;
    int32_t current;
    void *context;
    bool (*show)(void *context, const struct file_line *line); /* false stops the verb */

    bool wants_lines;    /* INSERT has no text: collect lines, and pass them to edit_insert */
    int64_t after;       /* where they go */
    bool has_renumbered; /* there was no room between two lines */

    const char *at; /* the operands not yet read */
    bool takes_all; /* @A */
};

struct edit_verb {
    const char *name;
    size_t least;
    bool changes;
    const char *(*obey)(struct edit *edit); /* NULL, or why not */
    const char *help;
};

/* Ended by one with no name. */
extern const struct edit_verb edit_verbs[];

/* Finds a command's verb, or NULL, and readies `edit` for its `obey`. */
const struct edit_verb *edit_begin(struct edit *edit, const char *command);

const char *edit_insert(struct edit *edit, const struct line_file *lines);
