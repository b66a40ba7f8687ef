/* Titles. The first name of a title chooses its volume: HOST and LAUNCHER are folders of the host,
 * EXAMPLES is the ISO's library, and any other is a family on the pack. */
#pragma once

#include "kernel/io/stream.h"

struct volume;

/* `path` is the rest of the title. A routine that would change a read-only volume is missing. */
struct volume_type {
    long (*open)(struct volume *volume, const char *path, enum open_flags flags,
                 struct stream **stream);
    long (*status)(struct volume *volume, const char *path, struct file_status *status);
    long (*list)(struct volume *volume, const char *path, struct stream **stream);
    long (*remove)(struct volume *volume, const char *path);
    long (*rename)(struct volume *volume, const char *from, const char *to);
};

struct volume {
    const struct volume_type *type;
};

void files_start(void);

/* Each is NULL if the machine has no such thing. */
struct volume *host_folder_find(const char *tag);
struct volume *library_find(void);
