#include "kernel/fs/rules/pack.h"

#include "kernel/rules/format.h"
#include "lib/abi/error.h"
#include "lib/rules/calendar.h"
#include "lib/text/ebcdic.h"
#include "lib/text/words.h"

#include <string.h>

/* Bytes of the label. The last is our own. */
enum label_field {
    LABEL_VOL1 = 0,
    LABEL_SERIAL = 4,
    LABEL_NAME = 11,
    LABEL_TYPE = 51,
    LABEL_VOL2 = 80,
    LABEL_DATE = 84,
    LABEL_SYSTEM = 89,
    LABEL_DIRECTORY = 95,
    LABEL_MASTER_AVAILABLE = 103,
    LABEL_AVAILABLE = 111,
    LABEL_INTEGRITY = 119,
    LABEL_SECTORS = 140,
};

#define LABEL_NUMBER_DIGITS 8
#define IN_USE "1"
#define AT_REST "0"

static void put_text(uint8_t *label, enum label_field at, const char *text)
{
    for (size_t i = 0; text[i]; i++)
        label[at + i] = ebcdic_from_latin1[(uint8_t)text[i]];
}

static void put_number(uint8_t *label, enum label_field at, int digits, unsigned number)
{
    char text[16];

    format(text, sizeof text, "%0*u", digits, number);
    put_text(label, at, text);
}

static uint64_t labelled_sectors(const uint8_t *label)
{
    char text[2 * LABEL_NUMBER_DIGITS + 1];
    uint64_t sectors = 0;

    ebcdic_to_utf8(label + LABEL_SECTORS, LABEL_NUMBER_DIGITS, text);
    words_number(text, 10, UINT32_MAX, &sectors);
    return sectors;
}

long pack_brand(struct pack *pack, struct disk *disk)
{
    char *block = memset(pack->scratch, 0, DISK_BLOCK_BYTES);

    format(block, DISK_BLOCK_BYTES, "%s%u\n", PACK_IDENTITY, PACK_FORMAT);
    long result = disk->transfer(disk, true, CLUSTER_IDENTITY * CLUSTER_DISK_BYTES,
                                 &(struct disk_piece){block, DISK_BLOCK_BYTES}, 1);
    return result < 0 ? result : disk->flush(disk);
}

static long check_identity(struct clusters *clusters)
{
    const uint8_t *slots;
    char version[12];
    uint64_t number = 0;

    if (clusters->count <= CLUSTER_IDENTITY)
        return -ERROR_NOT_A_PACK;
    long result = cluster_read_raw(clusters, CLUSTER_IDENTITY, &slots);
    if (result < 0)
        return result;
    memcpy(version, slots + strlen(PACK_IDENTITY), sizeof version);
    char *end = memchr(version, '\n', sizeof version);
    if (memcmp(slots, PACK_IDENTITY, strlen(PACK_IDENTITY)) != 0 || !end)
        return -ERROR_NOT_A_PACK;
    *end = '\0';
    if (!words_number(version, 10, UINT32_MAX, &number) || !number)
        return -ERROR_NOT_A_PACK;
    if (number > PACK_FORMAT)
        return -ERROR_NEWER_PACK;
    return clusters->count < PACK_CLUSTERS_MIN ? -ERROR_PACK_CUT_SHORT : 0;
}

static bool is_blank(struct clusters *clusters, uint32_t cluster)
{
    const uint8_t *slots;

    return cluster_read_raw(clusters, cluster, &slots) >= 0 && !slots[0] &&
           !memcmp(slots, slots + 1, CLUSTER_DISK_BYTES - 1);
}

