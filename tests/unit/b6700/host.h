/* A host for B6700 jobs with no kernel. Its core can be small, and it then overlays the segment
 * that was made present longest ago, leaving words behind that no operator accepts. Its clock
 * counts operators, and leaps when every task waits. */
#pragma once

#include "emu/b6700/mcp/job.h"

struct test_segment {
    enum b6700_segment_kind kind;
    uint32_t words, tag, address, next_free;
    uint64_t arrival; /* 0 while it is absent */
    b6700_word *saved;
};

struct test_host {
    struct b6700_host host;
    struct test_segment *segments;
    uint32_t *overlaid;
    uint8_t *is_used;
    uint32_t segment_count, free_segment, overlaid_count, rover;
    uint64_t core_words, used_words, arrivals, overlays, now;
    uint32_t mix_numbers;
};

/* The caller sets the reader, printer and messages. */
void test_host_open(struct test_host *test, uint32_t core_words);
void test_host_close(struct test_host *test);

/* Runs to the end, or until `limit` operators have been run. */
enum b6700_progress test_host_run(struct test_host *test, const struct b6700_program *program,
                                  uint64_t limit);
