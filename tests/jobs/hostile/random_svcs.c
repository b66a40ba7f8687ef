/* RANDOM count seed: makes random SVCs, with arguments that are often nearly right. Another task
 * would be needed to end some waits, so those are made only in forms that end by themselves. */
#include "kernel/layout.h"
#include "tests/jobs/test_job.h"

#define POOL_BYTES 65536
#define KEPT 16

static uint64_t seed;
static long *pool; /* structures for the supervisor to read, and room for it to write */
static long results[KEPT];

static uint64_t below(uint64_t limit)
{
    return next_random(&seed) % limit;
}

static long argument(void)
{
    static const char *const strings[] = {
        "A/B",      "A/C",         "D",      "A",     "",        "EXAMPLES/dispatch.txt",
        "EXAMPLES", "HOST/x",      "HOST/y", "HOST",  "HOST/..", "NOTHING",
        "SLEEPER",  "SYSTEM/LOAD", "PTR ",   "stats",
    };
    static const unsigned long edges[] = {-1UL,      1UL << 31,         1UL << 32,   1UL << 39,
                                          1UL << 47, 1UL << 63,         KERNEL_BASE, DIRECT_MAP,
                                          0x400000,  CLOCK_PAGE_ADDRESS};

    switch (below(10)) {
    case 0:
    case 1:
        return (long)strings[below(COUNT_OF(strings))];
    case 2:
    case 3:
        return (long)(pool + below(POOL_BYTES / sizeof *pool));
    case 4:
        return results[below(KEPT)];
    case 5:
        return (long)(edges[below(COUNT_OF(edges))] - below(2));
    case 6:
        return (long)below(70000);
    default:
        return (long)below(below(2) ? 4 : 24);
    }
}

/* The job's own survival is not what is being tested: it must not end, stop or park itself. */
static bool is_survivable(long number, const long *arguments)
{
    switch (number) {
    case SVC_EXIT:
    case SVC_COLLECT:
    case SVC_WAYT:
    case SVC_SLEEP:
    case SVC_WAIT:
    case SVC_COMMUNICATE:
        return false;
    case SVC_CONTROL:
        return arguments[1] == CONTROL_PRIORITY || arguments[1] == CONTROL_STATION ||
               arguments[1] > 20;
    case SVC_TASK:
        return arguments[0] < 0x400000 || arguments[0] > 0x10000000;
    case SVC_RELEASE:
        return arguments[0] != (long)pool;
    case SVC_READ:
    case SVC_WRITE:
        return svc_stream_control((int)arguments[0], STREAM_KIND, 0) != STREAM_QUEUE;
    default:
        return true;
    }
}

/* Each of these fails, or ends at once. */
static void make_a_safe_wait(void)
{
    struct event events[] = {{below(EVENT_KINDS + 1), below(256), argument()}, {EVENT_TIME, 0, 0}};
    struct communicate message = {.verb = below(2) ? COMMUNICATE_ZIP : 0, .text = "EX"};

    svc_wait(events, 2, below(3));
    svc_sleep((void *)argument(), 0);
    svc_wayt((void *)argument(), 0);
    if (svc_wait((struct event[]){{EVENT_JOB_ENDED, 0, 0}, {EVENT_TIME, 0, 0}}, 2, 0) == 0)
        svc_collect(0, (void *)argument());
    if (!below(50))
        svc_communicate(&message);
}

/* Well-formed requests, which chance would seldom make, so that the rest have something to act on.
 */
static long make_a_good_request(void)
{
    uint64_t size = 1 + below(9000);

    if (below(2))
        return svc_segment(&(struct segment_request){below(3), size, below(2) ? pool : NULL, 0});
    if (below(2))
        return svc_start(
            &(struct start_request){.line = "NOTHING", .station = {(int32_t)argument()}});
    return svc_region(&(struct region_request){below(3), below(2) * PROGRAM_REENTRANT, size, pool,
                                               below(size), (uint8_t **)pool});
}

static int random_main(const struct job *job)
{
    unsigned made = 0, accepted = 0;

    seed = job->parameters[1];
    pool = (long *)svc_area(AREA_PRIVATE, POOL_BYTES);
    svc_window(1 << 20);
    while (made < job->parameters[0]) {
        long number = below(20) ? (long)below(SVC_TRACE_WRITE + 2) : argument();
        long arguments[] = {argument(), argument(), argument(), argument()};
        pool[below(POOL_BYTES / sizeof *pool)] = argument();
        if (number == SVC_REGION || !is_survivable(number, arguments)) {
            if (number == SVC_REGION && !below(8))
                results[below(KEPT)] = make_a_good_request();
            make_a_safe_wait();
            continue;
        }
        long result = svc(number, arguments[0], arguments[1], arguments[2], arguments[3]);
        CHECK(result > -ERROR_COUNT);
        made += result != -ERROR_NO_SUCH_SVC;
        accepted += result >= 0;
        if (result > 0)
            results[below(KEPT)] = result;
    }
    svc_user("", 0);
    svc_intercept(NULL, NULL);
    struct communicate report = {.verb = COMMUNICATE_DISPLAY};
    snprintf(report.text, sizeof report.text, "MADE %u SVCS, %u ACCEPTED", made, accepted);
    svc_communicate(&report);
    svc_exit(0);
}
TEST_JOB(RANDOM, random_main, JOB_RELOCATABLE);
