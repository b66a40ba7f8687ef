/* Storage for a job that translates its guest's code. */
#pragma once

#include "lib/job/job.h"

/* A new area from which x86 code may run, for svc_release() to give back. NULL if the launcher was
 * told not to translate, or there is no room: the job then interprets. */
static inline void *job_code_cache(size_t size)
{
    long area = job_has_option("no-translate") ? -1 : svc_area(AREA_EXECUTABLE, size);
    return area < 0 ? NULL : (void *)area;
}
