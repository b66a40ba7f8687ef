/* Line editing with history, for a UTF-8 terminal. It takes one byte at a time, and echoes through
 * a routine, using only backspace and erase-to-end-of-line. */
#pragma once

#include "lib/abi/job.h"

#include <stdbool.h>
#include <stddef.h>

#define HISTORY_LINES 32

/* The most that one key can echo. */
#define EDITOR_ECHO_MAX (3 * JOB_LINE_SIZE + 16)

enum edit_result {
    EDIT_MORE,
    EDIT_LINE,     /* `line` is complete; call editor_clear before the next key */
    EDIT_TOO_LONG, /* likewise, but some of it did not fit */
    EDIT_END,      /* Ctrl-D on an empty line */
};

struct line_editor {
    void (*echo)(void *context, const char *text, size_t length);
    void *context;
    bool is_secret; /* no echo, and no history */

    char line[JOB_LINE_SIZE];
    size_t length, cursor;
    bool overflowed, after_return;
    enum {
        KEYS_PLAIN,
        KEYS_ESCAPED,
        KEYS_SEQUENCE
    } keys;
    unsigned sequence_number;

    char history[HISTORY_LINES][JOB_LINE_SIZE];
    size_t lines_kept, lines_back;
};

enum edit_result editor_key(struct line_editor *editor, uint8_t key);
void editor_clear(struct line_editor *editor);

/* Take what has been typed off the screen, and put it back. */
void editor_hide(const struct line_editor *editor);
void editor_show(const struct line_editor *editor);
