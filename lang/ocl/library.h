/* Libraries. A member is a file whose extension gives its type, so a family on the pack and a
 * folder of the host are libraries alike. */
#pragma once

#include "lang/ocl/session.h"

#define OCL_LIBRARY_MARK "LIBRARY.DIR" /* the file that BLDLIBR makes */

struct ocl_members {
    struct ocl_member *all; /* by type and name, for the caller to free */
    size_t count;
};

/* The library that a name stands for, which must exist. The empty name is the current library. */
bool ocl_library_named(struct ocl *ocl, const char *name, struct ocl_library *library);
const char *ocl_library_name(const struct ocl *ocl, const struct ocl_library *library);
bool ocl_check_new_library(struct ocl *ocl, const char *name);
bool ocl_check_member_name(struct ocl *ocl, const char *name);

/* None of these four is a failure. */
bool ocl_is_folder(const char *title);
bool ocl_library_exists(struct ocl *ocl, const char *name);
/* `extensions`, if not NULL, keeps to some of the type's: "RPG S36". */
bool ocl_find_member(struct ocl *ocl, const struct ocl_library *library, const char *name,
                     enum ocl_member_type type, const char *extensions, struct ocl_member *member);
/* Takes S, P, R and O, or SOURCE, PROC, SUBR and LOAD. */
bool ocl_member_type_named(const char *word, enum ocl_member_type *type);

const char *ocl_member_type_name(enum ocl_member_type type);

/* The libraries to look in: the one named; or else the current one, the present procedure's own,
 * and the system's. Gives how many, or 0 if it fails. */
#define OCL_SEARCHED_MAX 3
size_t ocl_libraries_to_search(struct ocl *ocl, const char *named,
                               struct ocl_library libraries[OCL_SEARCHED_MAX]);

bool ocl_list_members(struct ocl *ocl, const struct ocl_library *library,
                      struct ocl_members *members);

/* The caller frees `contents->bytes`, or the text. */
bool ocl_read_member(struct ocl *ocl, const struct ocl_member *member, struct s36_writer *contents);
bool ocl_read_text_member(struct ocl *ocl, const struct ocl_member *member, struct text *text);

/* It replaces any of the same name and type. `extension` may be NULL, for the type's usual one. */
bool ocl_write_member(struct ocl *ocl, const struct ocl_library *library, const char *name,
                      enum ocl_member_type type, const char *extension,
                      const struct s36_writer *contents);
bool ocl_remove_member(struct ocl *ocl, const struct ocl_member *member);
