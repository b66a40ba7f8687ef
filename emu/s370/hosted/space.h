/* The storage that GETSPACE gives out: first fit, in doublewords. The books are kept outside the
 * program's storage, where no stray store can reach them. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define S370_GRAIN 8U

/* It starts as zeros. Each map has a bit for every doubleword of storage. */
struct s370_space {
    uint64_t *in_use, *starts;
    uint32_t first, limit; /* doublewords */
    uint32_t lowest_free;  /* none below it is */
    uint32_t too_long;     /* no hole below `frontier` is this long */
    uint32_t frontier;     /* all from here on is free */
};

/* Makes all from `start` to `limit` free. */
void s370_space_reset(struct s370_space *space, uint32_t start, uint32_t limit);
void s370_space_close(struct s370_space *space);

/* The address, or 0 if there is no room. */
uint32_t s370_space_get(struct s370_space *space, uint32_t length);

/* A length of 0 frees from `address` to the end of its block. False if any of it was not given. */
bool s370_space_free(struct s370_space *space, uint32_t address, uint32_t length);
