/* FDnames, by which MTS names a file or device:  name [(first,last,step)] [@modifier]... [+ ...] */
#pragma once

#include "jobs/mts/rules/line_file.h"

#define FDNAME_SIZE 256
#define FDNAME_TITLE_SIZE (3 * FDNAME_SIZE)
#define MTS_NAME_MAX 40
#define PUBLIC_ID "MTS" /* owns the public files */

enum fd_modifier {
    FD_INDEXED = 1,          /* @I: a line is written under its own number */
    FD_CARRIAGE_CONTROL = 2, /* @CC */
    FD_CONCATENATION = 4,    /* @IC: $CONTINUE WITH is obeyed */
    FD_ENDFILE = 8,          /* @ENDFILE: $ENDFILE ends *SOURCE* */
    FD_TRIM = 16,            /* @TRIM: trailing blanks are not written */
    FD_UPPER_CASE = 32,      /* @UC */
    FD_BACKWARD = 64,        /* @BKWD */
    FD_DATA = 128,           /* for a program: a command card also ends *SOURCE* */
    FD_DEFAULTS = FD_CONCATENATION | FD_ENDFILE | FD_TRIM,
};

enum fd_kind {
    FD_PERMANENT, /* NAME or ID:NAME */
    FD_TEMPORARY, /* -NAME */
    FD_PUBLIC,    /* *NAME */
    FD_DEVICE,    /* *NAME* */
    FD_HOST,      /* HOST/path */
    FD_TITLE,     /* any other of the system's titles */
};

struct fdname {
    enum fd_kind kind;
    char name[FDNAME_SIZE];        /* Latin-1, for messages */
    char title[FDNAME_TITLE_SIZE]; /* UTF-8, for the supervisor */
    struct line_place first, last;
    int32_t step; /* 0 if none is given */
    unsigned on, off;
};

/* Whose names they are. The job's number keeps its temporary files apart from any other's. */
struct fd_owner {
    const char *id;
    uint32_t job;
};

/* Reads one member, and leaves `*at` at the end or at a `+`. NULL, or what is wrong. */
const char *fdname_parse(const char **at, struct fd_owner owner, struct fdname *name);

static inline bool fdname_has_range(const struct fdname *name)
{
    return name->first.base || name->last.base || name->step;
}

/* The name that a user knows a file of the pack's directory by, or NULL if it is a temporary file
 * of another job, whose number is then put in `*job`. */
const char *fdname_of_entry(const char *entry, uint32_t *job, char name[FDNAME_SIZE]);

/* In a pattern, `?` stands for any run of characters. */
bool fdname_matches(const char *pattern, const char *name);
