/* The tape drives T180 to T187. What is on a drive, and where its tape stands, is kept in a file on
 * the pack; so a tape stays where one job leaves it for the next, and the pack's rule of one writer
 * gives the drive to one job at a time. */
#pragma once

#include "emu/s370/io/device.h"

#define DRIVE_NAME_SIZE 5

struct drive {
    char name[DRIVE_NAME_SIZE];
    char title[S370_TITLE_SIZE]; /* of the image; empty if none is mounted */
    unsigned long blocks;
    int record; /* the logical device of its file */
    struct s370_device *device;
};

/* Takes a drive that has a tape on it. Returns null, or why it cannot. */
const char *drive_acquire(struct drive *drive, const char *name);

/* False if the tape, or its place, could not be written. Harmless if it was not acquired. */
bool drive_release(struct drive *drive);
