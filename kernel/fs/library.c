/* EXAMPLES: a read-only tar archive that GRUB loaded. Names match in any letter case. */
#include "boot/multiboot.h"
#include "kernel/fs/files.h"
#include "kernel/mm/assign.h"
#include "kernel/x86.h"
#include "lib/text/words.h"

#include <string.h>

#define BLOCK_BYTES 512
#define TYPE_FOLDER '5'

/* Numbers are in octal. Names begin with "./", and a folder's ends with "/". */
struct tar_header {
    char name[100];
    char mode_and_owners[24];
    char size[12];
    char modified[12];
    char checksum[8];
    char type;
};

/* For a folder, `member` is the last one that has been looked at. */
struct library_stream {
    struct stream stream;
    const struct tar_header *member, *folder;
};

static const struct tar_header *archive;

static uint64_t octal(const char *digits)
{
    uint64_t value = 0;

    words_number(digits, 8, UINT32_MAX, &value);
    return value;
}

static const char *contents(const struct tar_header *member)
{
    return (const char *)member + BLOCK_BYTES;
}

static const struct tar_header *next_member(const struct tar_header *member)
{
    member = (const void *)(contents(member) + ROUND_UP(octal(member->size), BLOCK_BYTES));
    return member->name[0] ? member : NULL;
}

static void copy_without_slash(char *to, const char *from, size_t size)
{
    size_t length = strlcpy(to, from, size);

    if (length && length < size && to[length - 1] == '/')
        to[length - 1] = '\0';
}

static const struct tar_header *find(const char *path)
{
    char wanted[sizeof archive->name + 1], name[sizeof archive->name];

    copy_without_slash(wanted, path, sizeof wanted);
    for (const struct tar_header *member = archive; member; member = next_member(member)) {
        copy_without_slash(name, member->name + 2, sizeof name);
        if (words_equal(name, wanted))
            return member;
    }
    return NULL;
}

static void describe(const struct tar_header *member, struct file_status *status)
{
    char path[sizeof member->name];

    copy_without_slash(path, member->name, sizeof path);
    *status = (struct file_status){
        .is_folder = member->type == TYPE_FOLDER,
        .length = octal(member->size),
        .modified = (int64_t)octal(member->modified),
    };
    const char *slash = strrchr(path, '/');
    strlcpy(status->name, slash ? slash + 1 : "", sizeof status->name);
}

static uint64_t length(struct stream *stream)
{
    return octal(((struct library_stream *)stream)->member->size);
}

static long read_file(struct stream *stream, void *buffer, size_t size)
{
    uint64_t start = MIN(stream->position, length(stream));

    size = MIN(size, length(stream) - start);
    memcpy(buffer, contents(((struct library_stream *)stream)->member) + start, size);
    return (long)size;
}

static bool is_directly_in(const struct tar_header *member, const struct tar_header *folder)
{
    size_t prefix = strlen(folder->name);
    const char *slash = strchr(member->name + prefix, '/');

    return !strncmp(member->name, folder->name, prefix) && (!slash || !slash[1]);
}

static long read_folder(struct stream *stream, void *buffer, size_t size)
{
    struct library_stream *listing = (struct library_stream *)stream;

    if (size < sizeof(struct file_status))
        return -ERROR_ARGUMENT;
    while (listing->member && (listing->member = next_member(listing->member))) {
        if (is_directly_in(listing->member, listing->folder)) {
            describe(listing->member, buffer);
            return sizeof(struct file_status);
        }
    }
    return 0;
}

static void destroy(struct stream *stream)
{
    assign_free(stream);
}

static const struct stream_type file_type = {STREAM_FILE, .read = read_file, .length = length,
                                             .destroy = destroy};
static const struct stream_type folder_type = {STREAM_LISTING, .read = read_folder,
                                               .destroy = destroy};

static long open_member(const char *path, bool as_folder, struct stream **stream)
{
    const struct tar_header *member = find(path);

    if (!member)
        return -ERROR_NO_SUCH_FILE;
    if (as_folder != (member->type == TYPE_FOLDER))
        return as_folder ? -ERROR_NOT_FOLDER : -ERROR_IS_FOLDER;
    struct library_stream *made = assign(sizeof *made);
    if (!made)
        return -ERROR_NO_STORAGE;
    *made = (struct library_stream){
        {.type = as_folder ? &folder_type : &file_type, .holders = 1, .flags = OPEN_READ},
        member,
        member};
    *stream = &made->stream;
    return 0;
}

static long open_file(struct volume *volume, const char *path, enum open_flags flags,
                      struct stream **stream)
{
    (void)volume;
    return flags & OPEN_WRITE ? -ERROR_READ_ONLY : open_member(path, false, stream);
}

static long list(struct volume *volume, const char *path, struct stream **stream)
{
    (void)volume;
    return open_member(path, true, stream);
}

static long status_of(struct volume *volume, const char *path, struct file_status *status)
{
    const struct tar_header *member = find(path);

    (void)volume;
    if (!member)
        return -ERROR_NO_SUCH_FILE;
    describe(member, status);
    return 0;
}

struct volume *library_find(void)
{
    static const struct volume_type type = {.open = open_file, .status = status_of, .list = list};
    static struct volume library = {&type};

    for (size_t i = 0; i < boot.module_count; i++)
        if (!strcmp(boot.modules[i].name, "examples.tar"))
            archive = from_real(boot.modules[i].range.start);
    return archive ? &library : NULL;
}
