#include "tests/unit/s36/stand_in.h"

#include "emu/s36/msp/msp.h"
#include "lib/text/text.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define SEPTEMBER_13_1986 526987815 /* at 09:30:15 */
#define JOBS_MAX 64
#define BATCH 1000

static const char *error(void *context)
{
    return ((struct stand_in *)context)->error;
}

static void *region(void *context, const struct s36_region *request, uint8_t **pages)
{
    const struct stand_in *system = context;
    size_t count = request->size / S36_PAGE_BYTES;
    uint8_t **own = calloc(count + 1, sizeof *own);

    if (system->trace)
        fprintf(system->trace, "region %zu %s\n", request->size / 1024,
                s36_sharing_name(request->sharing));
    for (size_t page = 0, done = 0; page < count; page++, done += S36_PAGE_BYTES) {
        size_t left = request->image_size > done ? request->image_size - done : 0;
        pages[page] = own[page] = calloc(S36_PAGE_BYTES, 1);
        if (left)
            memcpy(pages[page], request->image + done,
                   left < S36_PAGE_BYTES ? left : S36_PAGE_BYTES);
    }
    return own;
}

static void release(void *context, void *own)
{
    (void)context;
    for (uint8_t **page = own; *page; page++)
        free(*page);
    free(own);
}

static struct stand_in_file *find(struct stand_in *system, const char *title)
{
    system->error = "no such file";
    for (size_t i = 0; i < system->file_count; i++)
        if (!strcasecmp(system->files[i].title, title))
            return &system->files[i];
    return NULL;
}

void stand_in_put(struct stand_in *system, const char *title, const void *bytes, size_t size)
{
    struct stand_in_file *file = find(system, title);

    if (!file)
        file = S36_APPEND(system->files, system->file_count);
    s36_copy_string(file->title, sizeof file->title, title);
    file->contents.size = 0;
    s36_write(&file->contents, bytes, size);
}

/* False unless the title is in the real folder. */
static bool real_path(const struct stand_in *system, const char *title,
                      char path[2 * S36_TITLE_SIZE])
{
    if (!system->folder || strncmp(title, "HOST", 4) != 0 || (title[4] && title[4] != '/'))
        return false;
    snprintf(path, 2 * S36_TITLE_SIZE, "%s%s", system->folder, title + 4);
    return true;
}

static bool read_real(const char *path, struct s36_writer *contents)
{
    FILE *file = fopen(path, "rb");
    bool is_read = file && !text_slurp(file, &contents->bytes, &contents->size);

    if (file)
        fclose(file);
    contents->capacity = contents->size;
    return is_read;
}

static int open_file(void *context, const char *title, enum s36_open_mode mode)
{
    struct stand_in *system = context;
    const struct stand_in_file *file = find(system, title);
    struct s36_writer contents = {0};
    char path[2 * S36_TITLE_SIZE];
    int handle = S36_REFUSED;

    for (int i = 0; i < STAND_IN_OPENINGS; i++) {
        const struct stand_in_file *other = system->openings[i];
        if (other && mode && other->mode && !strcasecmp(other->title, title)) {
            system->error = "the file is in use";
            return S36_IN_USE;
        }
        handle = other || handle >= 0 ? handle : i;
    }
    if (handle < 0)
        return handle;
    if (file && mode != S36_TO_REPLACE)
        s36_write(&contents, file->contents.bytes, file->contents.size);
    else if (mode != S36_TO_REPLACE &&
             !(real_path(system, title, path) && read_real(path, &contents)))
        return S36_NO_FILE;
    struct stand_in_file *opening = system->openings[handle] = malloc(sizeof *opening);
    *opening = (struct stand_in_file){.contents = contents, .mode = mode};
    s36_copy_string(opening->title, sizeof opening->title, title);
    return handle;
}

static long read_file(void *context, int file, uint64_t offset, void *bytes, size_t size)
{
    const struct s36_writer *contents = &((struct stand_in *)context)->openings[file]->contents;

    if (offset >= contents->size)
        return 0;
    size = size < contents->size - offset ? size : contents->size - offset;
    memcpy(bytes, contents->bytes + offset, size);
    return (long)size;
}

static bool write_file(void *context, int file, uint64_t offset, const void *bytes, size_t size)
{
    struct stand_in *system = context;
    struct s36_writer *contents = &system->openings[file]->contents;

    if (system->openings[file]->mode == S36_TO_READ)
        abort();
    system->error = "the pack is full";
    if (offset + size > system->file_bytes_max)
        return false;
    if (offset + size > contents->size)
        s36_write(contents, NULL, offset + size - contents->size);
    memcpy(contents->bytes + offset, bytes, size);
    return true;
}

static bool close_file(void *context, int file, bool keep)
{
    struct stand_in *system = context;
    struct stand_in_file *opening = system->openings[file];

    if (keep && opening->mode != S36_TO_READ)
        stand_in_put(system, opening->title, opening->contents.bytes, opening->contents.size);
    free(opening->contents.bytes);
    free(opening);
    system->openings[file] = NULL;
    return true;
}

static bool remove_file(void *context, const char *title)
{
    struct stand_in *system = context;
    struct stand_in_file *file = find(system, title);

    if (file) {
        free(file->contents.bytes);
        *file = system->files[--system->file_count];
    }
    return file;
}

