/* The words of an operator's line. The kernel uses these too, so they need no C library. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Splits `line` in place at blanks and tabs, and returns the number of words, at most `capacity`.
 * Double quotes keep blanks in a word, and "" inside them stands for one quote. */
int words_split(char *line, char **words, int capacity);

/* Adds a blank and `word` to `line`, quoted if need be. False if it does not fit. */
bool words_append(char *line, size_t size, const char *word);

void words_upper(char *word);

/* Equality in any letter case. */
bool words_equal(const char *first, const char *second);

/* Reads a whole word as a number in `base` (up to 16) that is no more than `limit`. */
bool words_number(const char *word, unsigned base, uint64_t limit, uint64_t *value);
