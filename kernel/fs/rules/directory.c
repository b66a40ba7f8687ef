#include "kernel/fs/rules/directory.h"

#include "kernel/mm/assign.h"
#include "lib/abi/error.h"

#include <string.h>

/* The index */

static struct list *bucket(struct directory *directory, const struct chain *chain,
                           const uint8_t *name)
{
    uint64_t hash = (uintptr_t)chain;

    for (int i = 0; i < NAME_BYTES; i++)
        hash = (hash ^ name[i]) * 0x9E3779B97F4A7C15U;
    return &directory->index[(hash >> 40) % INDEX_BUCKETS];
}

static struct indexed *find_in(struct directory *directory, const struct chain *chain,
                               const char *name, enum entry_key key, const struct indexed *after)
{
    uint8_t wanted[NAME_BYTES];

    directory_name(wanted, name);
    if (!chain)
        chain = &directory->hashed[directory_hash(wanted)];
    list_each (struct indexed, indexed, bucket(directory, chain, wanted), link) {
        if (!after && indexed->in->chain == chain && indexed->entry.key == key &&
            !memcmp(indexed->entry.name, wanted, NAME_BYTES))
            return indexed;
        if (indexed == after)
            after = NULL;
    }
    return NULL;
}

struct chain *directory_family(struct directory *directory, const char *family)
{
    const struct indexed *indexed = find_in(directory, NULL, family, KEY_SUBDIRECTORY, NULL);
    return indexed ? indexed->family : NULL;
}

struct indexed *directory_find(struct directory *directory, const struct pack_title *title,
                               const struct indexed *after)
{
    const struct chain *family =
        title->family[0] ? directory_family(directory, title->family) : NULL;

    if (title->family[0] && !family)
        return NULL;
    return find_in(directory, family, title->file, KEY_HEADER, after);
}

static void fill_slot(struct directory *directory, struct indexed *slot,
                      const struct directory_entry *entry)
{
    slot->entry = *entry;
    list_append(bucket(directory, slot->in->chain, entry->name), &slot->link);
    directory->file_count += entry->key == KEY_HEADER;
    if (++slot->in->used == DIRECTORY_ENTRIES)
        list_remove(&slot->in->room_link);
}

static void empty_slot(struct directory *directory, struct indexed *slot)
{
    directory->file_count -= slot->entry.key == KEY_HEADER;
    if (slot->in->used-- == DIRECTORY_ENTRIES)
        list_append(&slot->in->chain->with_room, &slot->in->room_link);
    list_remove(&slot->link);
    *slot = (struct indexed){.in = slot->in};
}

static struct directory_sector *append_sector(struct directory *directory, struct chain *chain,
                                              uint32_t address)
{
    struct directory_sector *sector = assign(sizeof *sector);

    if (!sector)
        return NULL;
    sector->chain = chain;
    sector->address = address;
    sector->serial = ++directory->last_serial;
    for (int slot = 0; slot < DIRECTORY_ENTRIES; slot++)
        sector->slots[slot].in = sector;
    list_append(&chain->sectors, &sector->link);
    list_append(&chain->with_room, &sector->room_link);
    return sector;
}

static void drop_sector(struct directory *directory, struct directory_sector *sector)
{
    list_remove(&sector->link);
    list_remove(&sector->room_link);
    assign_free(sector);
    directory->sectors_dropped++;
}

/* Loading */

struct loading {
    struct directory *directory;
    struct chain *chain;
    long *first_error;
};

static long read_cached(void *clusters, uint32_t sector, uint8_t bytes[SECTOR_BYTES])
{
    const uint8_t *cluster;
    long result = cluster_cached(clusters, cluster_of(sector), &cluster);

    if (result == -ERROR_DAMAGED) /* the damage may be in another of its sectors */
        return sector_read(clusters, sector, bytes);
    memcpy(bytes, cluster + sector % CLUSTER_SECTORS * SECTOR_BYTES, SECTOR_BYTES);
    return result;
}

static long load_sector(void *argument, uint32_t address, const uint8_t *bytes);

static void load_chain(struct loading loading, uint32_t first, uint32_t named_in)
{
    struct directory_reader reader = {read_cached, loading.directory->clusters};
    long result = directory_walk(&reader, first, named_in, load_sector, &loading);

    if (result < 0 && !*loading.first_error)
        *loading.first_error = result;
}

static bool starts_a_cluster_for_files(const struct directory *directory, uint32_t sector)
{
    return sector % CLUSTER_SECTORS == 0 &&
           available_holds(directory->available, cluster_of(sector), 1);
}

