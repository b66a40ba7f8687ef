/* The check of the whole pack. It trusts nothing in memory: it follows the chains on the disk,
 * reads every sector of every file, and only then compares what it found with the map of free
 * space. */
#include "kernel/fs/rules/pack.h"

#include "kernel/rules/format.h"
#include "lib/abi/error.h"

#include <string.h>

struct checking {
    struct pack *pack;
    struct pack_check *report;
    struct available found;
    unsigned hashed_chain;
    const uint8_t *family; /* its entry name, while a subdirectory is being walked */
};

static void problem(const struct checking *checking, uint32_t sector, const char *title,
                    const char *what)
{
    struct pack_check *report = checking->report;

    if (report->problems < COUNT_OF(report->first_problems))
        format(report->first_problems[report->problems], sizeof report->first_problems[0],
               "@%X@ %s%s%s", sector, title, *title ? ": " : "", what);
    report->problems++;
}

static bool claim(struct checking *checking, uint32_t first, uint32_t count, const char *title)
{
    bool is_sound = available_holds(&checking->found, first, count) &&
                    !available_mark(&checking->found, first, count, true);

    if (!is_sound)
        problem(checking, first * CLUSTER_SECTORS, title,
                "the space is claimed twice, or is not for files");
    return is_sound;
}

static void check_data(struct checking *checking, const struct header *header, const char *title)
{
    struct pack *pack = checking->pack;
    uint32_t clusters = clusters_for(header->length);

    for (unsigned area = 0; area < AREAS_MAX && header->areas[area]; area++) {
        uint32_t used = MIN(area_size(area), clusters - area_start(area));
        claim(checking, header->areas[area], area_size(area), title);
        for (uint32_t done = 0; done < used; done += RUN_CLUSTERS) {
            uint32_t first = header->areas[area] + done;
            long result = clusters_read(&pack->clusters, first, MIN(used - done, RUN_CLUSTERS),
                                        pack->scratch);
            if (result < 0)
                problem(checking, first * CLUSTER_SECTORS, title, error_text(result));
        }
    }
}

static bool stands_for(const uint8_t *entry_name, const char *name)
{
    uint8_t expected[NAME_BYTES];

    directory_name(expected, name);
    return entry_name ? !memcmp(entry_name, expected, NAME_BYTES) : !*name;
}

static void check_file(struct checking *checking, const struct directory_entry *entry)
{
    struct pack *pack = checking->pack;
    uint32_t cluster = cluster_of(entry->sector);
    char family[2 * FILE_NAME_MAX + 1], file[2 * FILE_NAME_MAX + 1], title[64];
    struct header header;
    long result = clusters_read(&pack->clusters, cluster, 1, pack->scratch);

    checking->report->files++;
    claim(checking, cluster, 1, "");
    if (result < 0 ||
        (result = header_decode(&header, cluster, pack->scratch[0], &checking->found)) < 0) {
        problem(checking, entry->sector, "a file header", error_text(result));
        return;
    }
    name_to_utf8(family, header.title.family);
    name_to_utf8(file, header.title.file);
    format(title, sizeof title, "%s%s%s", family, *family ? "/" : "", file);
    if (!stands_for(entry->name, header.title.file) ||
        !stands_for(checking->family, header.title.family))
        problem(checking, entry->sector, title, "its header and its directory entry disagree");
    check_data(checking, &header, title);
}

static long check_sector(void *argument, uint32_t sector, const uint8_t *bytes);

static void check_chain(struct checking *checking, uint32_t first, uint32_t named_in)
{
    struct directory_reader reader = {sector_read, &checking->pack->clusters};
    long result = directory_walk(&reader, first, named_in, check_sector, checking);

    if (result < 0)
        problem(checking, first, "a directory chain", error_text(result));
}

static long check_sector(void *argument, uint32_t sector, const uint8_t *bytes)
{
    struct checking *checking = argument;

    if (sector != SECTOR_DIRECTORY + checking->hashed_chain &&
        !claim(checking, cluster_of(sector), 1, ""))
        return 1;
    for (unsigned slot = 0; slot < DIRECTORY_ENTRIES; slot++) {
        struct directory_entry entry = directory_entry_get(bytes, slot);
        if (!entry.sector)
            continue;
        if (!checking->family && directory_hash(entry.name) != checking->hashed_chain)
            problem(checking, sector, "", "a name is on the wrong chain");
        if (entry.key == KEY_HEADER) {
            check_file(checking, &entry);
        } else if (entry.key != KEY_SUBDIRECTORY || checking->family) {
            problem(checking, sector, "", "an entry has a bad key");
        } else {
            checking->report->families++;
            checking->family = entry.name;
            check_chain(checking, entry.sector, sector);
            checking->family = NULL;
        }
    }
    return 0;
}

/* An open file may hold space that no header has yet, or has any more. */
static void compare_maps(struct checking *checking)
{
    const struct available *kept = &checking->pack->available;
    bool may_differ = !list_is_empty(&checking->pack->open_files) ||
                      checking->pack->has_lost_space || checking->report->problems;

    for (uint32_t word = 0; word <= kept->count / 64; word++) {
        uint64_t found = checking->found.taken[word], taken = kept->taken[word];
        uint64_t wrong = may_differ ? found & ~taken : found ^ taken;
        if (wrong)
            problem(checking, (word * 64 + (uint32_t)__builtin_ctzll(wrong)) * CLUSTER_SECTORS, "",
                    found & ~taken ? "space in use is marked free" : "free space is marked in use");
    }
}

long pack_check(struct pack *pack, struct pack_check *report)
{
    struct checking checking = {.pack = pack, .report = report};
    long result = clusters_read(&pack->clusters, CLUSTER_LABEL, 1, pack->scratch);

    *report = (struct pack_check){0};
    if (!available_start(&checking.found, pack->clusters.count))
        return -ERROR_NO_STORAGE;
    if (result < 0)
        problem(&checking, SECTOR_LABEL, "the label", error_text(result));
    for (; checking.hashed_chain < DIRECTORY_CHAINS; checking.hashed_chain++)
        check_chain(&checking, SECTOR_DIRECTORY + checking.hashed_chain, 0);
    compare_maps(&checking);
    report->sectors_in_use = (checking.found.count - checking.found.free_count) * CLUSTER_SECTORS;
    available_stop(&checking.found);
    return 0;
}
