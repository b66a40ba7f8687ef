/* Jobs that the operator enters in the job list. Such a job has a deck, which the supervisor keeps
 * and does not look into; its header's entry lies in the program that entered it, and loads the
 * deck. Entries last until the system is shut down. */
#pragma once

#define JOB_DECK_BYTES_MAX (1UL << 20)
#define JOB_DECKS_MAX 64

/* The first two are for system jobs. They fail with ERROR_DEVICE_BUSY while a job of that name is
 * in the job table, and with ERROR_FILE_EXISTS if it is one of the system's own. */
enum job_deck_action {
    JOB_DECK_ENTER,  /* in place of any earlier entry of the name */
    JOB_DECK_REMOVE, /* only the definition's name counts */
    JOB_DECK_FETCH,  /* copies as much of the caller's own deck as fits, and returns its size */
};
