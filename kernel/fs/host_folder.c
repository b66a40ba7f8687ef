/* A folder of the host. There is no way out of it: a path is walked one name at a time from the
 * root, and "..", symbolic links and special files are refused. */
#include "drivers/virtio_9p.h"
#include "kernel/fs/files.h"
#include "kernel/mm/assign.h"
#include "kernel/options.h"
#include "kernel/rules/format.h"
#include "kernel/sched/timer.h"
#include "lib/rules/calendar.h"

#include <string.h>

#define NEW_FILE_MODE 0644
#define PERMISSION_BITS 0777

struct host_folder {
    struct volume volume;
    struct ninep *ninep;
};

/* A name in a folder. The name is empty for the root itself. */
struct place {
    struct ninep *ninep;
    uint32_t folder;
    char name[FILE_NAME_SIZE];
};

struct host_stream {
    struct stream stream;
    struct place place;
    uint32_t fid;
    uint64_t length;    /* of a listing: the offset of its next name */
    char temporary[40]; /* the name of a replacement that is not yet in place */
    long failure;       /* of a write */
    bool is_discarded;
};

static void leave(const struct place *place)
{
    if (place->folder != NINEP_ROOT)
        ninep_clunk(place->ninep, place->folder);
}

static long enter_named_folder(struct place *place)
{
    uint32_t inner;
    long result = ninep_walk(place->ninep, place->folder, place->name, &inner);

    if (result >= 0) {
        leave(place);
        place->folder = inner;
    }
    return result;
}

/* On success the caller must leave the place. */
static long find_place(struct volume *volume, const char *path, struct place *place)
{
    long result = 0;

    *place = (struct place){.ninep = ((struct host_folder *)volume)->ninep, .folder = NINEP_ROOT};
    while (result >= 0 && *path) {
        const char *slash = strchr(path, '/');
        size_t length = slash ? (size_t)(slash - path) : strlen(path);
        if (length >= sizeof place->name) {
            result = -ERROR_NAME_TOO_LONG;
        } else if (length == 2 && !memcmp(path, "..", 2)) {
            result = -ERROR_OUTSIDE_FOLDER;
        } else if (length > 1 || (length == 1 && *path != '.')) {
            if (place->name[0])
                result = enter_named_folder(place);
            strlcpy(place->name, path, length + 1);
        }
        path += length + (slash != NULL);
    }
    if (result < 0)
        leave(place);
    return result;
}

/* On success the caller must clunk the fid. */
static long look_at(const struct place *place, uint32_t *fid, struct ninep_attributes *attributes)
{
    long result = ninep_walk(place->ninep, place->folder, place->name[0] ? place->name : NULL, fid);

    if (result < 0)
        return result;
    result = ninep_attributes(place->ninep, *fid, attributes);
    uint32_t type = attributes->mode & NINEP_TYPE_MASK;
    if (result >= 0 && type != NINEP_TYPE_FILE && type != NINEP_TYPE_FOLDER)
        result = -ERROR_NOT_PLAIN_FILE;
    if (result < 0)
        ninep_clunk(place->ninep, *fid);
    return result;
}

static bool is_folder(const struct ninep_attributes *attributes)
{
    return (attributes->mode & NINEP_TYPE_MASK) == NINEP_TYPE_FOLDER;
}

/* The operator's clock keeps local time. The option is a day too large, so that it needs no sign.
 */
static int64_t seconds_ahead_of_utc(void)
{
    return (int64_t)option_number("zone", SECONDS_A_DAY) - SECONDS_A_DAY;
}

static long describe(const struct place *place, struct file_status *status)
{
    struct ninep_attributes attributes;
    uint32_t fid;
    long result = look_at(place, &fid, &attributes);

    if (result < 0)
        return result;
    ninep_clunk(place->ninep, fid);
    *status = (struct file_status){
        .is_folder = is_folder(&attributes),
        .length = attributes.size,
        .modified = attributes.modified + seconds_ahead_of_utc(),
    };
    strlcpy(status->name, place->name, sizeof status->name);
    return 0;
}

static long read_file(struct stream *stream, void *buffer, size_t size)
{
    struct host_stream *file = (struct host_stream *)stream;
    return ninep_read(file->place.ninep, file->fid, stream->position, buffer, size);
}