static long format_pack(struct pack *pack)
{
    struct clusters *clusters = &pack->clusters;
    int64_t days = pack->now / SECONDS_A_DAY;
    unsigned year = calendar_year(days);
    uint32_t first = available_first(clusters->count);
    uint8_t *label;
    long result;

    if ((result = journal_begin(clusters)) < 0 || (result = directory_format(clusters)) < 0 ||
        (result = journal_image(clusters, CLUSTER_LABEL, true, &label)) < 0)
        return result;
    memset(label, EBCDIC_BLANK, SECTOR_BYTES);
    put_text(label, LABEL_VOL1, "VOL1");
    put_number(label, LABEL_SERIAL, 6, (unsigned)(pack->now % 1000000));
    put_text(label, LABEL_NAME, "GLASSHOUSE");
    put_text(label, LABEL_TYPE, "S");
    put_text(label, LABEL_VOL2, "VOL2");
    put_number(label, LABEL_DATE, 5,
               year % 100 * 1000 + (unsigned)(days - calendar_days(year, 1, 1)) + 1);
    put_text(label, LABEL_SYSTEM, "GLASSH");
    put_number(label, LABEL_DIRECTORY, LABEL_NUMBER_DIGITS, SECTOR_DIRECTORY);
    put_number(label, LABEL_MASTER_AVAILABLE, LABEL_NUMBER_DIGITS, SECTOR_MASTER_AVAILABLE);
    put_number(label, LABEL_AVAILABLE, LABEL_NUMBER_DIGITS, SECTOR_AVAILABLE);
    put_text(label, LABEL_INTEGRITY, IN_USE);
    put_number(label, LABEL_SECTORS, LABEL_NUMBER_DIGITS, clusters->count * CLUSTER_SECTORS);

    uint8_t *master = label + SECTOR_MASTER_AVAILABLE * SECTOR_BYTES;
    field_set(master, OWN_ADDRESS, address_of_sector(SECTOR_MASTER_AVAILABLE));
    field_set(master, AVAILABLE_ADDRESS(0), address_of_sector(first * CLUSTER_SECTORS));
    field_set(master, AVAILABLE_SIZE(0), (clusters->count - first) * CLUSTER_SECTORS);
    pack->was_new = true;
    return journal_commit(clusters);
}

static long change_label_cluster(struct pack *pack, size_t offset, const uint8_t *bytes,
                                 size_t size)
{
    uint8_t *image;
    long result;

    if (pack->is_damaged)
        return -ERROR_PACK_DAMAGED;
    if ((result = journal_begin(&pack->clusters)) < 0 ||
        (result = journal_image(&pack->clusters, CLUSTER_LABEL, false, &image)) < 0 ||
        !memcmp(image + offset, bytes, size))
        return result;
    memcpy(image + offset, bytes, size);
    return journal_commit(&pack->clusters);
}

static long set_integrity(struct pack *pack, const char *state)
{
    return change_label_cluster(pack, LABEL_INTEGRITY, &ebcdic_from_latin1[(uint8_t)*state], 1);
}

long pack_save_cold_start(struct pack *pack, const uint8_t bytes[SECTOR_BYTES])
{
    return change_label_cluster(pack, SECTOR_COLD_START * SECTOR_BYTES, bytes, SECTOR_BYTES);
}

long pack_read_header(struct pack *pack, const struct indexed *indexed, struct header *header)
{
    uint32_t cluster = cluster_of(indexed->entry.sector);
    const uint8_t *bytes;
    long result = cluster_cached(&pack->clusters, cluster, &bytes);

    return result < 0 ? result : header_decode(header, cluster, bytes, &pack->available);
}

/* A file whose header is damaged has lost its areas, but stays listed until it is removed. */
static long claim_chain(struct pack *pack, const struct chain *chain)
{
    struct header header;
    long result = 0;

    list_each (struct directory_sector, sector, &chain->sectors, link) {
        if (cluster_of(sector->address) != CLUSTER_DIRECTORY)
            available_mark(&pack->available, cluster_of(sector->address), 1, true);
        for (const struct indexed *slot = sector->slots; slot < sector->slots + DIRECTORY_ENTRIES;
             slot++) {
            if (slot->family) {
                result = claim_chain(pack, slot->family);
            } else if (slot->entry.sector) {
                available_mark(&pack->available, cluster_of(slot->entry.sector), 1, true);
                result = pack_read_header(pack, slot, &header);
                for (unsigned area = 0; result >= 0 && area < AREAS_MAX && header.areas[area];
                     area++)
                    available_mark(&pack->available, header.areas[area], area_size(area), true);
            }
            if (result < 0 && result != -ERROR_DAMAGED)
                return result;
        }
    }
    return 0;
}

