/* The System/370 assembler: text in; an object deck, a listing and diagnostics out. */
#pragma once

#include "lib/text/diagnostics.h"

#define ASM370_LISTING_COLUMNS 133

struct asm370_options {
    void *context;

    /* Takes each line of the listing: Latin-1, with carriage control in its first column. If it is
     * null there is no listing. */
    void (*list)(void *context, const char *line, size_t length);

    /* Reads the user's member `name`, for COPY or as a macro, and says whether there is one. The
     * assembler frees the text. If it is null there are only the system's macros. */
    bool (*library)(void *context, const char *name, struct text *text);

    /* Adds LIN cards to the deck, so that a program interruption can show its source line. */
    bool test;

    const char *sysparm; /* the value of &SYSPARM; may be null */
    int64_t time;        /* seconds since 1970, for &SYSDATE and &SYSTIME */
};

/* Cards of 80 bytes, one after another. */
struct asm370_deck {
    uint8_t *cards;
    size_t size; /* in bytes */
};

/* Returns whether there was no error. Only then is there a deck, whose cards the caller frees.
 * After an END the source may go on with another assembly, whose deck follows. */
bool asm370_assemble(const struct text *source, const struct asm370_options *options,
                     struct diagnostics *diagnostics, struct asm370_deck *deck);
