/* The PDP, the paging disk processor. It runs in problem state like any other task, but is never
 * paged itself and takes no storage as it works. It puts the queued transfers in the order of their
 * slots, and makes each run of neighbours one operation. */
#include "lib/job/job.h"

static void sort_by_slot(struct pdp_request *requests, long count)
{
    for (long sorted = 1; sorted < count; sorted++) {
        struct pdp_request next = requests[sorted];
        long place = sorted;
        for (; place > 0 && requests[place - 1].slot > next.slot; place--)
            requests[place] = requests[place - 1];
        requests[place] = next;
    }
}

static bool follows(const struct pdp_request *earlier, const struct pdp_request *later)
{
    return later->slot == earlier->slot + 1 && later->is_write == earlier->is_write;
}

static int pdp_main(const struct job *job)
{
    struct pdp_request requests[PDP_REQUESTS_MAX] = {0};

    (void)job;
    for (long count; (count = svc_pdp_fetch(requests)) >= 0;) {
        sort_by_slot(requests, count);
        for (long first = 0, end = 1; first < count; first = end++) {
            while (end < count && follows(&requests[end - 1], &requests[end]))
                end++;
            svc_pdp_transfer(&requests[first], end - first);
        }
    }
    return EXIT_ABNORMAL;
}

JOB(pdp) = {
    .name = "PDP",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_RESIDENT | JOB_ESSENTIAL,
    .system_priority = 254,
    .summary = "The paging disk processor, which works the backing store",
    .header = {.entry = pdp_main},
};
