/* The pages by which an operator tears one user's listing from the next. */
#pragma once

#include <stddef.h>

#define BANNER_BYTES 2048

/* A page with the `legend` above and below `name` in block letters, each made of its own
 * character. A legend has up to 120 bytes, and a name 16. Returns the page's length. */
size_t hasp_banner(char page[BANNER_BYTES], const char *name, const char *legend);
