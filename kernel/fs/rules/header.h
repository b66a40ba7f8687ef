/* Titles, and file headers. A header has a cluster to itself: three sectors as on the B1000, then
 * our extension. It is written once, and a change to the file makes a new one. */
#pragma once

#include "kernel/fs/rules/available.h"
#include "lib/abi/file.h"
#include "lib/abi/pack.h"

#define DATA_FILE_TYPE 9

/* In upper-case Latin-1, padded with NULs. A file of one name has no family. */
struct pack_title {
    char family[FAMILY_NAME_MAX + 1];
    char file[FILE_NAME_MAX + 1];
};

struct header {
    struct pack_title title;
    uint64_t length;
    int64_t created, modified;
    struct file_attributes attributes;
    uint32_t areas[AREAS_MAX]; /* the first cluster of each, or 0 */
};

/* From UTF-8, in any letter case. */
long title_parse(struct pack_title *title, const char *text);
void name_to_utf8(char utf8[2 * FILE_NAME_MAX + 1], const char *name);

/* What stands for a name in the directory. One that is too long becomes its first four characters,
 * a slash, which no name has, and five characters of its hash; the header has it whole. */
void directory_name(uint8_t entry_name[NAME_BYTES], const char *name);

/* Areas grow by a seventh of what is before them, so that 105 can hold any file and little is
 * wasted. Area n starts at this cluster of the file. */
uint32_t area_start(unsigned area);
unsigned area_holding(uint32_t cluster);

static inline uint32_t area_size(unsigned area)
{
    return area_start(area + 1) - area_start(area);
}

static inline uint32_t clusters_for(uint64_t length)
{
    return (uint32_t)((length + CLUSTER_BYTES - 1) / CLUSTER_BYTES);
}

void header_encode(const struct header *header, uint32_t cluster, uint8_t bytes[CLUSTER_BYTES]);

/* Checks everything that a later step would rely on. */
long header_decode(struct header *header, uint32_t cluster, const uint8_t bytes[CLUSTER_BYTES],
                   const struct available *available);
