/* The B1000's disk structures, as they lie in 180-byte sectors. Offsets count bits from the left,
 * and text is EBCDIC. docs/pack.md has the whole format. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SECTOR_BYTES 180
#define NAME_BYTES 10

/* A disk address is 36 bits: port, channel and unit in 12, then the sector in 24. */
#define PACK_UNIT 0xF40ULL

static inline uint64_t address_of_sector(uint32_t sector)
{
    return sector ? PACK_UNIT << 24 | sector : 0;
}

static inline uint32_t sector_of_address(uint64_t address)
{
    return address & 0xFFFFFF;
}

enum fixed_sector {
    SECTOR_LABEL = 0,
    SECTOR_MASTER_AVAILABLE = 2,
    SECTOR_COLD_START = 5,
    SECTOR_DIRECTORY = 0x20,
    SECTOR_AVAILABLE = 0x30,
};

struct field {
    uint16_t offset, width;
};

uint64_t field_get(const uint8_t *sector, struct field field);
void field_set(uint8_t *sector, struct field field, uint64_t value);

/* Directory and available-table sectors are chained alike. */
#define FORWARD_LINK ((struct field){0, 36})
#define BACK_LINK ((struct field){36, 36})
#define OWN_ADDRESS ((struct field){72, 36})

#define AVAILABLE_SLOTS 22
#define AVAILABLE_ADDRESS(slot) ((struct field){112 + 60 * (slot), 36})
#define AVAILABLE_SIZE(slot) ((struct field){148 + 60 * (slot), 24})

#define DIRECTORY_CHAINS 16
#define DIRECTORY_ENTRIES 11

enum entry_key {
    KEY_HEADER = 0,
    KEY_SUBDIRECTORY = 2
};

struct directory_entry {
    uint8_t name[NAME_BYTES];
    uint8_t key;
    uint32_t sector; /* 0 in a free entry */
};

struct directory_entry directory_entry_get(const uint8_t *sector, unsigned slot);
void directory_entry_set(uint8_t *sector, unsigned slot, const struct directory_entry *entry);

/* The exclusive OR of the name's twenty nibbles: the chain that it belongs to. */
unsigned directory_hash(const uint8_t name[NAME_BYTES]);

/* A directory as it is on disk. `read` returns 0 or an error. */
struct directory_reader {
    long (*read)(void *context, uint32_t sector, uint8_t bytes[SECTOR_BYTES]);
    void *context;
};

/* Reads a chain, checking its links, until `visit` returns other than 0; and returns that. */
long directory_walk(const struct directory_reader *reader, uint32_t first, uint32_t named_in,
                    long (*visit)(void *argument, uint32_t sector, const uint8_t *bytes),
                    void *argument);

/* Finds a file's header by the chains, and returns its sector. `family` is NULL for a file of one
 * name. */
long directory_look_up(const struct directory_reader *reader, const uint8_t *family,
                       const uint8_t *file);

#define AREAS_MAX 105
#define HEADER_SECTORS 3

/* A date is a 7-bit year and a 9-bit day of the year. */
struct file_header {
    uint64_t own_address;
    uint32_t areas_offset, type, permanent, header_bits, level;
    uint32_t record_bits, records_a_block, blocks_an_area, sectors_an_area;
    uint32_t areas_requested, areas_in_use, end_of_file;
    uint32_t update_date, creation_time, save_factor, creation_date, access_date;
};

#define HEADER_FIXED_BITS 540
#define AREA_ADDRESS(area) ((struct field){HEADER_FIXED_BITS + 36 * (area), 36})

struct file_header file_header_get(const uint8_t *sector);
void file_header_set(uint8_t *sector, const struct file_header *header);
