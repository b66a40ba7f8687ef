/* Assign/free space: the part of the variable nucleus that holds control blocks. */
#pragma once

#include <stddef.h>

/* Gives zeros, on a 16-byte boundary, or NULL. */
void *assign(size_t bytes);

/* Takes NULL too. */
void assign_free(void *block);
