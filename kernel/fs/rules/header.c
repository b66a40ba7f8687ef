#include "kernel/fs/rules/header.h"

#include "kernel/list.h"
#include "lib/abi/error.h"
#include "lib/rules/calendar.h"
#include "lib/text/ebcdic.h"

#include <string.h>

#define AREA_GROWTH 7
#define LONG_NAME_KEPT 4
#define RECORD_BYTES_MAX 131071
#define TWENTY_BITS 0xFFFFF
#define TWENTY_FOUR_BITS 0xFFFFFF

/* It follows the header's three sectors. Numbers are little-endian, and text is Latin-1. */
struct __attribute__((packed)) extension {
    uint64_t length;
    int64_t created, modified;
    char family[FAMILY_NAME_MAX + 1], file[FILE_NAME_MAX + 1];
    char language[8], owner[12];
    struct __attribute__((packed)) {
        char user[12];
        uint32_t access;
    } permits[8];
    uint32_t record_bytes, records_a_block;
};

_Static_assert(sizeof(struct extension) == 256, "the format is fixed");
_Static_assert(sizeof(((struct extension *)0)->permits) == sizeof(struct permit[FILE_PERMITS]),
               "permits are stored as they are");

static long parse_name(char *name, size_t most, const char *text, const char *end)
{
    size_t length = 0;

    for (; text < end; text++) {
        unsigned c = (uint8_t)*text;
        if ((c == 0xC2 || c == 0xC3) && (text[1] & 0xC0) == 0x80)
            c = (c & 3) << 6 | (*++text & 0x3F);
        else if (c >= 0x80)
            return -ERROR_NAME_CHARACTER;
        if (c < ' ' || (c >= 0x7F && c <= 0xA0) || c == '/' || c == '=')
            return c == '/' ? -ERROR_TITLE : -ERROR_NAME_CHARACTER;
        if (length == most)
            return -ERROR_PACK_NAME_TOO_LONG;
        bool is_lower = (c >= 'a' && c <= 'z') || (c >= 0xE0 && c <= 0xFE && c != 0xF7);
        name[length++] = (char)(is_lower ? c - 0x20 : c);
    }
    return length && name[length - 1] != ' ' ? 0 : -ERROR_TITLE;
}

long title_parse(struct pack_title *title, const char *text)
{
    const char *slash = strchr(text, '/');
    long result = 0;

    *title = (struct pack_title){0};
    if (slash) {
        result = parse_name(title->family, FAMILY_NAME_MAX, text, slash);
        text = slash + 1;
    }
    return result < 0 ? result : parse_name(title->file, FILE_NAME_MAX, text, text + strlen(text));
}

void name_to_utf8(char utf8[2 * FILE_NAME_MAX + 1], const char *name)
{
    uint8_t ebcdic[FILE_NAME_MAX];
    size_t length = strnlen(name, FILE_NAME_MAX);

    for (size_t i = 0; i < length; i++)
        ebcdic[i] = ebcdic_from_latin1[(uint8_t)name[i]];
    ebcdic_to_utf8(ebcdic, length, utf8);
}

void directory_name(uint8_t entry_name[NAME_BYTES], const char *name)
{
    static const char digits[] = "0123456789ABCDEFGHIJKLMNOPQRSTUV";
    size_t length = strlen(name);
    uint32_t hash = 2166136261U; /* FNV-1a */

    for (size_t i = 0; i < NAME_BYTES; i++)
        entry_name[i] = i < length ? ebcdic_from_latin1[(uint8_t)name[i]] : EBCDIC_BLANK;
    if (length <= NAME_BYTES)
        return;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (uint8_t)name[i]) * 16777619U;
    entry_name[LONG_NAME_KEPT] = ebcdic_from_latin1['/'];
    for (size_t i = LONG_NAME_KEPT + 1; i < NAME_BYTES; i++, hash >>= 5)
        entry_name[i] = ebcdic_from_latin1[(uint8_t)digits[hash & 31]];
}

uint32_t area_start(unsigned area)
{
    static uint32_t starts[AREAS_MAX + 1];

    for (unsigned i = starts[AREAS_MAX] ? AREAS_MAX : 0; i < AREAS_MAX; i++)
        starts[i + 1] = starts[i] + 1 + starts[i] / AREA_GROWTH;
    return starts[area];
}

unsigned area_holding(uint32_t cluster)
{
    unsigned area = 0;

    for (unsigned step = 64; step; step /= 2)
        if (area + step < AREAS_MAX && area_start(area + step) <= cluster)
            area += step;
    return area;
}

static unsigned areas_for(uint64_t length)
{
    return length ? area_holding(clusters_for(length) - 1) + 1 : 0;
}

