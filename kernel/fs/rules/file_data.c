/* A file's bytes. Whole clusters go straight to and from the disk, in runs; parts of clusters pass
 * through the opener's buffer. */
#include "kernel/fs/rules/file.h"

#include "lib/abi/error.h"

#include <string.h>

static uint32_t place_of(const struct header *header, uint32_t cluster)
{
    unsigned area = area_holding(cluster);
    return header->areas[area] + cluster - area_start(area);
}

static bool is_buffered(const struct pack_file *file, uint32_t cluster)
{
    return cluster == file->buffer.cluster || cluster == file->tail.cluster;
}

/* How many clusters from `first` on, up to `most`, are neighbours on the disk and in no buffer. */
static uint32_t run_length(const struct pack_file *file, uint32_t first, size_t most)
{
    uint32_t count = 0;

    while (count < MIN(most, RUN_CLUSTERS) && !is_buffered(file, first + count) &&
           place_of(&file->header, first + count) == place_of(&file->header, first) + count)
        count++;
    return count;
}

static long flush_buffer(struct pack_file *file)
{
    struct cluster_buffer *buffer = &file->buffer;
    long result = 0;

    if (buffer->cluster != NO_CLUSTER && buffer->is_changed)
        result = clusters_write(&file->pack->clusters, place_of(&file->header, buffer->cluster), 1,
                                buffer->bytes);
    buffer->is_changed &= result < 0;
    return result;
}

static long fill(struct pack_file *file, struct cluster_buffer *buffer, uint32_t cluster)
{
    const uint8_t *bytes = NULL;
    long result = 0;

    if (cluster < clusters_for(file->header.length))
        result = cluster_cached(&file->pack->clusters, place_of(&file->header, cluster), &bytes);
    if (result < 0)
        return result;
    if (bytes)
        memcpy(buffer->bytes, bytes, CLUSTER_BYTES);
    else
        memset(buffer->bytes, 0, CLUSTER_BYTES);
    buffer->cluster = cluster;
    buffer->is_changed = false;
    return 0;
}

static long get_buffer(struct pack_file *file, uint32_t cluster, struct cluster_buffer **buffer)
{
    *buffer = cluster == file->tail.cluster ? &file->tail : &file->buffer;
    if ((*buffer)->cluster == cluster)
        return 0;
    long result = flush_buffer(file);
    return result < 0 ? result : fill(file, *buffer, cluster);
}

long file_read(struct pack_file *file, uint64_t position, void *into, size_t size)
{
    size = position < file->header.length ? MIN(size, file->header.length - position) : 0;
    for (size_t done = 0, part; done < size; done += part) {
        uint32_t cluster = (uint32_t)((position + done) / CLUSTER_BYTES);
        size_t within = (position + done) % CLUSTER_BYTES;
        uint32_t run = within ? 0 : run_length(file, cluster, (size - done) / CLUSTER_BYTES);
        struct cluster_buffer *buffer;
        long result;

        part = run ? run * CLUSTER_BYTES : MIN(size - done, CLUSTER_BYTES - within);
        if (run)
            result = clusters_read(&file->pack->clusters, place_of(&file->header, cluster), run,
                                   (char *)into + done);
        else if ((result = get_buffer(file, cluster, &buffer)) >= 0)
            memcpy((char *)into + done, buffer->bytes + within, part);
        if (result < 0)
            return result;
    }
    return (long)size;
}

static bool is_shared(const struct pack_file *file, unsigned area)
{
    return file->header.areas[area] &&
           file->header.areas[area] == file->shared->committed.areas[area];
}

/* Gives the writer an area of its own, with a copy of the first `length` bytes of the file that lay
 * in the old one. */
static long renew_area(struct pack_file *file, unsigned area, uint64_t length)
{
    struct pack *pack = file->pack;
    uint32_t old = file->header.areas[area];
    uint32_t used = old ? MIN(area_size(area), clusters_for(length) - area_start(area)) : 0;
    long result = old ? flush_buffer(file) : 0;
    uint32_t new = result < 0 ? 0 : available_take(&pack->available, area_size(area));

    if (!new)
        return result < 0 ? result : -ERROR_PACK_FULL;
    for (uint32_t done = 0; result >= 0 && done < used; done += RUN_CLUSTERS) {
        uint32_t count = MIN(used - done, RUN_CLUSTERS);
        if ((result = clusters_read(&pack->clusters, old + done, count, pack->scratch)) >= 0)
            result = clusters_write(&pack->clusters, new + done, count, pack->scratch);
    }
    if (result < 0)
        available_mark(&pack->available, new, area_size(area), false);
    else
        file->header.areas[area] = new;
    return result;
}

