#include "kernel/fs/rules/file.h"

#include "kernel/mm/assign.h"
#include "lib/abi/error.h"

#include <string.h>

static struct open_file *find_open(const struct pack *pack, const struct pack_title *title)
{
    list_each (struct open_file, shared, &pack->open_files, link)
        if (!shared->is_removed && !strcmp(shared->committed.title.family, title->family) &&
            !strcmp(shared->committed.title.file, title->file))
            return shared;
    return NULL;
}

static bool has_writer(const struct open_file *shared)
{
    if (shared)
        list_each (struct pack_file, opener, &shared->openers, link)
            if (opener->is_writer)
                return true;
    return false;
}

void file_release_area(struct pack *pack, const struct open_file *shared, unsigned area,
                       uint32_t cluster)
{
    if (!cluster || (shared && shared->committed.areas[area] == cluster))
        return;
    if (shared)
        list_each (struct pack_file, opener, &shared->openers, link)
            if (opener->header.areas[area] == cluster)
                return;
    available_mark(&pack->available, cluster, area_size(area), false);
}

static void release_areas(struct pack *pack, const struct open_file *shared,
                          const struct header *header)
{
    for (unsigned area = 0; area < AREAS_MAX; area++)
        file_release_area(pack, shared, area, header->areas[area]);
}

static long check_opening(const struct pack *pack, const struct open_file *shared,
                          enum open_flags flags, long found)
{
    if (found < 0 && (found != -ERROR_NO_SUCH_FILE || !(flags & (OPEN_CREATE | OPEN_REPLACE))))
        return found;
    if (found >= 0 && flags & OPEN_EXCLUSIVE)
        return -ERROR_FILE_EXISTS;
    if (flags & OPEN_WRITE && pack->is_damaged)
        return -ERROR_PACK_DAMAGED;
    return flags & OPEN_WRITE && has_writer(shared) ? -ERROR_FILE_IN_USE : 0;
}

long file_open(struct pack *pack, const struct pack_title *title, enum open_flags flags,
               struct pack_file **opened)
{
    struct open_file *shared = find_open(pack, title);
    struct indexed *indexed;
    struct header header;
    long found = pack_find(pack, title, &indexed, &header);
    long result = check_opening(pack, shared, flags, found);

    if (result < 0)
        return result;
    if (found < 0)
        header = (struct header){.created = pack->now, .attributes.type = DATA_FILE_TYPE};
    header.title = *title;
    struct pack_file *file = assign(sizeof *file);
    if (!file || (!shared && !(shared = assign(sizeof *shared)))) {
        assign_free(file);
        return -ERROR_NO_STORAGE;
    }
    if (list_is_empty(&shared->openers)) {
        shared->committed = header;
        shared->exists = found >= 0;
        list_append(&pack->open_files, &shared->link);
    }

    list_append(&shared->openers, &file->link);
    file->pack = pack;
    file->shared = shared;
    file->header = header;
    file->is_writer = flags & OPEN_WRITE;
    file->is_changed = found < 0;
    file->buffer.cluster = file->tail.cluster = NO_CLUSTER;
    if (flags & (OPEN_TRUNCATE | OPEN_REPLACE))
        file_truncate(file, 0);
    *opened = file;
    return 0;
}

void file_close(struct pack_file *file)
{
    struct open_file *shared = file->shared;

    list_remove(&file->link);
    release_areas(file->pack, shared, &file->header);
    if (list_is_empty(&shared->openers)) {
        list_remove(&shared->link);
        assign_free(shared);
    }
    assign_free(file);
}

static long write_header(struct pack *pack, const struct header *header, uint32_t *cluster)
{
    if (!(*cluster = available_take(&pack->available, 1)))
        return -ERROR_PACK_FULL;
    header_encode(header, *cluster, pack->scratch[0]);
    return clusters_write(&pack->clusters, *cluster, 1, pack->scratch[0]);
}