static long load_sector(void *argument, uint32_t address, const uint8_t *bytes)
{
    const struct loading *loading = argument;
    struct directory *directory = loading->directory;
    bool is_family = loading->chain->named_by;

    if ((is_family || !list_is_empty(&loading->chain->sectors)) &&
        !starts_a_cluster_for_files(directory, address))
        return -ERROR_DAMAGED;
    struct directory_sector *sector = append_sector(directory, loading->chain, address);
    if (!sector)
        return -ERROR_NO_STORAGE;

    for (unsigned i = 0; i < DIRECTORY_ENTRIES; i++) {
        struct indexed *slot = &sector->slots[i];
        struct directory_entry entry = directory_entry_get(bytes, i);
        if (!entry.sector)
            continue;
        if (!starts_a_cluster_for_files(directory, entry.sector) ||
            (entry.key != KEY_HEADER && (is_family || entry.key != KEY_SUBDIRECTORY)))
            return -ERROR_DAMAGED;
        if (entry.key == KEY_SUBDIRECTORY && !(slot->family = assign(sizeof *slot->family)))
            return -ERROR_NO_STORAGE;
        fill_slot(directory, slot, &entry);
        if (slot->family) {
            slot->family->named_by = slot;
            load_chain((struct loading){directory, slot->family, loading->first_error},
                       entry.sector, address);
        }
    }
    return 0;
}

long directory_load(struct directory *directory)
{
    long error = 0;

    for (unsigned i = 0; !directory->is_loaded && i < DIRECTORY_CHAINS; i++)
        load_chain((struct loading){directory, &directory->hashed[i], &error}, SECTOR_DIRECTORY + i,
                   0);
    directory->is_loaded = true;
    return error;
}

static void unload_chain(struct directory *directory, struct chain *chain)
{
    list_each (struct directory_sector, sector, &chain->sectors, link) {
        for (struct indexed *slot = sector->slots; slot < sector->slots + DIRECTORY_ENTRIES;
             slot++) {
            if (slot->family)
                unload_chain(directory, slot->family);
            assign_free(slot->family);
            list_remove(&slot->link);
        }
        drop_sector(directory, sector);
    }
}

void directory_unload(struct directory *directory)
{
    for (unsigned i = 0; i < DIRECTORY_CHAINS; i++)
        unload_chain(directory, &directory->hashed[i]);
    directory->file_count = 0;
    directory->is_loaded = false;
}

/* Listing */

static const struct indexed *next_in_chain(const struct directory *directory,
                                           const struct chain *chain,
                                           struct directory_cursor *cursor)
{
    const struct directory_sector *sector = cursor->sector;

    if (!sector || cursor->sectors_dropped != directory->sectors_dropped) {
        sector = list_first(&chain->sectors, struct directory_sector, link);
        while (sector && sector->serial < cursor->serial)
            sector = list_next(&chain->sectors, sector, link);
    }
    cursor->sectors_dropped = directory->sectors_dropped;
    for (; (cursor->sector = sector); sector = list_next(&chain->sectors, sector, link)) {
        if (cursor->serial != sector->serial)
            cursor->slot = 0;
        cursor->serial = sector->serial;
        while (cursor->slot < DIRECTORY_ENTRIES)
            if (sector->slots[cursor->slot++].entry.sector)
                return &sector->slots[cursor->slot - 1];
    }
    return NULL;
}

const struct indexed *directory_next(struct directory *directory, struct chain *family,
                                     struct directory_cursor *cursor)
{
    if (family)
        return next_in_chain(directory, family, cursor);
    while (cursor->hashed_chain < DIRECTORY_CHAINS) {
        const struct indexed *indexed =
            next_in_chain(directory, &directory->hashed[cursor->hashed_chain], cursor);
        if (indexed)
            return indexed;
        *cursor = (struct directory_cursor){.hashed_chain = cursor->hashed_chain + 1};
    }
    return NULL;
}

/* Changing */

static uint32_t address_or_none(const struct directory_sector *sector)
{
    return sector ? sector->address : 0;
}

/* Puts a sector, with its links as they now are, into the transaction. */
static long stage(struct directory *directory, const struct directory_sector *sector)
{
    if (!sector)
        return 0;
    const struct chain *chain = sector->chain;
    const struct directory_sector *previous = list_previous(&chain->sectors, sector, link);
    uint32_t cluster = cluster_of(sector->address);
    uint8_t *bytes;
    long result = journal_image(directory->clusters, cluster, cluster != CLUSTER_DIRECTORY, &bytes);

    if (result < 0)
        return result;
    if (!previous && chain->named_by)
        previous = chain->named_by->in;
    bytes += sector->address % CLUSTER_SECTORS * SECTOR_BYTES;
    field_set(bytes, FORWARD_LINK,
              address_of_sector(address_or_none(list_next(&chain->sectors, sector, link))));
    field_set(bytes, BACK_LINK, address_of_sector(address_or_none(previous)));
    field_set(bytes, OWN_ADDRESS, address_of_sector(sector->address));
    for (unsigned slot = 0; slot < DIRECTORY_ENTRIES; slot++)
        directory_entry_set(bytes, slot, &sector->slots[slot].entry);
    return 0;
}

