/* What stands in for the pack and the backing store when the ISO is booted with no disks. */
#include "kernel/io/disk.h"
#include "kernel/list.h"
#include "kernel/mm/frames.h"
#include "lib/abi/error.h"

#include <string.h>

struct ram_disk {
    struct disk disk;
    char *frames[];
};

static long copy(struct ram_disk *ram, bool is_write, uint64_t offset, struct disk_piece piece)
{
    for (size_t done = 0; done < piece.size;) {
        char **frame = &ram->frames[(offset + done) / PAGE_BYTES];
        size_t within = (offset + done) % PAGE_BYTES;
        size_t part = MIN(piece.size - done, PAGE_BYTES - within);
        char *bytes = (char *)piece.bytes + done;

        if (is_write && !*frame && !(*frame = frame_assign(FRAME_RAM_DISK)))
            return -ERROR_NO_STORAGE;
        if (is_write)
            memcpy(*frame + within, bytes, part);
        else if (*frame)
            memcpy(bytes, *frame + within, part);
        else
            memset(bytes, 0, part);
        done += part;
    }
    return 0;
}

static long transfer(struct disk *disk, bool is_write, uint64_t offset,
                     const struct disk_piece *pieces, size_t count)
{
    long result = 0;

    for (size_t i = 0; result >= 0 && i < count; offset += pieces[i++].size)
        result = offset + pieces[i].size > disk->size
                     ? -ERROR_IO
                     : copy((struct ram_disk *)disk, is_write, offset, pieces[i]);
    return result;
}

static long flush(struct disk *disk)
{
    (void)disk;
    return 0;
}

static void forget(struct disk *disk, uint64_t offset)
{
    char **frame = &((struct ram_disk *)disk)->frames[offset / PAGE_BYTES];

    if (*frame)
        frame_free(*frame);
    *frame = NULL;
}

struct disk *ram_disk_make(uint64_t size)
{
    size_t frames = size / PAGE_BYTES;
    struct ram_disk *ram =
        frames_assign(sizeof *ram + frames * sizeof(char *), FRAME_FIXED_NUCLEUS);

    if (ram)
        ram->disk = (struct disk){frames * PAGE_BYTES, transfer, flush, forget};
    return ram ? &ram->disk : NULL;
}
