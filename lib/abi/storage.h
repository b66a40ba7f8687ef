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
