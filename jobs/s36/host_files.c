/* Files, whose handles are logical device numbers. */
#include "jobs/s36/host.h"

#include "emu/s36/ssp/job.h"

#include <string.h>

static int open_file(void *context, const char *title, enum s36_open_mode mode)
{
    static const enum open_flags flags[] = {OPEN_READ, OPEN_READ | OPEN_WRITE,
                                            OPEN_READ | OPEN_WRITE | OPEN_REPLACE};
    long device = svc_open(title, flags[mode]);

    (void)context;
    if (host_check(device))
        return (int)device;
    return device == -ERROR_NO_SUCH_FILE  ? S36_NO_FILE
           : device == -ERROR_FILE_IN_USE ? S36_IN_USE
                                          : S36_REFUSED;
}

static long read_file(void *context, int file, uint64_t offset, void *bytes, size_t size)
{
    long result = svc_seek(file, (int64_t)offset, SEEK_FROM_START);

    (void)context;
    if (result >= 0)
        result = svc_read(file, bytes, size);
    return host_check(result) ? result : -1;
}

static bool write_file(void *context, int file, uint64_t offset, const void *bytes, size_t size)
{
    (void)context;
    return host_check(svc_seek(file, (int64_t)offset, SEEK_FROM_START)) &&
           host_check(svc_write(file, bytes, size));
}

static bool close_file(void *context, int file, bool keep)
{
    (void)context;
    if (keep)
        return host_check(svc_close(file));
    svc_stream_control(file, STREAM_DISCARD, 0);
    svc_close(file);
    return true;
}

static bool remove_file(void *context, const char *title)
{
    (void)context;
    return host_check(svc_remove(title));
}

static bool rename_file(void *context, const char *from, const char *to)
{
    (void)context;
    return host_check(svc_rename(from, to));
}

static bool list(void *context, const char *folder, struct s36_writer *names)
{
    long listing = svc_directory(folder);
    struct file_status entry;

    (void)context;
    if (!host_check(listing))
        return false;
    while (svc_read(listing, &entry, sizeof entry) == sizeof entry)
        if (!entry.is_folder || !folder[0])
            s36_write(names, entry.name, strlen(entry.name) + 1);
    svc_close(listing);
    return true;
}

/* Under `glasshouse run`, a file beside the program is named as the user named the program. */
static const char *file_name(void *context, const char *title)
{
    static char name[2 * TITLE_SIZE];
    char source[TITLE_SIZE];

    (void)context;
    if (svc_option("source", source, sizeof source) < 0 || !strrchr(source, '/'))
        return title;
    size_t folder_length = strrchr(source, '/') + 1 - source;
    if (strncmp(title, source, folder_length) != 0)
        return title;
    strlcpy(name, job_file_name(source), sizeof name);
    if (strcmp(title, source) != 0)
        strlcpy(strrchr(name, '/') ? strrchr(name, '/') + 1 : name, title + folder_length,
                TITLE_SIZE);
    return name;
}

void host_supply_files(struct s36_host *host)
{
    host->open = open_file;
    host->read = read_file;
    host->write = write_file;
    host->close = close_file;
    host->remove = remove_file;
    host->rename = rename_file;
    host->list = list;
    host->file_name = file_name;
}

void host_remove_work_files(unsigned job_number)
{
    char title[FILE_NAME_SIZE + 16];
    int length = snprintf(title, sizeof title, S36_WORK_FAMILY "/%u.", job_number);
    char *file = title + strlen(S36_WORK_FAMILY "/");
    long listing = svc_directory(S36_WORK_FAMILY);
    struct file_status entry;

    while (listing >= 0 && svc_read(listing, &entry, sizeof entry) == sizeof entry) {
        if (!strncmp(entry.name, file, title + length - file)) {
            strlcpy(file, entry.name, FILE_NAME_SIZE);
            svc_remove(title);
        }
    }
}
