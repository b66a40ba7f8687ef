/* What a system job may ask of the pack itself, by SVC_PACK_INSPECT. */
#pragma once

#include <stdint.h>

#define PACK_FORMAT 1
#define FAMILY_NAME_MAX 10
#define FILE_NAME_MAX 64
#define LOOK_UP_STEPS_MAX 1000

enum pack_question {
    PACK_SUMMARY,         /* gives a struct pack_summary, or the reason that there is no pack */
    PACK_CHECK,           /* gives a struct pack_check */
    PACK_SECTOR,          /* the operand is a sector number; gives its 180 bytes */
    PACK_LOOK_UP,         /* the operand is a title; gives a struct pack_look_up */
    PACK_SAVE_COLD_START, /* takes the 180 bytes of the cold start variables */
};

struct pack_summary {
    uint32_t sectors, free_sectors, files;
    uint8_t was_new, was_recovered, is_damaged;
};

struct pack_check {
    uint32_t files, families, sectors_in_use, problems;
    char first_problems[8][120];
};

struct pack_look_up {
    uint32_t header; /* 0 if there is no such file */
    uint32_t steps;  /* the directory sectors read, of which the first so many are listed */
    uint32_t sectors[LOOK_UP_STEPS_MAX];
};
