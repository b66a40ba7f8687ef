/* The syntax of HASP's commands: a verb, as a word or as its letter, and what it is to act on. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define HASP_JOB_NUMBER_MAX 999999

enum hasp_verb {
    VERB_DISPLAY,
    VERB_HOLD,
    VERB_RELEASE,
    VERB_CANCEL,
    VERB_DRAIN,
    VERB_START,
    VERB_WAIT,
    HASP_VERBS
};

struct hasp_command {
    enum hasp_verb verb;
    char object[16];      /* in upper case; empty if there is none, or if it is jobs */
    uint32_t first, last; /* of the jobs; 0 if it names none */
    const char *rest;     /* what follows a comma or blank after the object */
};

/* `line` comes without its `$`. NULL, or what is wrong with it. */
const char *hasp_parse_command(const char *line, struct hasp_command *command);
