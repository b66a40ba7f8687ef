/* The system beneath the SSP, for the host: a pack in memory, with the pack's rules that a change
 * is seen only once it is kept, and that a file has one writer. HOST is a real folder. Each page of
 * a region is allocated apart, so that the sanitizers see any run from one into the next. */
#pragma once

#include "lang/ocl/ocl.h"

#define STAND_IN_OPENINGS 256

struct stand_in_file {
    char title[S36_TITLE_SIZE];
    struct s36_writer contents;
    enum s36_open_mode mode; /* of an opening */
};

struct stand_in_job {
    int priority;
    char *request;
};

struct stand_in {
    struct s36_host host;
    const char *folder;  /* or NULL */
    FILE *input, *trace; /* the trace has a line for each region and each change of priority */
    int64_t clock;
    uint64_t patience; /* how many more statements, and thousands of instructions, are allowed */
    size_t file_bytes_max;

    const char *error;
    uint64_t instructions;
    uint32_t switches;
    struct stand_in_file *files, *openings[STAND_IN_OPENINGS];
    struct stand_in_job *jobs;
    size_t file_count, job_count;
};

void stand_in_begin(struct stand_in *system, FILE *input, FILE *display, FILE *messages);
void stand_in_end(struct stand_in *system);

void stand_in_put(struct stand_in *system, const char *title, const void *bytes, size_t size);

/* Runs a job, and then those that it submits: the evoked first, and the queued by priority. */
bool stand_in_run(struct stand_in *system, int count, char *const *words);
