/* Jobs that work the pack. */
#include "tests/jobs/test_job.h"

static void put(const char *title, const char *text)
{
    long file = svc_open(title, OPEN_WRITE | OPEN_REPLACE);

    CHECK(file > 0 && svc_write(file, text, strlen(text)) > 0 && svc_close(file) == 0);
}

/* FILES count family: makes so many files, each holding its own title, and reads them back. */
static int files_main(const struct job *job)
{
    char title[80], text[80];

    for (int is_reading = 0; is_reading < 2; is_reading++) {
        for (uint32_t i = 0; i < job->parameters[0]; i++) {
            int length = snprintf(title, sizeof title, i % 2 ? "%s/F%u" : "%s/A-LONGER-NAME-%u",
                                  job->words[2], i);
            if (!is_reading) {
                put(title, title);
                continue;
            }
            long file = svc_open(title, OPEN_READ);
            CHECK(svc_read(file, text, sizeof text) == length && !memcmp(text, title, length));
            svc_close(file);
        }
    }
    printf("%u FILES READ BACK\n", job->parameters[0]);
    return 0;
}
TEST_JOB(FILES, files_main, 0);

static long try_open(const char *title, enum open_flags flags)
{
    long file = svc_open(title, flags);
    return file < 0 ? file : svc_close(file);
}

static void permit(const char *title, const char *user, enum access access, long expected)
{
    struct file_status status;
    long file = svc_open(title, OPEN_READ);

    CHECK(file > 0 && svc_file_status(title, &status) == 0);
    strlcpy(status.attributes.permits[*user == '*'].user, user, JOB_USER_SIZE);
    status.attributes.permits[*user == '*'].access = access;
    CHECK(svc_set_attributes(file, &status.attributes) == expected);
    svc_close(file);
}

static int permits_main(const struct job *job)
{
    if (job->word_count > 1)
        return svc_user("", 0) == -ERROR_PRIVILEGED &&
                       try_open("A/X", OPEN_WRITE) == -ERROR_NOT_PERMITTED
                   ? 0
                   : 1;
    svc_user("AAAA", 0);
    put("A/X", "secret");
    CHECK(try_open("HOST/x", OPEN_READ) == -ERROR_NOT_PERMITTED);
    CHECK(try_open("SYSTEM/ELOG", OPEN_READ) == -ERROR_NOT_PERMITTED);
    CHECK(try_open("SYSTEM/NEW", OPEN_WRITE | OPEN_CREATE) == -ERROR_NOT_PERMITTED);

    svc_user("BBBB", 0);
    CHECK(try_open("A/X", OPEN_READ) == -ERROR_NOT_PERMITTED);
    CHECK(try_open("A/X", OPEN_WRITE | OPEN_REPLACE) == -ERROR_NOT_PERMITTED);
    CHECK(svc_remove("A/X") == -ERROR_NOT_PERMITTED &&
          svc_rename("A/X", "B/X") == -ERROR_NOT_PERMITTED);
    struct job_status child;
    CHECK(svc_collect(svc_start(&(struct start_request){.line = "PERMITS CHILD"}), &child) > 0 &&
          !child.exit_status);

    svc_user("AAAA", 0);
    permit("A/X", "*", ACCESS_READ, 0);
    permit("A/X", "BBBB", ACCESS_READ | ACCESS_EXTEND, 0);
    svc_user("BBBB", 0);
    permit("A/X", "BBBB", ACCESS_UNLIMITED, -ERROR_NOT_PERMITTED);
    long file = svc_open("A/X", OPEN_WRITE);
    CHECK(svc_write(file, "x", 1) == -ERROR_NOT_PERMITTED);
    CHECK(try_open("A/X", OPEN_WRITE) == -ERROR_FILE_IN_USE);
    CHECK(svc_seek(file, 0, SEEK_FROM_END) == 6 && svc_write(file, " shared", 7) == 7 &&
          !svc_close(file));
    svc_user("CCCC", 0);
    CHECK(!try_open("A/X", OPEN_READ) && try_open("A/X", OPEN_WRITE) == -ERROR_NOT_PERMITTED);

    /* It ends without closing this, so the change is not made. */
    svc_user("", 0);
    CHECK(svc_write(svc_open("A/X", OPEN_WRITE), "SPOILT", 6) == 6);
    return 0;
}
TEST_JOB(PERMITS, permits_main, 0);

/* FAR megabytes: writes one byte that far into a new file. */
static int far_main(const struct job *job)
{
    long file = svc_open("BIG/FILE", OPEN_WRITE | OPEN_CREATE);

    svc_seek(file, (int64_t)job->parameters[0] << 20, SEEK_FROM_START);
    return svc_write(file, "x", 1) != 1 || svc_close(file) != 0;
}
TEST_JOB(FAR, far_main, 0);

/* Closes a file that a child still has. */
static int hand_main(const struct job *job)
{
    int file = svc_open("OUT/FILE", OPEN_WRITE | OPEN_REPLACE);

    (void)job;
    svc_write(file, "mine\n", 5);
    svc_start(&(struct start_request){.line = "SLEEPER", .station = {0, file}, .switches = 1});
    return (int)svc_close(file);
}
TEST_JOB(HAND, hand_main, 0);
