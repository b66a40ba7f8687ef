#include "kernel/fs/files.h"

#include "kernel/fs/pack_volume.h"
#include "kernel/io/devices.h"
#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/svc.h"
#include "lib/text/words.h"

#include <string.h>

#define ALL_OPEN_FLAGS (2 * OPEN_EXCLUSIVE - 1)
#define CHANGING_FLAGS (ALL_OPEN_FLAGS & ~OPEN_READ)

static struct volume *host, *launcher, *library, *pack;

struct title {
    char text[TITLE_SIZE];
    struct volume *volume;
    const char *path;
};

void files_start(void)
{
    host = host_folder_find("HOST");
    launcher = host_folder_find("LAUNCHER");
    library = library_find();
    pack = pack_volume_start();
}

static bool choose(struct title *title, const char *name, struct volume *volume)
{
    size_t length = strlen(name);
    char start[16];

    strlcpy(start, title->text, length + 1);
    if (!words_equal(start, name) || (title->text[length] && title->text[length] != '/'))
        return false;
    title->volume = volume;
    title->path = title->text + length + (title->text[length] == '/');
    return true;
}

static long fetch_title(struct title *title, uintptr_t address)
{
    const struct identity *identity = &current_task->identity;
    long result = job_fetch_string(title->text, address, sizeof title->text);

    if (result < 0)
        return result;
    if (choose(title, "HOST", host) || choose(title, "LAUNCHER", launcher)) {
        if (identity->user[0] && !identity->may_use_host)
            return -ERROR_NOT_PERMITTED;
        return title->volume ? 0 : -ERROR_NO_HOST_FOLDER;
    }
    if (!choose(title, "EXAMPLES", library)) {
        title->volume = pack;
        title->path = title->text;
    }
    return title->volume ? 0 : -ERROR_TITLE;
}

long svc_open(const struct svc_call *call)
{
    uint64_t flags = call->second;
    struct title title;
    struct stream *stream;
    long result = fetch_title(&title, call->first);

    if (result < 0)
        return result;
    if (flags & ~(uint64_t)ALL_OPEN_FLAGS || !flags ||
        (flags & CHANGING_FLAGS && !(flags & OPEN_WRITE)))
        return -ERROR_ARGUMENT;
    result = title.volume->type->open(title.volume, title.path, flags, &stream);
    return result < 0 ? result : device_install(stream);
}

long svc_file_status(const struct svc_call *call)
{
    struct title title;
    struct file_status status = {0};
    long result = fetch_title(&title, call->first);

    if (result >= 0)
        result = title.volume->type->status(title.volume, title.path, &status);
    return result < 0 ? result : job_store(call->second, &status, sizeof status);
}

long svc_directory(const struct svc_call *call)
{
    struct title title;
    struct stream *stream;
    long result = fetch_title(&title, call->first);

    if (result >= 0)
        result = title.volume->type->list(title.volume, title.path, &stream);
    return result < 0 ? result : device_install(stream);
}

long svc_remove(const struct svc_call *call)
{
    struct title title;
    long result = fetch_title(&title, call->first);

    if (result < 0)
        return result;
    const struct volume_type *type = title.volume->type;
    return type->remove ? type->remove(title.volume, title.path) : -ERROR_READ_ONLY;
}

long svc_rename(const struct svc_call *call)
{
    struct title from, to;
    long result;

    if ((result = fetch_title(&from, call->first)) < 0 ||
        (result = fetch_title(&to, call->second)) < 0)
        return result;
    if (!from.volume->type->rename)
        return -ERROR_READ_ONLY;
    if (from.volume != to.volume)
        return -ERROR_OTHER_VOLUME;
    return from.volume->type->rename(from.volume, from.path, to.path);
}
