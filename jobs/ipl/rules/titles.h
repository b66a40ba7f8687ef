/* From a file's name in a Hercules configuration, which is a path on the host, to its title. */
#pragma once

#include <stddef.h>

struct ipl_places {
    const char *configuration; /* its title */
    const char *share;         /* the host folder's absolute path, or empty */
    const char *folder;        /* that of the user's current folder, or empty */
};

/* A name in the launcher's copy of a configuration is found from the user's current folder, as
 * Hercules would find it; one in any other is found beside it. Returns NULL, or why not. */
const char *ipl_title(const struct ipl_places *places, const char *name, char *title, size_t size);
