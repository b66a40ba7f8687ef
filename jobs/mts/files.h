/* The file routines. A file is read whole when a command first wants it, and locked when the
 * command first writes in it. Files are settled (written to the pack in one step, unlocked and
 * forgotten) after each command and whenever MTS waits for a person, so a `struct open_file` is not
 * to be kept across a read of the terminal. */
#pragma once

#include "jobs/mts/rules/line_format.h"
#include "jobs/mts/session.h"

struct open_file {
    struct open_file *next;
    struct fdname name;
    struct line_file lines;
    uint8_t *bytes; /* as they were read */
    size_t size;
    struct file_line foreign; /* the first line with a character that rewriting would lose */
    int device;               /* holds the lock; 0 if it is only being read */
    bool is_changed;
};

/* For a command that takes the name of one whole file. */
bool file_name(struct session *session, const char *word, struct fdname *name);

/* Says why the supervisor refused, and is false. */
bool file_fail(struct session *session, const struct fdname *name, long error);

/* Opens a file on the pack, waiting a while for anyone else who is writing in it. */
long file_lock(struct session *session, const char *title, enum open_flags flags);

/* Points the title of a public file that the pack lacks at the example of that name, if any. */
void file_find_public(struct fdname *name);

struct open_file *file_for_reading(struct session *session, const struct fdname *name);
struct open_file *file_for_writing(struct session *session, const struct fdname *name);

bool files_settle(struct session *session);
