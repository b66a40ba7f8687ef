/* The overlay linkage editor. It joins subroutine members into a load member, and if that would
 * not fit its region, cuts it into a root and overlays. */
#pragma once

#include "lang/link36/object.h"

#include <stdio.h>

#define LINK36_MESSAGE_SIZE 200

enum link36_found {
    LINK36_FOUND,
    LINK36_MISSING,
    LINK36_UNUSABLE, /* and the finder has said why */
};

struct link36_request {
    const char *name;
    uint32_t region;                  /* bytes; if even overlays need more, it takes the least */
    struct s36_attributes attributes; /* beside those of the first member */
    FILE *map;                        /* may be NULL */

    /* Gives the subroutine member that an EXTRN names. */
    enum link36_found (*find)(void *context, const char *name, struct link36_object *object);
    void *context;
};

struct link36_error {
    char message[LINK36_MESSAGE_SIZE]; /* empty if the finder has said it */
    char source[S36_TITLE_SIZE];
    uint32_t line; /* or 0 */
};

/* The first of the `count` members is the main program. The editor frees them all, and the caller
 * the program, whether or not it succeeds. */
bool link36_link(const struct link36_request *request, struct link36_object *members, size_t count,
                 struct s36_program *program, struct link36_error *error);
