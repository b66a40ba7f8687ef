/* JOBS, the external scheduler. The supervisor decides which job runs; JOBS only publishes the load
 * by which others decide whether a job should be started at all. */
#include "lib/abi/load.h"
#include "lib/job/job.h"
#include "lib/job/operator.h"
#include "lib/text/words.h"

#include <stdio.h>

#define SAMPLE_PERIOD (250 * MILLISECOND)
#define SAMPLE_WEIGHT 0.25
#define LIMIT_MAX 1000

static struct load_page *map_load_page(void)
{
    long address = svc_share(LOAD_PAGE_NAME, sizeof(struct load_page));

    if (address < 0)
        svc_exit(EXIT_ABNORMAL);
    return (struct load_page *)address;
}

static void compare_with_limits(struct load_page *page)
{
    bool was_holding = page->holds_batch;

    page->holds_batch = page->load >= page->batch_limit * 100;
    page->refuses_sign_ons = page->load >= page->sign_on_limit * 100;
    if (was_holding && !page->holds_batch)
        operator_zip("JS");
}

static int jobs_main(const struct job *job)
{
    struct load_page *page = map_load_page();
    struct system_status status;
    double load = 0;

    (void)job;
    while (svc_system_status(&status) >= 0) {
        load += SAMPLE_WEIGHT * ((double)status.ready_user_jobs / status.processor_count - load);
        page->load = (uint32_t)(100 * load + 0.5);
        compare_with_limits(page);
        job_pause(SAMPLE_PERIOD);
    }
    return EXIT_ABNORMAL;
}

JOB(jobs) = {
    .name = "JOBS",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_RESIDENT,
    .summary = "The external scheduler, which publishes the load",
    .header = {.entry = jobs_main, .devices = STATION_DEVICES},
};

static int load_main(const struct job *job)
{
    struct load_page *page = map_load_page();
    uint64_t limits[] = {page->batch_limit, page->sign_on_limit};

    if (job->word_count > 3)
        return job_refuse(job, "give at most two limits");
    for (int i = 1; i < job->word_count; i++)
        if (!words_number(job->words[i], 10, LIMIT_MAX, &limits[i - 1]))
            return job_refuse(job, "%s: not a limit from 0 to %d", job->words[i], LIMIT_MAX);
    page->batch_limit = limits[0];
    page->sign_on_limit = limits[1];
    compare_with_limits(page);
    printf("LOAD %.2f. BATCH IS %s (LIMIT %u). SIGN-ONS ARE %s (LIMIT %u).\n", page->load / 100.0,
           page->holds_batch ? "HELD" : "FREE", page->batch_limit,
           page->refuses_sign_ons ? "REFUSED" : "TAKEN", page->sign_on_limit);
    return EXIT_NORMAL;
}

JOB(load) = {
    .name = "LOAD",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .usage = "[batch-limit [sign-on-limit]]",
    .summary = "Show the load, or set the limits at which it holds work back",
    .details =
        "The load is the recent average of users' ready jobs for each processor. At the first\n"
        "limit no batch job begins; at the second nobody new may sign on.",
    .header = {.entry = load_main, .devices = STATION_DEVICES},
};
