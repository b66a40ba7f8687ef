#include "jobs/mts/files.h"

#include <stdlib.h>
#include <string.h>

#define LOCK_PATIENCE (10 * SECOND)

bool file_name(struct session *session, const char *word, struct fdname *name)
{
    const char *at = word, *problem = fdname_parse(&at, session->owner, name);

    if (!problem && (*at || name->kind == FD_DEVICE || fdname_has_range(name)))
        problem = "give the name of one whole file";
    return !problem || fail(session, "%s: %s", word, problem);
}

bool file_fail(struct session *session, const struct fdname *name, long error)
{
    bool is_own = name->kind == FD_PERMANENT && !strchr(name->name, ':');

    return fail(session, "%s: %s%s", name->name, error_text(error),
                error == -ERROR_NO_SUCH_FILE && is_own ? "; $CREATE makes one" : "");
}

long file_lock(struct session *session, const char *title, enum open_flags flags)
{
    uint64_t deadline = clock_monotonic() + LOCK_PATIENCE;
    long device;

    while ((device = svc_open(title, flags)) == -ERROR_FILE_IN_USE &&
           clock_monotonic() < deadline && !has_attention(session))
        job_pause(10 * MILLISECOND);
    return device;
}

void file_find_public(struct fdname *name)
{
    char title[FDNAME_TITLE_SIZE];
    struct file_status status;

    if (name->kind != FD_PUBLIC || svc_file_status(name->title, &status) != -ERROR_NO_SUCH_FILE)
        return;
    snprintf(title, sizeof title, "EXAMPLES/S370/%s", name->name + 1);
    if (svc_file_status(title, &status) >= 0)
        strlcpy(name->title, title, sizeof name->title);
}

static const char *load(struct open_file *file, int device)
{
    long size = svc_seek(device, 0, SEEK_FROM_END);

    if (size > (long)TEXT_BYTES_MAX)
        return error_text(ERROR_TOO_LARGE);
    if (size < 0 || !(file->bytes = malloc(size + 1)))
        return error_text(size < 0 ? size : ERROR_NO_STORAGE);
    svc_seek(device, 0, SEEK_FROM_START);
    if ((size = svc_read(device, file->bytes, size)) < 0)
        return error_text(size);
    file->size = size;
    const char *problem = line_file_decode(&file->lines, file->bytes, file->size);
    for (size_t i = file->lines.count; i-- > 0;)
        if (file->lines.lines[i].foreign && file->lines.lines[i].foreign != REPLACEMENT_CHARACTER)
            file->foreign = file->lines.lines[i];
    return problem;
}

static void forget(struct session *session, struct open_file *file)
{
    struct open_file **link = &session->files;

    while (*link != file)
        link = &(*link)->next;
    *link = file->next;
    if (file->device) {
        svc_stream_control(file->device, STREAM_DISCARD, 0);
        svc_close(file->device);
    }
    line_file_free(&file->lines);
    free(file->bytes);
    free(file);
}

static struct open_file *find(struct session *session, const struct fdname *name)
{
    struct open_file *file = session->files;

    while (file && strcmp(file->name.title, name->title) != 0)
        file = file->next;
    return file;
}

/* Another machine's program can make a file in any family. Such a file must not pass for a public
 * one, nor receive what a user writes in a temporary one. */
static bool is_impostor(const struct fdname *name)
{
    struct file_status status;
    const char *owner = status.attributes.owner;

    return (name->kind == FD_TEMPORARY || name->kind == FD_PUBLIC) &&
           svc_file_status(name->title, &status) >= 0 && *owner &&
           !(strlen(owner) == strcspn(name->title, "/") &&
             !strncmp(owner, name->title, strlen(owner)));
}

/* `reader` and `writer` are logical devices, errors or 0. It takes both over. */
static struct open_file *add(struct session *session, const struct fdname *name, long reader,
                             long writer)
{
    struct open_file *file = reader < 0 || writer < 0 ? NULL : calloc(1, sizeof *file);
    const char *problem = NULL;

    if (file) {
        *file = (struct open_file){session->files, *name, .device = writer};
        session->files = file;
        problem = is_impostor(name) ? "another user has made it"
                  : reader          ? load(file, reader)
                                    : NULL;
    } else {
        file_fail(session, name, writer < 0 ? writer : reader < 0 ? reader : -ERROR_NO_STORAGE);
        svc_stream_control(writer, STREAM_DISCARD, 0);
        svc_close(writer);
    }
    if (reader != writer)
        svc_close(reader);
    if (!problem)
        return file;
    fail(session, "%s: %s", name->name, problem);
    forget(session, file);
    return NULL;
}

struct open_file *file_for_reading(struct session *session, const struct fdname *name)
{
    struct open_file *file = find(session, name);

    if (file)
        return file;
    long device = svc_open(name->title, OPEN_READ);
    return add(session, name,
               device == -ERROR_NO_SUCH_FILE && name->kind == FD_TEMPORARY ? 0 : device, 0);
}

/* What was read before the lock was held may be out of date, so it is read again. */
struct open_file *file_for_writing(struct session *session, const struct fdname *name)
{
    struct open_file *file = find(session, name);

    if (file && file->device)
        return file;
    if (file)
        forget(session, file);
    if (name->kind == FD_HOST) {
        long reader = svc_open(name->title, OPEN_READ);
        return add(session, name, reader == -ERROR_NO_SUCH_FILE ? 0 : reader,
                   svc_open(name->title, OPEN_WRITE | OPEN_REPLACE));
    }
    long device =
        file_lock(session, name->title,
                  OPEN_READ | OPEN_WRITE | (name->kind == FD_TEMPORARY ? OPEN_CREATE : 0));
    return add(session, name, device, device);
}

/* Only what differs is written, so that adding lines at the end takes no more than WRITEXP. */
static long write_back(struct open_file *file, const uint8_t *bytes, size_t size)
{
    size_t old_size = file->name.kind == FD_HOST ? 0 : file->size, same = 0;

    while (same < size && same < old_size && bytes[same] == file->bytes[same])
        same++;
    svc_seek(file->device, (int64_t)same, SEEK_FROM_START);
    long result = svc_write(file->device, bytes + same, size - same);
    if (result >= 0 && size < old_size)
        result = svc_stream_control(file->device, STREAM_TRUNCATE, (int64_t)size);
    if (result >= 0) {
        result = svc_close(file->device);
        file->device = 0;
    }
    return result;
}

static bool save(struct session *session, struct open_file *file)
{
    enum line_form form = line_form_for(&file->lines, file->name.kind != FD_HOST);
    char number[LINE_NUMBER_SIZE];
    size_t size;

    if (file->foreign.foreign)
        return fail(
            session,
            "%s is left as it was: U+%04X in its line %s has no EBCDIC form, and would be lost",
            file->name.name, file->foreign.foreign, line_number_text(file->foreign.number, number));
    uint8_t *bytes = line_file_encode(&file->lines, form, &size);
    long result = bytes ? write_back(file, bytes, size) : -ERROR_NO_STORAGE;
    free(bytes);
    return result >= 0 ||
           fail(session, "%s is left as it was: %s", file->name.name, error_text(result));
}

bool files_settle(struct session *session)
{
    bool are_saved = true;

    while (session->files) {
        if (session->files->is_changed)
            are_saved &= save(session, session->files);
        forget(session, session->files);
    }
    return are_saved;
}
