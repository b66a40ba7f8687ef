/* The time of day for a guest, which must never see it go back. */
#pragma once

#include "lib/job/job.h"

/* Microseconds since 1970. The operator's clock may be set while the guest runs, so it is read only
 * once. `context` is not used, and is there to suit a machine's callback. */
static inline uint64_t job_steady_microseconds(void *context)
{
    static int64_t origin;

    (void)context;
    if (!origin)
        origin = clock_wall() - (int64_t)clock_monotonic();
    return ((uint64_t)origin + clock_monotonic()) / MICROSECOND;
}
