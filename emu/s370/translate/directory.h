/* What has been translated: where each region may be entered, and which bytes of storage it was
 * made from. A store into one of those bytes discards the region before the next instruction. */
#pragma once

#include "emu/s370/cpu/interpreter.h"
#include "emu/s370/translate/region.h"
#include "emu/x86/code_cache.h"

#define S370_REGIONS_MAX 4096
#define S370_ENTRIES_MAX 32768
#define S370_EXTENTS_MAX 16384
#define S370_ENTRY_CHAINS 16384

/* A bit for each byte of absolute storage, from the low bit up, with room to read 8 bytes. */
typedef uint8_t s370_byte_map[S370_STORAGE_MAX / 8 + 8];

#define BITS_AT_ONCE 56 /* of a map, wherever they begin */

/* The three tables refer to one another by index. Index 0 is not used, and ends a chain. */
struct s370_entry {
    const uint8_t *code;
    uint32_t key;
    uint32_t absolute;
    uint16_t region;
    uint16_t next;
};

/* The part of one block within which a region's instructions lie. It is empty where the region
 * only has variables. */
struct s370_extent {
    uint32_t start;
    uint32_t end;
    uint16_t region;
    uint16_t next;
};

struct s370_listing {
    uint16_t first_entry, end_entry;
    uint16_t first_extent, end_extent;
    bool live;
};

/* It starts as zeros. */
struct s370_directory {
    struct s370_cpu *cpu;
    uint64_t discards;
    uint16_t last_region, last_entry, last_extent;
    struct x86_code_cache cache;
    struct s370_heat heat;
    struct s370_listing regions[S370_REGIONS_MAX];
    struct s370_entry entries[S370_ENTRIES_MAX];
    struct s370_extent extents[S370_EXTENTS_MAX];
    uint16_t entry_chains[S370_ENTRY_CHAINS];

    /* For each block of absolute storage. */
    struct s370_block_history {
        uint16_t extents;
        s370_register_set unsteady; /* a pin of these has failed */
        bool is_marked;             /* in `translated` or `variables` */
        uint8_t losses;             /* of regions to stores, up to a limit */
    } blocks[S370_BLOCKS];

    s370_byte_map translated; /* may have ones that no region needs any longer */
    s370_byte_map variables;  /* stored into by translated code with no look at `translated` */
    s370_byte_map altered;    /* by the program, in the midst of translated code */
};

/* Code is translated for one program mask. */
static inline uint32_t entry_key(uint32_t address, uint8_t program_mask)
{
    return (uint32_t)program_mask << 24 | address;
}

/* Makes the directory the watcher of the processor's storage. */
void s370_open_directory(struct s370_directory *directory, struct s370_cpu *cpu);

/* The entry for the instruction that s370_fetch_next() has just given, or null. */
const struct s370_entry *s370_find_entry(struct s370_directory *directory,
                                         const struct s370_cpu *cpu);
bool s370_has_entry(struct s370_directory *directory, const struct s370_step *step,
                    uint8_t program_mask);

bool s370_is_changeable(const struct s370_directory *directory, const struct s370_step *step);
bool s370_may_pin(const struct s370_directory *directory, const struct s370_step *step, unsigned r);

/* Marks a planned region's bytes as translated, and discards whatever took them for variables. */
void s370_claim_bytes(struct s370_directory *directory, const struct s370_region *region);

/* Whether bytes within one block hold no translated code. If so they become a variable, and the
 * step may store into them unchecked. */
bool s370_claim_variable(struct s370_directory *directory, struct s370_step *step,
                         uint32_t absolute, uint32_t length);

/* Whether one more region can be listed. Its number will be `last_region + 1`. */
bool s370_directory_has_room(const struct s370_directory *directory);
void s370_list_region(struct s370_directory *directory, const struct s370_region *region);

/* Register r was not as the region assumed. It is discarded, to be made again without that. */
void s370_unpin(struct s370_directory *directory, unsigned region, unsigned r);

/* Forgets every region, and empties the code cache. No translated code may be running. */
void s370_empty_directory(struct s370_directory *directory);
