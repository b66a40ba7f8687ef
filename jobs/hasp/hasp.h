/* HASP, the spooler: one task that decides everything, and a HASPLING for each device.
 *
 * The pack is the truth. A job's deck is removed only when its whole listing is there, and the
 * listing only when it has been printed, so the table can always be rebuilt by a warm start. */
#pragma once

#include "jobs/hasp/rules/banner.h"
#include "lib/abi/load.h"
#include "lib/job/accounts.h"
#include "lib/job/spool.h"
#include "lib/text/text.h"

#define SPOOL_JOBS_MAX 2000
#define ERRANDS_MAX 256
#define ADMITTED_MAX 32
#define INITIATORS 3
#define SPOOL_VERSION 1
#define NEVER UINT64_MAX
#define HASPLING_BUFFER_BYTES 65536

enum spool_flags {
    JOB_IS_WHOLE = 1,
    JOB_IS_HELD = 2,
    JOB_HAS_BEGUN = 4,
    JOB_FORBIDS_RERUN = 8,
    JOB_IS_RERUN = 16,
};

/* The front of every file of the spool. */
struct spool_header {
    uint32_t version, number;
    uint32_t kind; /* SPOOL_DECKS, SPOOL_LISTING or SPOOL_PUNCH */
    uint32_t flags, user_flags, time_limit;
    int64_t arrived; /* seconds since 1970 */
    char user[JOB_USER_SIZE];
    char name[SPOOL_NAME_SIZE + 3];
};

struct spool_job {
    struct spool_header header; /* its number is 0 if the entry is free */
    uint32_t task;              /* of its MTS, while it executes */
    int listing;                /* the logical device that its MTS prints on */
    struct device *device;      /* that is printing or punching it */
    bool is_recovered, is_cancelled;
};

/* A request whose reply is owed. */
struct errand {
    enum {
        ERRAND_NONE,
        ERRAND_QUEUED, /* for its reader */
        ERRAND_READING,
        ERRAND_WAITING
    } state;
    uint64_t serial;
    int replies, input;
    FILE *remarks;
    char *remarks_text;
    size_t remarks_size;
    struct job_status sender;
    struct device *reader;
    bool may_make_ids;
    long result;
};

/* All that HASP and a HASPLING share. The order is HASP's while the lock byte is up, and the
 * HASPLING's from when HASP lowers it until the HASPLING raises it again. */
struct haspling {
    _Atomic uint8_t lock;
    _Atomic bool is_cancelled;
    int from, to; /* logical devices. With no `to`, it reads into `bytes` */
    char *bytes;
    size_t size;
    char before[BANNER_BYTES + 1], after[BANNER_BYTES + 1];
    long result;
};

/* Cards that a reader has read, while their decks are put on the spool one by one. */
struct stack {
    struct text cards;
    char *utf8;
    const char *next_utf8; /* the same card as `next` */
    size_t next;
    uint64_t due;

    /* Hashing is slow by design, so it is done once for all of a user's decks in the stack. */
    struct admitted {
        struct batch_sign_on sign_on;
        struct account account;
    } admitted[ADMITTED_MAX];
    size_t admitted_count;
};

enum device_number {
    RDR1, /* the operator's */
    RDR2, /* the internal reader, for *BATCH* */
    PTR1,
    PTR2,
    PCH1,
    DEVICES
};

struct device {
    const char *name;
    enum spool_kind kind;
    uint32_t task;
    bool is_drained, has_order;
    struct haspling haspling;
    struct spool_job *job;
    char title[64];
    struct errand *errand;
    struct stack stack;
};

struct hasp {
    uint32_t number;
    _Atomic uint8_t is_unposted; /* a HASPLING lowers it, and wakes HASP */
    bool is_in_use, holds_execution, is_stopping;
    const struct load_page *load;
    uint32_t last_number;
    size_t job_limit; /* no entry from here on is in use */
    struct device devices[DEVICES];
    struct spool_job jobs[SPOOL_JOBS_MAX];
    struct errand errands[ERRANDS_MAX];
};

#define each_job(hasp, job)                                                                        \
    for (struct spool_job * (job) = (hasp)->jobs; ((job) = next_job(hasp, job)); (job)++)

/* hasp.c */
void hasp_say(const char *format, ...) __attribute__((format(printf, 1, 2)));
void errand_reply(struct errand *errand, long result);

/* spool.c. Results are negative `enum error`s. */
struct spool_job *next_job(struct hasp *hasp, struct spool_job *from); /* in use; or NULL */
long spool_open(const struct spool_header *header); /* at its first byte of data */
long spool_create(const struct spool_header *header);
long spool_seal(int file, struct spool_header *header); /* marks it whole, and closes it */
long spool_set_flags(struct spool_job *job, uint32_t flags);
void spool_remove(const struct spool_header *header);
void spool_purge(struct spool_job *job);
long spool_add(struct hasp *hasp, struct spool_header header, const void *bytes, size_t size);
void spool_warm_start(struct hasp *hasp);

/* haspling.c */
bool haspling_is_ready(struct hasp *hasp, struct device *device); /* starts it if need be */
void haspling_give_order(struct device *device);
bool haspling_has_finished(struct device *device);

/* reader.c, execution.c and output.c. Each `tend` does what can be done now, and returns when it
 * would like to be called again. */
uint64_t reader_tend(struct hasp *hasp, struct device *reader);
uint64_t execution_tend(struct hasp *hasp);
void execution_end(struct spool_job *job, const struct job_status *status);
void output_tend(struct hasp *hasp, struct device *device);

/* commands.c. False if the errand's reply is left for later. */
bool command_obey(struct hasp *hasp, struct errand *errand, const char *line);
