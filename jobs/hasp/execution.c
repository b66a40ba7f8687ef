/* Execution. A deck is the card reader of an MTS job, which acts for the deck's user from its first
 * instruction and prints straight onto the spool. */
#include "jobs/hasp/hasp.h"

#include <string.h>

#define LOAD_PERIOD (250 * MILLISECOND)

static struct spool_header listing_header(const struct spool_job *job)
{
    struct spool_header header = job->header;

    header.kind = SPOOL_LISTING;
    return header;
}

static long start_mts(const struct spool_job *job, int deck)
{
    char title[JOB_TITLE_SIZE];

    snprintf(title, sizeof title, "MTS JOB %u %s", job->header.number, job->header.user);
    long result = svc_user(job->header.user, job->header.user_flags);
    if (result >= 0)
        result = svc_start(&(struct start_request){
            .line = "MTS",
            .title = title,
            .station = {deck, job->listing, job->listing},
            .queue = JOB_QUEUE_BATCH,
            .time_limit = job->header.time_limit,
        });
    svc_user("", 0);
    return result;
}

static void begin(struct spool_job *job)
{
    struct spool_header listing = listing_header(job);
    uint32_t flags = job->header.flags;
    long deck = 0, result = spool_set_flags(job, flags | JOB_HAS_BEGUN);

    if (result >= 0 && (result = deck = spool_open(&job->header)) >= 0 &&
        (result = job->listing = spool_create(&listing)) >= 0)
        result = start_mts(job, deck);
    svc_close(deck);
    if (result >= 0) {
        job->task = result;
        return;
    }
    svc_close(job->listing);
    job->listing = 0;
    spool_remove(&listing);
    spool_set_flags(job, flags | JOB_IS_HELD);
    hasp_say("JOB %u %s CANNOT BEGIN, AND IS HELD: %s", listing.number, listing.name,
             error_text(result));
}

void execution_end(struct spool_job *job, const struct job_status *status)
{
    struct spool_header listing = listing_header(job);
    bool is_late = job->header.time_limit && status->end_cause == END_DS;
    const char *note = status->end_cause == END_EXIT    ? ""
                       : status->end_cause == END_FAULT ? "\n**** THE JOB HAS FAILED\n"
                       : is_late ? "\n**** THE JOB HAS RUN OUT OF TIME, OR HAS BEEN DS-ED\n"
                                 : "\n**** THE OPERATOR HAS CANCELLED THE JOB\n";

    svc_write(job->listing, note, strlen(note));
    long result = spool_seal(job->listing, &listing);
    job->task = job->listing = 0;
    if (result < 0) {
        spool_remove(&listing);
        spool_set_flags(job, job->header.flags | JOB_IS_HELD | JOB_IS_RERUN);
        hasp_say("JOB %u %s HAS LOST ITS LISTING, AND IS HELD: %s", listing.number, listing.name,
                 error_text(result));
        return;
    }
    spool_remove(&job->header);
    *job = (struct spool_job){.header = listing};
}

/* One user's decks run one at a time and in order, since each may need the files of the last. */
static struct spool_job *choose(struct hasp *hasp)
{
    const char *users[INITIATORS];
    struct spool_job *oldest = NULL;
    int running = 0;

    each_job (hasp, job)
        if (job->task)
            users[running++] = job->header.user;
    each_job (hasp, job) {
        bool is_free = running < INITIATORS && job->header.kind == SPOOL_DECKS &&
                       !(job->header.flags & JOB_IS_HELD);
        for (int i = 0; is_free && i < running; i++)
            is_free = strcmp(users[i], job->header.user) != 0;
        if (is_free && (!oldest || job->header.number < oldest->header.number))
            oldest = job;
    }
    return oldest;
}

uint64_t execution_tend(struct hasp *hasp)
{
    for (struct spool_job *job; !hasp->holds_execution && (job = choose(hasp));) {
        if (hasp->load->holds_batch)
            return clock_monotonic() + LOAD_PERIOD;
        begin(job);
    }
    return NEVER;
}