/* Sees that the bytes from `position` to the end of its cluster can be written with no harm to the
 * file on disk. In an area that is shared with it, only what lies beyond its end can. */
static long prepare(struct pack_file *file, uint64_t position)
{
    uint64_t old_length = file->shared->committed.length;
    uint32_t cluster = (uint32_t)(position / CLUSTER_BYTES);
    unsigned area = area_holding(cluster);

    if (!file->header.areas[area] || (is_shared(file, area) && position < old_length))
        return renew_area(file, area, file->header.length);
    if (!is_shared(file, area) || cluster >= clusters_for(old_length) ||
        cluster == file->tail.cluster)
        return 0;
    if (file->buffer.cluster == cluster)
        file->buffer.cluster = NO_CLUSTER;
    return fill(file, &file->tail, cluster);
}

/* Writes as much as one step can, and returns how much that was. NULL writes zeros. */
static long write_part(struct pack_file *file, uint64_t position, const char *bytes, size_t size)
{
    uint32_t cluster = (uint32_t)(position / CLUSTER_BYTES);
    size_t within = position % CLUSTER_BYTES;
    size_t whole = within || !bytes ? 0 : MIN(size / CLUSTER_BYTES, RUN_CLUSTERS);
    struct cluster_buffer *buffer;
    long result = 0;

    for (size_t i = 0; result >= 0 && i < MAX(whole, 1); i++)
        result = prepare(file, position + i * CLUSTER_BYTES);
    uint32_t run = result < 0 ? 0 : run_length(file, cluster, whole);
    if (run) {
        result =
            clusters_write(&file->pack->clusters, place_of(&file->header, cluster), run, bytes);
        return result < 0 ? result : (long)(run * CLUSTER_BYTES);
    }
    if (result < 0 || (result = get_buffer(file, cluster, &buffer)) < 0)
        return result;
    size = MIN(size, CLUSTER_BYTES - within);
    if (bytes)
        memcpy(buffer->bytes + within, bytes, size);
    else
        memset(buffer->bytes + within, 0, size);
    buffer->is_changed = true;
    return (long)size;
}

static long write_all(struct pack_file *file, uint64_t position, const char *bytes, uint64_t size)
{
    uint64_t room = (uint64_t)file->pack->available.count * CLUSTER_BYTES;

    if (!file->failure && position + size > room)
        file->failure = -ERROR_PACK_FULL;
    file->is_changed = true;
    for (uint64_t done = 0; !file->failure && done < size;) {
        long count = write_part(file, position + done, bytes ? bytes + done : NULL, size - done);
        if (count < 0)
            file->failure = count;
        else
            done += (uint64_t)count;
        file->header.length = MAX(file->header.length, position + done);
    }
    return file->failure;
}

long file_write(struct pack_file *file, uint64_t position, const void *bytes, size_t size)
{
    long result = position > file->header.length ? file_truncate(file, position) : 0;
    return result < 0 ? result : write_all(file, position, bytes, size);
}

/* A shared area that is cut into is copied, or a later addition would overwrite the old version. */
long file_truncate(struct pack_file *file, uint64_t length)
{
    uint32_t kept = clusters_for(length);

    if (length >= file->header.length)
        return write_all(file, file->header.length, NULL, length - file->header.length);
    if (file->buffer.cluster >= kept)
        file->buffer.cluster = NO_CLUSTER;
    if (file->tail.cluster >= kept)
        file->tail.cluster = NO_CLUSTER;
    for (unsigned area = 0; area < AREAS_MAX; area++) {
        uint32_t cluster = file->header.areas[area];
        bool is_cut = (uint64_t)area_start(area + 1) * CLUSTER_BYTES > length;
        if (area_start(area) >= kept) {
            file->header.areas[area] = 0;
            file_release_area(file->pack, file->shared, area, cluster);
        } else if (is_cut && is_shared(file, area) && length < file->shared->committed.length &&
                   !file->failure) {
            file->failure = renew_area(file, area, length);
        }
    }
    file->header.length = length;
    file->is_changed = true;
    return file->failure;
}

long file_begin_commit(struct pack_file *file)
{
    struct clusters *clusters = &file->pack->clusters;
    uint8_t *image;
    long result;

    if ((result = flush_buffer(file)) < 0 || (result = journal_begin(clusters)) < 0 ||
        file->tail.cluster == NO_CLUSTER)
        return result;
    if ((result = journal_image(clusters, place_of(&file->header, file->tail.cluster), true,
                                &image)) >= 0)
        memcpy(image, file->tail.bytes, CLUSTER_BYTES);
    return result;
}
