/* Jobs that fill pages, segments and regions through the same SVCs as the guests, and check them.
 */
#include "tests/jobs/test_job.h"

#include <stdatomic.h>

#define SEGMENTS 4096

/* What belongs in a word: it depends on the job, the place and how often it has been written. */
static uint64_t pattern(const struct job *job, uint64_t place, unsigned pass)
{
    return (job->page->number + 1000ULL * pass) * 0x9E3779B97F4A7C15U + place;
}

static void check_and_rewrite(const struct job *job, uint64_t *words, size_t bytes, uint64_t place,
                              unsigned pass)
{
    for (size_t i = 0; i < bytes / sizeof *words; i++) {
        CHECK(words[i] == (pass ? pattern(job, place + i, pass - 1) : 0));
        words[i] = pattern(job, place + i, pass);
    }
}

static long checked(long result)
{
    if (result < 0) {
        printf("REFUSED: %s\n", error_text(result));
        exit(1);
    }
    return result;
}

/* Between its passes a job waits for as long as switch 0 is on, or spins while switch 1 is. */
static void heed_switches(const struct job *job)
{
    svc_wayt(job->switches, 1);
    while (*job->switches & 2)
        ;
}

static int report(const struct job *job)
{
    printf("%s CHECKED %uK\n", job->words[0], job->parameters[0]);
    return 0;
}

/* PAGES kilobytes passes. Each step straddles two pages. */
static int pages_main(const struct job *job)
{
    size_t size = job->parameters[0] * 1024UL;
    char *area = (char *)checked(svc_area(AREA_PAGED, size + PAGE_BYTES));

    for (unsigned pass = 0; pass < job->parameters[1]; pass++) {
        for (size_t at = 0; at < size; at += PAGE_BYTES)
            check_and_rewrite(job, (uint64_t *)(area + at + 4), PAGE_BYTES, at, pass);
        heed_switches(job);
    }
    return report(job);
}
TEST_JOB(PAGES, pages_main, JOB_RELOCATABLE);

/* Keeps using four pages while it sweeps, reading, through many that it has written once. */
static int favour_main(const struct job *job)
{
    volatile char *area = (char *)checked(svc_area(AREA_PAGED, 100 * PAGE_BYTES));

    (void)job;
    for (int pass = 0; pass < 3; pass++) {
        for (int page = 4; page < 100; page++) {
            for (int favourite = 0; favourite < 4; favourite++)
                area[favourite * PAGE_BYTES]++;
            if (!pass)
                area[page * PAGE_BYTES] = (char)page;
            CHECK(area[page * PAGE_BYTES] == page);
        }
    }
    return 0;
}
TEST_JOB(FAVOUR, favour_main, JOB_RELOCATABLE);

static int absolute_main(const struct job *job)
{
    (void)job;
    CHECK(svc_window(4096) == -ERROR_NOT_RELOCATABLE);
    return (int)checked(svc_area(AREA_PAGED, 4096));
}
TEST_JOB(ABSOLUTE, absolute_main, 0);

static struct descriptor {
    uint32_t segment, length;
    char *address; /* NULL when it is absent */
} descriptors[SEGMENTS];

static char *window;
static unsigned moves;

static void repair_descriptors(const struct job *job)
{
    struct segment_move moved[8];

    while (job->page->signals & SIGNAL_MOVED) {
        for (long i = checked(svc_segments_moved(moved, COUNT_OF(moved))); i--; moves++) {
            CHECK(descriptors[moved[i].tag].segment == moved[i].segment);
            CHECK(descriptors[moved[i].tag].address);
            descriptors[moved[i].tag].address = NULL;
        }
    }
}

static void *touch(const struct job *job, struct descriptor *descriptor)
{
    if (job->page->signals & SIGNAL_STORAGE && !(*job->switches & 4)) {
        svc_safe_point();
        repair_descriptors(job);
    }
    if (!descriptor->address) {
        long offset = checked(svc_segment_present(descriptor->segment));
        repair_descriptors(job);
        descriptor->address = window + offset;
    }
    return descriptor->address;
}

static void define(size_t index, enum segment_kind kind, uint32_t length, const void *contents)
{
    descriptors[index] = (struct descriptor){
        checked(svc_segment(&(struct segment_request){kind, length, contents, index})), length,
        NULL};
}