static long write_file(struct stream *stream, const void *bytes, size_t size)
{
    struct host_stream *file = (struct host_stream *)stream;
    uint64_t start = stream->position;

    for (size_t done = 0; done < size;) {
        long count = ninep_write(file->place.ninep, file->fid, start + done,
                                 (const char *)bytes + done, size - done);
        if (count <= 0)
            return file->failure = count ? count : -ERROR_IO;
        done += count;
        file->length = MAX(file->length, start + done);
    }
    return 0;
}

static uint64_t length(struct stream *stream)
{
    return ((struct host_stream *)stream)->length;
}

static long control(struct stream *stream, enum stream_control what, uint64_t value)
{
    struct host_stream *file = (struct host_stream *)stream;
    long result = 0;

    if (what == STREAM_SYNC)
        result = ninep_sync(file->place.ninep, file->fid);
    else if (what == STREAM_DISCARD)
        file->is_discarded = true;
    else if (what != STREAM_TRUNCATE)
        result = -ERROR_UNSUPPORTED;
    else if ((result = ninep_truncate(file->place.ninep, file->fid, value)) >= 0)
        file->length = value;
    return result;
}

/* Not every file system can, and the file is in place whether it does or not. */
static void sync_folder(const struct place *place)
{
    uint32_t fid;

    if (ninep_walk(place->ninep, place->folder, NULL, &fid) < 0)
        return;
    if (ninep_open(place->ninep, fid, NINEP_READ) >= 0)
        ninep_sync(place->ninep, fid);
    ninep_clunk(place->ninep, fid);
}

static long commit(struct stream *stream)
{
    struct host_stream *file = (struct host_stream *)stream;
    const struct place *place = &file->place;

    if (!file->temporary[0] || file->is_discarded)
        return 0;
    long result = file->failure ? file->failure : ninep_sync(place->ninep, file->fid);
    if (result >= 0)
        result =
            ninep_rename(place->ninep, place->folder, file->temporary, place->folder, place->name);
    if (result >= 0) {
        file->temporary[0] = '\0';
        sync_folder(place);
    }
    return result;
}

static void destroy(struct stream *stream)
{
    struct host_stream *file = (struct host_stream *)stream;

    ninep_clunk(file->place.ninep, file->fid);
    if (file->temporary[0])
        ninep_unlink(file->place.ninep, file->place.folder, file->temporary);
    leave(&file->place);
    assign_free(file);
}

/* An open fid cannot be walked from, so the folder is also kept unopened, as the place. */
static long read_folder(struct stream *stream, void *buffer, size_t size)
{
    struct host_stream *listing = (struct host_stream *)stream;
    struct place entry = listing->place;

    if (size < sizeof(struct file_status))
        return -ERROR_ARGUMENT;
    for (;;) {
        long result = ninep_next_name(entry.ninep, listing->fid, &listing->length, entry.name,
                                      sizeof entry.name);
        if (result <= 0)
            return result;
        if (strcmp(entry.name, ".") != 0 && strcmp(entry.name, "..") != 0 &&
            describe(&entry, buffer) >= 0)
            return sizeof(struct file_status);
    }
}

static const struct stream_type file_type = {
    STREAM_FILE,        .read = read_file, .write = write_file, .length = length,
    .control = control, .commit = commit,  .destroy = destroy,
};
static const struct stream_type folder_type = {STREAM_LISTING, .read = read_folder,
                                               .destroy = destroy};

static unsigned access_of(enum open_flags flags)
{
    return !(flags & OPEN_WRITE) ? NINEP_READ : flags & OPEN_READ ? NINEP_READ_WRITE : NINEP_WRITE;
}

static long create(struct host_stream *file, uint32_t mode)
{
    const struct place *place = &file->place;
    long result = ninep_walk(place->ninep, place->folder, NULL, &file->fid);

    if (result < 0)
        return result;
    if (file->stream.flags & OPEN_REPLACE)
        format(file->temporary, sizeof file->temporary, ".glasshouse-%lx",
               clock_page->boot_cycles + clock_now());
    result =
        ninep_create(place->ninep, file->fid, file->temporary[0] ? file->temporary : place->name,
                     access_of(file->stream.flags), mode);
    if (result < 0)
        ninep_clunk(place->ninep, file->fid);
    return result;
}

