#include "jobs/asm370/drives.h"

#include "emu/s370/io/tape.h"
#include "lib/job/job.h"
#include "lib/text/words.h"

#include <string.h>

#define DRIVES 8
#define RECORD_TITLE "SYSTEM/%s"
#define RECORD_FORMAT "TAPE DRIVE 1\n%lu\n%s" /* its version; the blocks passed; the image */
#define RECORD_SIZE (S370_TITLE_SIZE + 64)
#define NO_SUCH_DRIVE "not a tape drive; they are T180 to T187"

static const char *locate(void *context, const char *name, char *title)
{
    (void)context;
    strlcpy(title, name, S370_TITLE_SIZE);
    return NULL;
}

/* Reads the record, if there is one, and leaves it open. */
static long open_record(struct drive *drive, enum open_flags flags)
{
    char title[32], text[RECORD_SIZE] = "";
    int length = 0;

    snprintf(title, sizeof title, RECORD_TITLE, drive->name);
    long device = svc_open(title, flags);
    if (device < 0)
        return device;
    drive->record = (int)device;
    svc_read(drive->record, text, sizeof text - 1);
    if (sscanf(text, "TAPE DRIVE 1\n%lu\n%n", &drive->blocks, &length) == 1 && length)
        strlcpy(drive->title, text + length, sizeof drive->title);
    return device;
}

static const char *seize(struct drive *drive, const char *name)
{
    *drive = (struct drive){0};
    strlcpy(drive->name, name, sizeof drive->name);
    words_upper(drive->name);
    if (strlen(name) != 4 || strncmp(drive->name, "T18", 3) != 0 || name[3] < '0' ||
        name[3] >= '0' + DRIVES)
        return NO_SUCH_DRIVE;
    long result = open_record(drive, OPEN_READ | OPEN_WRITE | OPEN_CREATE);
    return result == -ERROR_FILE_IN_USE ? "the drive is in use"
           : result < 0                 ? error_text(result)
                                        : NULL;
}

/* The drive's own refusal has been written by then. */
static bool load_tape(struct drive *drive)
{
    static struct s370_host host = {.locate = locate, .last_error = job_last_error};
    bool is_example = !strncasecmp(drive->title, "EXAMPLES/", strlen("EXAMPLES/"));
    const struct s370_statement statement = {
        .host = &host,
        .file = drive->name,
        .count = is_example ? 4 : 3,
        .words = {{drive->name, 0}, {"3420", 0}, {drive->title, 0}, {"ro", 0}},
    };

    host.notes = stderr;
    drive->device = s370_device_attach(&statement, 0, NULL);
    if (drive->device)
        s370_tape_wind(drive->device, drive->blocks);
    return drive->device;
}

const char *drive_acquire(struct drive *drive, const char *name)
{
    const char *problem = seize(drive, name);

    if (!problem && !*drive->title)
        problem = "no tape is mounted; see HELP MOUNT";
    return problem || load_tape(drive) ? problem : "its tape cannot be used";
}

bool drive_release(struct drive *drive)
{
    char text[RECORD_SIZE];
    bool is_whole = true;

    if (drive->device) {
        struct s370_tape_place place = s370_tape_place(drive->device);
        drive->blocks = place.blocks;
        if (!place.is_loaded)
            *drive->title = '\0';
        is_whole = s370_device_detach(drive->device);
    }
    if (!drive->record)
        return is_whole;
    int length = snprintf(text, sizeof text, RECORD_FORMAT, drive->blocks, drive->title);
    svc_seek(drive->record, 0, SEEK_FROM_START);
    bool is_noted = svc_stream_control(drive->record, STREAM_TRUNCATE, 0) >= 0 &&
                    svc_write(drive->record, text, length) >= 0 && svc_close(drive->record) >= 0;
    return is_whole && is_noted;
}

static int show_drives(void)
{
    int shown = 0;

    for (int number = 0; number < DRIVES; number++) {
        struct drive drive = {.name = "T180"};
        drive.name[3] = (char)('0' + number);
        if (open_record(&drive, OPEN_READ) >= 0)
            svc_close(drive.record);
        if (*drive.title && drive.blocks)
            printf("%s  %s  AFTER BLOCK %lu\n", drive.name, drive.title, drive.blocks);
        else if (*drive.title)
            printf("%s  %s  AT LOAD POINT\n", drive.name, drive.title);
        shown += *drive.title != '\0';
    }
    if (!shown)
        printf("NO TAPES ARE MOUNTED.\n");
    return EXIT_NORMAL;
}

static int mount_main(const struct job *job)
{
    struct drive drive;

    if (job->word_count == 1)
        return show_drives();
    if (job->word_count > 3)
        return job_refuse(job, "usage: MOUNT [drive [title]]");
    const char *problem = seize(&drive, job->words[1]);
    if (problem)
        return job_refuse(job, "%s: %s", job->words[1], problem);
    drive.blocks = 0;
    strlcpy(drive.title, job->word_count == 3 ? job->words[2] : "", sizeof drive.title);
    /* A job that ends with the record still open leaves it as it was. */
    if (*drive.title && !load_tape(&drive))
        svc_exit(EXIT_ABNORMAL);
    if (!drive_release(&drive))
        return job_refuse(job, "%s: the pack cannot be written", drive.name);
    return show_drives();
}

JOB(mount) = {
    .name = "MOUNT",
    .version = 1,
    .bits = JOB_SYSTEM | JOB_REENTRANT,
    .usage = "[drive [title]]",
    .summary = "Put a tape image on a drive, for the jobs of JOBLIST",
    .details =
        "The drives are T180 to T187, and an image is in AWS or SIMH format; an empty file\n"
        "is a blank tape. With no title the drive is unloaded. With no operands, MOUNT shows\n"
        "where each tape stands. Try: MOUNT T180 EXAMPLES/s370/reel.aws",
    .header = {.entry = mount_main, .devices = STATION_DEVICES},
};