/* SEGS kilobytes passes [window-kilobytes]. Segment 0 is code, the same in every such job; segment
 * 1 is saved; the rest are data of all lengths. With switch 2 on, it never answers SIGNAL_STORAGE.
 */
static int segments_main(const struct job *job)
{
    static char code[6000];
    uint64_t seed = job->page->number;
    size_t count = 2;

    window =
        (char *)checked(svc_window(job->word_count > 3 ? job->parameters[2] * 1024UL : 64 << 20));
    for (size_t i = 0; i < sizeof code; i++)
        code[i] = (char)(i % 251);
    define(0, SEGMENT_CODE, sizeof code, code);
    define(1, SEGMENT_SAVE, 1000, NULL);
    for (size_t left = job->parameters[0] * 1024UL; left; left -= descriptors[count++].length) {
        size_t length = 8 + next_random(&seed) % 1500 * 8;
        define(count, SEGMENT_DATA, length < left ? length : left, NULL);
    }
    const char *saved = touch(job, &descriptors[1]);
    for (unsigned pass = 0; pass < job->parameters[1]; pass++) {
        for (size_t i = 1; i < count; i++) {
            if (i % 8 == 1)
                CHECK(!memcmp(touch(job, &descriptors[0]), code, sizeof code));
            check_and_rewrite(job, touch(job, &descriptors[i]), descriptors[i].length, i << 20,
                              pass);
        }
        heed_switches(job);
        CHECK(descriptors[1].address == saved);
    }
    for (size_t i = 0; i < count; i += 2)
        CHECK(svc_segment_free(descriptors[i].segment) == 0);
    printf("%u MOVES\n", moves);
    if (*job->switches & 8) {
        define(0, SEGMENT_CODE, sizeof code, code);
        *(volatile char *)touch(job, &descriptors[0]) = 1;
    }
    return report(job);
}
TEST_JOB(SEGS, segments_main, JOB_RELOCATABLE);

static uint8_t **new_region(struct region_request request)
{
    request.pages = calloc(request.size / REGION_PAGE_BYTES + 1, sizeof *request.pages);
    checked(svc_region(&request));
    return request.pages;
}

/* REGION kilobytes passes [storage-attribute] */
static int region_main(const struct job *job)
{
    size_t size = job->parameters[0] * 1024UL;
    uint8_t **pages = new_region((struct region_request){
        .storage = job->word_count > 3 ? job->parameters[2] : 0, .size = size});

    for (unsigned pass = 0; pass < job->parameters[1]; pass++) {
        for (size_t page = 0; page < size / REGION_PAGE_BYTES; page++)
            check_and_rewrite(job, (uint64_t *)pages[page], REGION_PAGE_BYTES, page << 20, pass);
        heed_switches(job);
    }
    return report(job);
}
TEST_JOB(REGION, region_main, JOB_RELOCATABLE);

/* PROGRAM kilobytes execution-attribute buffer-kilobytes [storage-attribute] */
static int program_main(const struct job *job)
{
    static uint8_t image[65536];
    struct region_request request = {
        .storage = job->word_count > 4 ? job->parameters[3] : STORAGE_SWAPPABLE,
        .execution = job->parameters[1],
        .size = job->parameters[0] * 1024UL,
        .image = image,
        .image_size = job->parameters[0] * 1024UL,
    };
    bool is_writable =
        request.execution != PROGRAM_REENTRANT && request.storage != STORAGE_REFRESHABLE;

    for (size_t i = 0; i < sizeof image; i++)
        image[i] = (uint8_t)(i % 253);
    uint8_t **pages = new_region(request);
    if (job->parameters[2])
        new_region((struct region_request){.size = job->parameters[2] * 1024UL});
    CHECK(!memcmp(pages[0], image, REGION_PAGE_BYTES));
    if (is_writable || *job->switches & 8)
        image[5] = pages[0][5] = (uint8_t)job->page->number;
    heed_switches(job);
    for (size_t page = 0; page < request.size / REGION_PAGE_BYTES; page++)
        CHECK(!memcmp(pages[page], image + page * REGION_PAGE_BYTES, REGION_PAGE_BYTES));
    return report(job);
}
TEST_JOB(PROGRAM, program_main, JOB_RELOCATABLE);
