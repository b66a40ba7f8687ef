/* The job list: the name of every job program, and where its code is. It is gathered at start-up
 * from the .joblist sections of the ELF files that GRUB loaded. The operator may enter more. */
#pragma once

#include "lib/abi/job.h"

#include <stdbool.h>
#include <stddef.h>

/* One part of an ELF file. What lies beyond `file_size` starts as zeros. */
struct image_part {
    uintptr_t address;
    const char *bytes;
    size_t file_size, size;
};

struct image {
    struct image_part code, data;
    uintptr_t entry;
    bool is_withdrawn; /* a machine check has damaged it */
};

struct program {
    const struct job_definition *definition;
    const struct image *image;
    uint32_t active_task;    /* if it is not re-entrant */
    struct entered *entered; /* its definition and deck, if the operator entered it */
};

void job_list_start(void);

/* NULL past the end. */
struct program *job_list_entry(size_t index);

/* The program that the line's first word names, in any letter case, or NULL. */
struct program *job_list_find(const char *line);

/* A free entry, for the caller to fill in, or NULL. An entry with no definition is free. */
struct program *job_list_vacancy(void);

/* Takes the programs that lie in a failed frame off the list. */
void job_list_withdraw(uint64_t frame);
