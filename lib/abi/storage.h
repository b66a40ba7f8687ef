/* A job's storage. */
#pragma once

#include <stdint.h>

#define PAGE_BYTES 4096UL
#define SHARED_NAME_SIZE 16

/* Every area starts as zeros, and takes real storage only as it is touched. */
enum area_kind {
    AREA_PRIVATE,    /* unpaged, for the job program's own use */
    AREA_EXECUTABLE, /* the same, and x86 code may run from it */
    AREA_PAGED,      /* guest storage: charged to --core and demand-paged */
};

/* Segments: storage of any length, placed by the supervisor in the job's window. The job keeps
 * descriptors of its own machine's format. A segment is overlaid only while its owner is at a safe
 * point, which is to say inside SVC_SEGMENT_PRESENT or SVC_SAFE_POINT. A job that is slow to reach
 * one is rolled out whole, and comes back at the same addresses without knowing of it. */

#define WINDOW_BYTES_MAX (256UL << 20)
#define SEGMENTS_MAX (1U << 20)
#define CODE_BYTES_MAX (1UL << 20)
#define SEGMENT_ALIGNMENT 8

enum segment_kind {
    SEGMENT_DATA, /* written back when it is overlaid */
    SEGMENT_SAVE, /* data that is never overlaid, such as a stack */
    SEGMENT_CODE, /* read-only and page-aligned; dropped when overlaid; one copy serves every job
                     whose segment has the same contents */
};

struct segment_request {
    uint64_t kind;
    uint64_t length;
    const void *contents; /* NULL for zeros; not in the window */
    uint64_t tag;         /* the owner's own, such as where the descriptor is */
};

struct segment_move {
    uint64_t segment, tag;
};

/* Regions: storage in 2 KB pages that need not be adjacent, as the System/36 has it. A job runs
 * only while all its regions are in core. The swapper moves them without the job's knowing, and
 * each page keeps its address. */

#define REGION_PAGE_BYTES 2048UL
#define REGION_BYTES_MAX (1UL << 20)
#define TRANSIENT_BYTES 4096UL

enum storage_attribute {
    STORAGE_SWAPPABLE,
    STORAGE_PINNED,      /* never leaves core; all such together may fill half of it */
    STORAGE_REFRESHABLE, /* read-only; never written out, but loaded again from its image */
};

/* Jobs that give the same size and image have the same program. */
enum execution_attribute {
    PROGRAM_RELOADABLE, /* a copy for each user */
    PROGRAM_REUSABLE,   /* one copy, loaded afresh for each user in turn; the others wait */
    PROGRAM_REENTRANT,  /* one read-only copy for all at once */
    PROGRAM_TRANSIENT,  /* as reusable, but in the one 4 KB transient area, outside core */
};

struct region_request {
    uint32_t storage, execution;
    uint64_t size;
    const void *image; /* its first bytes; the rest are zeros */
    uint64_t image_size;
    uint8_t **pages; /* filled in with the address of each 2 KB page */
};

/* A transfer that waits for the PDP. */
struct pdp_request {
    uint32_t number;
    uint32_t slot; /* its page on the backing store */
    uint32_t is_write;
};

#define PDP_REQUESTS_MAX 16