static uint32_t date_of(int64_t seconds)
{
    int64_t days = seconds / SECONDS_A_DAY;
    unsigned year = calendar_year(days);

    return year % 100 << 9 | (uint32_t)(days - calendar_days(year, 1, 1) + 1);
}

void header_encode(const struct header *header, uint32_t cluster, uint8_t bytes[CLUSTER_BYTES])
{
    const struct file_attributes *attributes = &header->attributes;
    struct extension *extension = (struct extension *)(bytes + HEADER_SECTORS * SECTOR_BYTES);
    uint32_t record =
        attributes->record_bytes ? MIN(attributes->record_bytes, RECORD_BYTES_MAX) : SECTOR_BYTES;
    uint32_t records_a_block = MIN(MAX(attributes->records_per_block, 1), TWENTY_BITS);
    unsigned areas = areas_for(header->length);

    memset(bytes, 0, CLUSTER_BYTES);
    file_header_set(
        bytes,
        &(struct file_header){
            .own_address = address_of_sector(cluster * CLUSTER_SECTORS),
            .areas_offset = HEADER_FIXED_BITS,
            .type = attributes->type,
            .permanent = 1,
            .header_bits = HEADER_FIXED_BITS + 36 * AREAS_MAX,
            .level = 1,
            .record_bits = 8 * record,
            .records_a_block = records_a_block,
            .blocks_an_area = (uint32_t)(CLUSTER_BYTES / record / records_a_block),
            .sectors_an_area = CLUSTER_SECTORS,
            .areas_requested = AREAS_MAX,
            .areas_in_use = areas,
            .end_of_file = (uint32_t)MIN((header->length + record - 1) / record, TWENTY_FOUR_BITS),
            .update_date = date_of(header->modified),
            .creation_time = (uint32_t)(header->created % SECONDS_A_DAY * 10),
            .save_factor = 1,
            .creation_date = date_of(header->created),
            .access_date = date_of(header->modified),
        });
    for (unsigned area = 0; area < areas; area++)
        field_set(bytes, AREA_ADDRESS(area),
                  address_of_sector(header->areas[area] * CLUSTER_SECTORS));

    *extension = (struct extension){
        .length = header->length,
        .created = header->created,
        .modified = header->modified,
        .record_bytes = attributes->record_bytes,
        .records_a_block = attributes->records_per_block,
    };
    memcpy(extension->family, header->title.family, sizeof extension->family);
    memcpy(extension->file, header->title.file, sizeof extension->file);
    memcpy(extension->language, attributes->language, sizeof extension->language);
    memcpy(extension->owner, attributes->owner, sizeof extension->owner);
    memcpy(extension->permits, attributes->permits, sizeof extension->permits);
}

static bool is_a_date(int64_t seconds)
{
    return seconds >= 0 && seconds < 1LL << 34;
}

/* Each text is copied short of its last byte, which stays a NUL. */
long header_decode(struct header *header, uint32_t cluster, const uint8_t bytes[CLUSTER_BYTES],
                   const struct available *available)
{
    const struct extension *extension = (const void *)(bytes + HEADER_SECTORS * SECTOR_BYTES);
    struct file_attributes *attributes = &header->attributes;
    struct file_header fixed = file_header_get(bytes);

    *header = (struct header){
        .length = extension->length,
        .created = extension->created,
        .modified = extension->modified,
        .attributes = {.type = fixed.type,
                       .record_bytes = extension->record_bytes,
                       .records_per_block = extension->records_a_block},
    };
    memcpy(header->title.family, extension->family, FAMILY_NAME_MAX);
    memcpy(header->title.file, extension->file, FILE_NAME_MAX);
    memcpy(attributes->language, extension->language, sizeof attributes->language - 1);
    memcpy(attributes->owner, extension->owner, sizeof attributes->owner - 1);
    memcpy(attributes->permits, extension->permits, sizeof attributes->permits);
    for (int i = 0; i < FILE_PERMITS; i++)
        attributes->permits[i].user[JOB_USER_SIZE - 1] = '\0';

    if (sector_of_address(fixed.own_address) != cluster * CLUSTER_SECTORS ||
        header->length > (uint64_t)available->count * CLUSTER_BYTES ||
        fixed.areas_in_use != areas_for(header->length) || !is_a_date(header->created) ||
        !is_a_date(header->modified))
        return -ERROR_DAMAGED;
    for (unsigned area = 0; area < fixed.areas_in_use; area++) {
        header->areas[area] = cluster_of(sector_of_address(field_get(bytes, AREA_ADDRESS(area))));
        if (!available_holds(available, header->areas[area], area_size(area)))
            return -ERROR_DAMAGED;
    }
    return 0;
}