/* One of the two headers is now of no use, and is freed. */
static long keep_one_header(struct pack *pack, long result, uint32_t old, uint32_t new)
{
    uint32_t loser = result < 0 ? new : old;

    if (loser)
        available_mark(&pack->available, loser, 1, false);
    return result;
}

long file_commit(struct pack_file *file)
{
    struct pack *pack = file->pack;
    struct open_file *shared = file->shared;
    struct indexed *indexed;
    struct header old;
    uint32_t cluster = 0;

    if (file->failure || !file->is_changed)
        return file->failure;
    long result = pack_find(pack, &file->header.title, &indexed, &old);
    if (result < 0 && result != -ERROR_NO_SUCH_FILE)
        return result;
    uint32_t old_cluster = indexed ? cluster_of(indexed->entry.sector) : 0;

    file->header.modified = pack->now;
    if ((result = write_header(pack, &file->header, &cluster)) >= 0 &&
        (result = file_begin_commit(file)) >= 0)
        result = directory_commit(
            &pack->directory, indexed
                                  ? directory_repoint(&pack->directory, indexed, cluster)
                                  : directory_add(&pack->directory, &file->header.title, cluster));
    if (keep_one_header(pack, result, old_cluster, cluster) < 0)
        return result;

    old = shared->committed;
    shared->committed = file->header;
    shared->exists = true;
    release_areas(pack, shared, &old);
    file->is_changed = false;
    file->tail.cluster = file->buffer.cluster = NO_CLUSTER;
    return 0;
}

long file_remove(struct pack *pack, const struct pack_title *title)
{
    struct open_file *shared = find_open(pack, title);
    struct indexed *indexed;
    struct header header;
    long result = pack_find(pack, title, &indexed, &header);

    /* A file with a damaged header can be removed, though nobody knows where its areas were. */
    if (result == -ERROR_DAMAGED && indexed)
        header = (struct header){0};
    else if (result < 0)
        return result;
    if (pack->is_damaged || has_writer(shared))
        return pack->is_damaged ? -ERROR_PACK_DAMAGED : -ERROR_FILE_IN_USE;
    pack->has_lost_space |= result < 0;

    uint32_t cluster = cluster_of(indexed->entry.sector);
    if ((result = journal_begin(&pack->clusters)) < 0 ||
        (result = directory_commit(&pack->directory, directory_remove(&pack->directory, indexed))) <
            0)
        return result;
    available_mark(&pack->available, cluster, 1, false);
    if (shared) {
        shared->is_removed = true;
        memset(shared->committed.areas, 0, sizeof shared->committed.areas);
    }
    release_areas(pack, shared, &header);
    return 0;
}

long file_rename(struct pack *pack, const struct pack_title *from, const struct pack_title *to)
{
    struct open_file *shared = find_open(pack, from);
    struct directory *directory = &pack->directory;
    struct indexed *indexed;
    struct header header;
    uint32_t cluster = 0;
    long result = pack_find(pack, to, &indexed, &header);

    if (result != -ERROR_NO_SUCH_FILE)
        return result < 0 ? result : -ERROR_FILE_EXISTS;
    if ((result = pack_find(pack, from, &indexed, &header)) < 0)
        return result;
    if (pack->is_damaged || has_writer(shared) || find_open(pack, to))
        return pack->is_damaged ? -ERROR_PACK_DAMAGED : -ERROR_FILE_IN_USE;

    uint32_t old_cluster = cluster_of(indexed->entry.sector);
    header.title = *to;
    if ((result = write_header(pack, &header, &cluster)) >= 0 &&
        (result = journal_begin(&pack->clusters)) >= 0) {
        result = directory_add(directory, to, cluster);
        result =
            directory_commit(directory, result < 0 ? result : directory_remove(directory, indexed));
    }
    if (result >= 0 && shared)
        shared->committed.title = *to;
    return keep_one_header(pack, result, old_cluster, cluster);
}
