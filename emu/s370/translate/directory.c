/* Programs of the time alter their own code in two ways, and each has its remedy here.
 *
 * A short store sets a switch or a length, again and again. Its bytes are remembered as altered,
 * and an instruction that holds one is from then on fetched each time it runs. A long store loads
 * another program. The more often that happens to a block, the longer its code waits to be
 * translated. */
#include "emu/s370/translate/directory.h"

#include "emu/s370/cpu/psw.h"
#include "emu/s370/cpu/storage.h"

#define LONGEST_ALTERATION 6
#define LOSSES_MAX 4 /* each doubles the wait */

static bool any_marked(const uint8_t *map, uint32_t absolute, uint32_t length)
{
    for (uint32_t part; length > 0; absolute += part, length -= part) {
        uint64_t bits;
        part = length < BITS_AT_ONCE ? length : BITS_AT_ONCE;
        memcpy(&bits, map + absolute / 8, sizeof bits);
        if (bits >> absolute % 8 << (64 - part))
            return true;
    }
    return false;
}

static void mark(uint8_t *map, uint32_t absolute, uint32_t length, bool marked)
{
    for (uint32_t part; length > 0; absolute += part, length -= part) {
        uint64_t bits;
        part = length < BITS_AT_ONCE ? length : BITS_AT_ONCE;
        uint64_t mask = ((1ULL << part) - 1) << absolute % 8;
        memcpy(&bits, map + absolute / 8, sizeof bits);
        bits = marked ? bits | mask : bits & ~mask;
        memcpy(map + absolute / 8, &bits, sizeof bits);
    }
}

/* An instruction may lie across two blocks, but a halfword cannot. */
static uint32_t halfword_of(const struct s370_step *step, uint32_t offset)
{
    return offset < left_in_block(step->address) ? step->absolute[0] + offset
                                                 : step->absolute[1] + 1 - (step->length - offset);
}

static uint16_t *chain_for(struct s370_directory *directory, uint32_t key)
{
    return &directory->entry_chains[key / 2 % S370_ENTRY_CHAINS];
}

/* Entries of discarded regions leave their chain as they are met. */
static const struct s370_entry *look_up(struct s370_directory *directory, uint32_t key,
                                        uint32_t absolute)
{
    for (uint16_t *link = chain_for(directory, key); *link;) {
        struct s370_entry *entry = &directory->entries[*link];
        if (!directory->regions[entry->region].live)
            *link = entry->next;
        else if (entry->key == key && entry->absolute == absolute)
            return entry;
        else
            link = &entry->next;
    }
    return NULL;
}

const struct s370_entry *s370_find_entry(struct s370_directory *directory,
                                         const struct s370_cpu *cpu)
{
    uint32_t address = cpu->psw.address;
    return look_up(directory, entry_key(address, cpu->psw.program_mask),
                   cpu->cache.code - cpu->storage->bytes + block_offset(address));
}

bool s370_has_entry(struct s370_directory *directory, const struct s370_step *step,
                    uint8_t program_mask)
{
    return look_up(directory, entry_key(step->address, program_mask), step->absolute[0]);
}

/* It may even have been altered since it was recorded. */
bool s370_is_changeable(const struct s370_directory *directory, const struct s370_step *step)
{
    for (uint32_t offset = 0; offset < step->length; offset += 2) {
        uint32_t absolute = halfword_of(step, offset);
        if (any_marked(directory->altered, absolute, 2) ||
            get16(directory->cpu->storage->bytes + absolute) != step->text << 8 * offset >> 48)
            return true;
    }
    return false;
}

bool s370_may_pin(const struct s370_directory *directory, const struct s370_step *step, unsigned r)
{
    return !(directory->blocks[step->absolute[0] >> S370_KEY_SHIFT].unsteady >> r & 1);
}

bool s370_directory_has_room(const struct s370_directory *directory)
{
    return directory->last_region + 1 < S370_REGIONS_MAX &&
           directory->last_entry + S370_STEPS_MAX < S370_ENTRIES_MAX &&
           directory->last_extent + 3 * S370_STEPS_MAX < S370_EXTENTS_MAX;
}

/* The newest region's, in the block of an address. */
static struct s370_extent *extent_for(struct s370_directory *directory, uint32_t absolute)
{
    uint16_t *chain = &directory->blocks[absolute >> S370_KEY_SHIFT].extents;
    if (directory->extents[*chain].region != directory->last_region) {
        directory->extents[++directory->last_extent] =
            (struct s370_extent){.start = absolute | (S370_KEY_BLOCK - 1),
                                 .region = directory->last_region,
                                 .next = *chain};
        *chain = directory->last_extent;
    }
    return &directory->extents[*chain];
}

static void list_halfword(struct s370_directory *directory, uint32_t absolute)
{
    struct s370_extent *extent = extent_for(directory, absolute);
    extent->start = absolute < extent->start ? absolute : extent->start;
    extent->end = absolute + 2 > extent->end ? absolute + 2 : extent->end;
}

static void list_entry(struct s370_directory *directory, const struct s370_step *step, uint32_t key)
{
    uint16_t *chain = chain_for(directory, key);
    directory->entries[++directory->last_entry] = (struct s370_entry){
        step->entry.place, key, step->absolute[0], directory->last_region, *chain};
    *chain = directory->last_entry;
    x86_cache_link(&directory->cache, key, step->entry.place);
    *heat_counter(&directory->heat, step->address) = directory->heat.threshold;
}