/* Whatever no header claims is free: so the space of files that were never closed comes back. */
static long rebuild_available(struct pack *pack)
{
    struct available *available = &pack->available;
    long result = 0;

    available_mark(available, available->first, available->count - available->first, false);
    for (int i = 0; result >= 0 && i < DIRECTORY_CHAINS; i++)
        result = claim_chain(pack, &pack->directory.hashed[i]);
    pack->was_recovered = true;
    return result;
}

long pack_ready(struct pack *pack)
{
    long result = directory_load(&pack->directory);

    if (result == -ERROR_DAMAGED) {
        pack->is_damaged = true;
        return 0;
    }
    if (result < 0)
        directory_unload(&pack->directory);
    return result;
}

long pack_mount(struct pack *pack, struct disk *disk, struct cache *cache)
{
    struct clusters *clusters = &pack->clusters;
    uint8_t label[SECTOR_BYTES];
    long result;

    clusters->disk = disk;
    clusters->cache = cache;
    clusters->count = (uint32_t)MIN(disk->size / CLUSTER_DISK_BYTES, PACK_CLUSTERS_MAX);
    pack->directory.clusters = clusters;
    pack->directory.available = &pack->available;
    if ((result = check_identity(clusters)) < 0 || (result = journal_replay(clusters)) < 0)
        return result;
    if (is_blank(clusters, CLUSTER_LABEL) && is_blank(clusters, CLUSTER_DIRECTORY) &&
        (result = format_pack(pack)) < 0)
        return result;
    if ((result = sector_read(clusters, SECTOR_LABEL, label)) < 0)
        return result;

    uint64_t count = labelled_sectors(label) / CLUSTER_SECTORS;
    if (count < PACK_CLUSTERS_MIN || count > clusters->count)
        return count < PACK_CLUSTERS_MIN ? -ERROR_DAMAGED : -ERROR_PACK_CUT_SHORT;
    clusters->count = (uint32_t)count;
    if (!available_start(&pack->available, clusters->count))
        return -ERROR_NO_STORAGE;
    if ((result = pack_ready(pack)) < 0 || pack->was_new)
        return result;

    bool was_at_rest = label[LABEL_INTEGRITY] == ebcdic_from_latin1[(uint8_t)*AT_REST];
    if ((!was_at_rest || available_load(&pack->available, clusters) < 0) &&
        (result = rebuild_available(pack)) < 0)
        return result;
    result = set_integrity(pack, IN_USE);
    pack->is_damaged |= result == -ERROR_DAMAGED;
    return pack->is_damaged ? 0 : result;
}

long pack_dismount(struct pack *pack)
{
    if (pack->is_damaged || pack->has_lost_space || !list_is_empty(&pack->open_files))
        return 0;
    long result = available_save(&pack->available, &pack->clusters);
    return result < 0 ? result : set_integrity(pack, AT_REST);
}

void pack_forget(struct pack *pack)
{
    directory_unload(&pack->directory);
    available_stop(&pack->available);
}

long pack_find(struct pack *pack, const struct pack_title *title, struct indexed **indexed,
               struct header *header)
{
    long result = pack_ready(pack);

    *indexed = NULL;
    while (result >= 0 && (*indexed = directory_find(&pack->directory, title, *indexed)))
        if ((result = pack_read_header(pack, *indexed, header)) >= 0 &&
            !strcmp(header->title.file, title->file))
            return 0;
    return result < 0 ? result : -ERROR_NO_SUCH_FILE;
}