static bool rename_file(void *context, const char *from, const char *to)
{
    struct stand_in_file *file = find(context, to) ? NULL : find(context, from);

    if (file)
        s36_copy_string(file->title, sizeof file->title, to);
    return file;
}

static void add_name(struct s36_writer *names, const char *name, size_t length)
{
    for (size_t at = 0; at < names->size; at += strlen((char *)names->bytes + at) + 1)
        if (!strncmp((char *)names->bytes + at, name, length) && !names->bytes[at + length])
            return;
    s36_write(names, name, length);
    s36_write(names, "", 1);
}

static bool list(void *context, const char *folder, struct s36_writer *names)
{
    const struct stand_in *system = context;
    size_t length = strlen(folder);
    char path[2 * S36_TITLE_SIZE];
    DIR *real = real_path(system, folder, path) ? opendir(path) : NULL;
    bool is_there = real;

    for (const struct dirent *entry; real && (entry = readdir(real));)
        s36_write(names, entry->d_name, strlen(entry->d_name) + 1);
    if (real)
        closedir(real);
    for (size_t i = 0; i < system->file_count; i++) {
        const char *title = system->files[i].title;
        if (length && (strncasecmp(title, folder, length) != 0 || title[length] != '/'))
            continue;
        title += length ? length + 1 : 0;
        add_name(names, title, strcspn(title, "/"));
        is_there = true;
    }
    return is_there;
}

static const char *file_name(void *context, const char *title)
{
    (void)context;
    return strncmp(title, "HOST/", 5) ? title : title + 5;
}

static long read_input(void *context, void *bytes, size_t size)
{
    FILE *input = ((struct stand_in *)context)->input;
    return input ? (long)fread(bytes, 1, size, input) : 0;
}

static bool tell_operator(void *context, const char *text, bool waits)
{
    if (!waits)
        fprintf(((struct stand_in *)context)->host.messages, "%s\n", text);
    return !waits;
}

static bool submit(void *context, const struct s36_submission *submission)
{
    struct stand_in *system = context;

    system->error = "the job table is full";
    if (system->job_count == JOBS_MAX)
        return false;
    *S36_APPEND(system->jobs, system->job_count) = (struct stand_in_job){
        submission->priority == S36_EVOKED ? S36_QUEUE_PRIORITY_MAX + 1 : submission->priority,
        strdup(submission->request)};
    return true;
}

static bool is_active(void *context, const char *procedure)
{
    (void)context;
    (void)procedure;
    return false;
}

static void set_priority(void *context, enum s36_priority priority)
{
    const struct stand_in *system = context;

    if (system->trace)
        fprintf(system->trace, "priority %d\n", priority);
}

static int64_t now(void *context)
{
    return ((struct stand_in *)context)->clock;
}

static void give_way(void *context, unsigned milliseconds)
{
    ((struct stand_in *)context)->clock += milliseconds * 1000LL;
}

static unsigned attend(void *context, struct s36_task *task)
{
    struct stand_in *system = context;

    (void)task;
    if (!system->patience)
        return 0;
    system->patience--;
    return BATCH;
}

static void task_ends(void *context, struct s36_task *task, const char *reason)
{
    (void)context;
    (void)task;
    (void)reason;
}

void stand_in_begin(struct stand_in *system, FILE *input, FILE *display, FILE *messages)
{
    *system = (struct stand_in){
        .host = {.context = system,
                 .error = error,
                 .region = region,
                 .release = release,
                 .open = open_file,
                 .read = read_file,
                 .write = write_file,
                 .close = close_file,
                 .remove = remove_file,
                 .rename = rename_file,
                 .list = list,
                 .file_name = file_name,
                 .read_input = read_input,
                 .display = display,
                 .messages = messages,
                 .tell_operator = tell_operator,
                 .submit = submit,
                 .is_active = is_active,
                 .set_priority = set_priority,
                 .now = now,
                 .give_way = give_way,
                 .attend = attend,
                 .task_ends = task_ends,
                 .job_number = 1,
                 .user = "OPERATOR",
                 .data_switches = &system->switches,
                 .instructions = &system->instructions},
        .input = input,
        .clock = SEPTEMBER_13_1986 * 1000000LL,
        .patience = UINT64_MAX,
        .file_bytes_max = SIZE_MAX,
    };
}

void stand_in_end(struct stand_in *system)
{
    for (size_t i = 0; i < system->file_count; i++)
        free(system->files[i].contents.bytes);
    for (size_t i = 0; i < system->job_count; i++)
        free(system->jobs[i].request);
    for (int i = 0; i < STAND_IN_OPENINGS; i++)
        if (system->openings[i])
            abort();
    free(system->files);
    free(system->jobs);
}

bool stand_in_run(struct stand_in *system, int count, char *const *words)
{
    bool succeeded = ocl_run(&system->host, count, words);

    for (system->input = NULL;;) {
        struct stand_in_job *best = NULL;
        for (size_t i = 0; i < system->job_count; i++)
            if (system->jobs[i].priority > (best ? best->priority : 0))
                best = &system->jobs[i];
        if (!best)
            return succeeded;
        char *request = best->request;
        best->priority = 0;
        succeeded &= ocl_run(&system->host, 1, &request);
    }
}