static long extend(struct directory *directory, struct chain *chain)
{
    uint32_t cluster = available_take(directory->available, 1);

    if (!cluster)
        return -ERROR_PACK_FULL;
    directory->taken[directory->taken_count++] = cluster;
    const struct directory_sector *sector =
        append_sector(directory, chain, cluster * CLUSTER_SECTORS);
    return sector ? stage(directory, list_previous(&chain->sectors, sector, link))
                  : -ERROR_NO_STORAGE;
}

static long find_room(struct directory *directory, struct chain *chain, struct indexed **slot)
{
    long result = list_is_empty(&chain->with_room) ? extend(directory, chain) : 0;

    if (result < 0)
        return result;
    *slot = list_first(&chain->with_room, struct directory_sector, room_link)->slots;
    while ((*slot)->entry.sector)
        ++*slot;
    return 0;
}

static long add_family(struct directory *directory, const char *name, struct chain **family)
{
    struct directory_entry entry = {.key = KEY_SUBDIRECTORY};
    struct indexed *slot;
    long result;

    directory_name(entry.name, name);
    if ((result = find_room(directory, &directory->hashed[directory_hash(entry.name)], &slot)) < 0)
        return result;
    if (!(*family = slot->family = assign(sizeof **family)))
        return -ERROR_NO_STORAGE;
    (*family)->named_by = slot;
    if ((result = extend(directory, *family)) < 0)
        return result;
    entry.sector = list_first(&(*family)->sectors, struct directory_sector, link)->address;
    fill_slot(directory, slot, &entry);
    return stage(directory, slot->in);
}

long directory_add(struct directory *directory, const struct pack_title *title, uint32_t header)
{
    struct directory_entry entry = {.key = KEY_HEADER, .sector = header * CLUSTER_SECTORS};
    struct indexed *slot;
    long result = 0;

    directory_name(entry.name, title->file);
    struct chain *chain = &directory->hashed[directory_hash(entry.name)];
    if (title->family[0] && !(chain = directory_family(directory, title->family)))
        result = add_family(directory, title->family, &chain);
    if (result < 0 || (result = find_room(directory, chain, &slot)) < 0)
        return result;
    fill_slot(directory, slot, &entry);
    return stage(directory, slot->in);
}

long directory_repoint(struct directory *directory, struct indexed *indexed, uint32_t header)
{
    indexed->entry.sector = header * CLUSTER_SECTORS;
    return stage(directory, indexed->in);
}

/* An empty sector leaves its chain, and a family goes with its last sector. */
long directory_remove(struct directory *directory, struct indexed *indexed)
{
    struct directory_sector *sector = indexed->in;
    struct chain *chain = sector->chain;
    struct directory_sector *previous = list_previous(&chain->sectors, sector, link);
    struct directory_sector *next = list_next(&chain->sectors, sector, link);
    struct indexed *named_by = chain->named_by;

    empty_slot(directory, indexed);
    if (sector->used || cluster_of(sector->address) == CLUSTER_DIRECTORY)
        return stage(directory, sector);
    directory->given[directory->given_count++] = cluster_of(sector->address);
    drop_sector(directory, sector);
    if (!previous && !next) {
        assign_free(chain);
        return directory_remove(directory, named_by);
    }
    long result = previous ? stage(directory, previous)
                           : directory_repoint(directory, named_by, cluster_of(next->address));
    return result < 0 ? result : stage(directory, next);
}

long directory_commit(struct directory *directory, long result)
{
    if (result >= 0)
        result = journal_commit(directory->clusters);
    if (result < 0)
        directory_unload(directory);

    const uint32_t *freed = result < 0 ? directory->taken : directory->given;
    for (unsigned i = 0; i < (result < 0 ? directory->taken_count : directory->given_count); i++)
        available_mark(directory->available, freed[i], 1, false);
    directory->taken_count = directory->given_count = 0;
    return result;
}

long directory_format(struct clusters *clusters)
{
    uint8_t *image;
    long result = journal_image(clusters, CLUSTER_DIRECTORY, true, &image);

    for (unsigned i = 0; result >= 0 && i < DIRECTORY_CHAINS; i++)
        field_set(image + i * SECTOR_BYTES, OWN_ADDRESS, address_of_sector(SECTOR_DIRECTORY + i));
    return result;
}