static long open_or_create(struct host_stream *file)
{
    enum open_flags flags = file->stream.flags;
    struct ninep_attributes attributes;
    long result = look_at(&file->place, &file->fid, &attributes);

    if (result == -ERROR_NO_SUCH_FILE && flags & (OPEN_CREATE | OPEN_REPLACE))
        return create(file, NEW_FILE_MODE);
    if (result < 0)
        return result;

    /* A file that is to be replaced is opened all the same, to learn whether it may be written. */
    bool empties = flags & OPEN_TRUNCATE && !(flags & OPEN_REPLACE);
    if (is_folder(&attributes))
        result = -ERROR_IS_FOLDER;
    else if (flags & OPEN_EXCLUSIVE)
        result = -ERROR_FILE_EXISTS;
    else
        result = ninep_open(file->place.ninep, file->fid,
                            access_of(flags) | (empties ? NINEP_TRUNCATE : 0));
    if (result >= 0 && !(flags & OPEN_REPLACE)) {
        file->length = empties ? 0 : attributes.size;
        return 0;
    }
    ninep_clunk(file->place.ninep, file->fid);
    return result < 0 ? result : create(file, attributes.mode & PERMISSION_BITS);
}

static long open_listing(struct host_stream *listing)
{
    struct ninep_attributes attributes;
    long result = look_at(&listing->place, &listing->fid, &attributes);

    if (result < 0)
        return result;
    result = is_folder(&attributes) ? ninep_open(listing->place.ninep, listing->fid, NINEP_READ)
                                    : -ERROR_NOT_FOLDER;
    if (result >= 0 && listing->place.name[0])
        result = enter_named_folder(&listing->place);
    if (result < 0)
        ninep_clunk(listing->place.ninep, listing->fid);
    return result;
}

static long open_stream(struct volume *volume, const char *path, struct stream model,
                        struct stream **stream)
{
    struct host_stream *made = assign(sizeof *made);

    if (!made)
        return -ERROR_NO_STORAGE;
    made->stream = model;
    long result = find_place(volume, path, &made->place);
    if (result >= 0) {
        result = model.type == &file_type ? open_or_create(made) : open_listing(made);
        if (result < 0)
            leave(&made->place);
    }
    if (result < 0)
        assign_free(made);
    *stream = &made->stream;
    return result;
}

static long open_file(struct volume *volume, const char *path, enum open_flags flags,
                      struct stream **stream)
{
    return open_stream(volume, path, (struct stream){&file_type, 1, .flags = flags}, stream);
}

static long list(struct volume *volume, const char *path, struct stream **stream)
{
    return open_stream(volume, path, (struct stream){&folder_type, 1, .flags = OPEN_READ}, stream);
}

static long status_of(struct volume *volume, const char *path, struct file_status *status)
{
    struct place place;
    long result = find_place(volume, path, &place);

    if (result < 0)
        return result;
    result = describe(&place, status);
    leave(&place);
    return result;
}

static long check_plain_file(const struct place *place)
{
    struct file_status status;
    long result = describe(place, &status);

    return result >= 0 && status.is_folder ? -ERROR_IS_FOLDER : result;
}

static long remove_file(struct volume *volume, const char *path)
{
    struct place place;
    long result = find_place(volume, path, &place);

    if (result < 0)
        return result;
    if ((result = check_plain_file(&place)) >= 0)
        result = ninep_unlink(place.ninep, place.folder, place.name);
    leave(&place);
    return result;
}

static long rename_file(struct volume *volume, const char *from_path, const char *to_path)
{
    struct place from, to;
    long result = find_place(volume, from_path, &from);

    if (result < 0)
        return result;
    if ((result = check_plain_file(&from)) >= 0 &&
        (result = find_place(volume, to_path, &to)) >= 0) {
        result = check_plain_file(&to) == -ERROR_NO_SUCH_FILE
                     ? ninep_rename(from.ninep, from.folder, from.name, to.folder, to.name)
                     : -ERROR_FILE_EXISTS;
        leave(&to);
    }
    leave(&from);
    return result;
}

struct volume *host_folder_find(const char *tag)
{
    static const struct volume_type type = {open_file, status_of, list, remove_file, rename_file};
    struct ninep *ninep = ninep_find(tag);
    struct host_folder *folder = ninep ? assign(sizeof *folder) : NULL;

    if (!folder)
        return NULL;
    *folder = (struct host_folder){{&type}, ninep};
    return &folder->volume;
}