void s370_list_region(struct s370_directory *directory, const struct s370_region *region)
{
    struct s370_listing *listing = &directory->regions[++directory->last_region];
    listing->live = true;
    listing->first_entry = directory->last_entry + 1;
    listing->first_extent = directory->last_extent + 1;
    for (const struct s370_step *step = region->steps; step < region->steps + region->count;
         step++) {
        for (uint32_t offset = 0; offset < step->length; offset += 2)
            list_halfword(directory, halfword_of(step, offset));
        if (step->variable)
            extent_for(directory, step->variable);
        if (step->entry.place)
            list_entry(directory, step, entry_key(step->address, region->program_mask));
    }
    listing->end_entry = directory->last_entry + 1;
    listing->end_extent = directory->last_extent + 1;
}

/* The region's code stays where it is, and may be running: it is left after this instruction. */
static void discard(struct s370_directory *directory, struct s370_listing *listing, unsigned losses)
{
    int threshold = directory->heat.threshold;
    for (unsigned i = listing->first_entry; i < listing->end_entry; i++) {
        uint32_t key = directory->entries[i].key;
        x86_cache_unlink(&directory->cache, key);
        *heat_counter(&directory->heat, wrap(key)) = threshold - (threshold << losses);
    }
    listing->live = false;
    directory->discards++;
    drop_code(directory->cpu);
}

void s370_unpin(struct s370_directory *directory, unsigned region, unsigned r)
{
    struct s370_listing *listing = &directory->regions[region];
    for (unsigned i = listing->first_extent; i < listing->end_extent; i++)
        directory->blocks[directory->extents[i].start >> S370_KEY_SHIFT].unsteady |= 1 << r;
    discard(directory, listing, 0);
}

static void claim_halfword(struct s370_directory *directory, uint32_t absolute)
{
    struct s370_block_history *block = &directory->blocks[absolute >> S370_KEY_SHIFT];
    if (any_marked(directory->variables, absolute, 2)) {
        for (; block->extents; block->extents = directory->extents[block->extents].next) {
            struct s370_listing *listing =
                &directory->regions[directory->extents[block->extents].region];
            if (listing->live)
                discard(directory, listing, 0);
        }
        mark(directory->variables, absolute - block_offset(absolute), S370_KEY_BLOCK, false);
    }
    mark(directory->translated, absolute, 2, true);
    block->is_marked = true;
    s370_watch_block(directory->cpu, absolute);
}

void s370_claim_bytes(struct s370_directory *directory, const struct s370_region *region)
{
    for (const struct s370_step *step = region->steps; step < region->steps + region->count;
         step++) {
        for (uint32_t offset = 0; offset < step->length && !step->changeable; offset += 2)
            claim_halfword(directory, halfword_of(step, offset));
    }
}

bool s370_claim_variable(struct s370_directory *directory, struct s370_step *step,
                         uint32_t absolute, uint32_t length)
{
    if (absolute == 0 || any_marked(directory->translated, absolute, length))
        return false;
    mark(directory->variables, absolute, length, true);
    directory->blocks[absolute >> S370_KEY_SHIFT].is_marked = true;
    step->variable = absolute;
    return true;
}

static bool discard_overlapping(struct s370_directory *directory, struct s370_block_history *block,
                                uint32_t start, uint32_t end)
{
    bool found = false;
    for (uint16_t *link = &block->extents; *link;) {
        struct s370_extent *extent = &directory->extents[*link];
        struct s370_listing *listing = &directory->regions[extent->region];
        if (listing->live && extent->start < end && start < extent->end) {
            discard(directory, listing, block->losses);
            found = true;
        }
        if (listing->live)
            link = &extent->next;
        else
            *link = extent->next;
    }
    return found;
}

static __attribute__((noinline)) void overwrite(struct s370_directory *directory, uint32_t absolute,
                                                uint32_t length)
{
    struct s370_block_history *block = &directory->blocks[absolute >> S370_KEY_SHIFT];
    bool lost = discard_overlapping(directory, block, absolute, absolute + length);
    mark(directory->translated, absolute, length, false);
    mark(directory->altered, absolute, length, lost && length <= LONGEST_ALTERATION);
    if (lost && length > LONGEST_ALTERATION) {
        block->losses += block->losses < LOSSES_MAX;
        block->unsteady = 0;
    }
}

static void notice_store(void *directory, uint32_t absolute, uint32_t length)
{
    if (any_marked(((struct s370_directory *)directory)->translated, absolute, length))
        overwrite(directory, absolute, length);
}

void s370_open_directory(struct s370_directory *directory, struct s370_cpu *cpu)
{
    directory->cpu = cpu;
    cpu->storage->watcher = directory;
    cpu->storage->tell_watcher = notice_store;
}

void s370_empty_directory(struct s370_directory *directory)
{
    for (uint32_t number = 0; number < S370_BLOCKS; number++) {
        struct s370_block_history *block = &directory->blocks[number];
        if (block->is_marked) {
            mark(directory->translated, number << S370_KEY_SHIFT, S370_KEY_BLOCK, false);
            mark(directory->variables, number << S370_KEY_SHIFT, S370_KEY_BLOCK, false);
        }
        directory->cpu->storage->watched[number] = false;
        block->is_marked = false;
        block->extents = 0;
    }
    memset(directory->entry_chains, 0, sizeof directory->entry_chains);
    memset(directory->heat.counters, 0, sizeof directory->heat.counters);
    directory->last_region = 0;
    directory->last_entry = 0;
    directory->last_extent = 0;
    x86_cache_empty(&directory->cache);
    s370_purge(directory->cpu); /* for its blocks to be entered again, as unwatched */
}
