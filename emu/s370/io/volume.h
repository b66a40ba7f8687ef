/* A count-key-data volume in Hercules' uncompressed format, seen one track at a time.
 *
 * After a 512-byte header, each track has a slot of the same size. A slot holds a home address
 * (flag, cylinder, head), then records, each a count (cylinder, head, record, key length, data
 * length) with its key and data, and then eight bytes of ones. */
#pragma once

#include "emu/s370/io/device.h"

#define S370_HOME_ADDRESS_BYTES 5
#define S370_COUNT_BYTES 8

struct s370_volume {
    struct s370_image *image;
    uint32_t cylinders, heads, slot_bytes;
    uint32_t cylinder, head; /* of the track in hand */
    uint8_t *track;
    bool sound;    /* the track was read, and its records lead to an end marker within the slot */
    bool reported; /* the user has been told of a damaged track */
};

/* Checks the header and first track of an open image. A refusal is a remark on the statement. */
bool s370_volume_mount(struct s370_volume *volume, struct s370_image *image, uint16_t model,
                       const struct s370_statement *statement);
void s370_volume_free(struct s370_volume *volume);

/* Takes a track in hand, and returns whether it is sound. */
bool s370_volume_select(struct s370_volume *volume, uint32_t cylinder, uint32_t head);

/* Writes out part of the track in hand. */
bool s370_volume_update(struct s370_volume *volume, uint32_t offset, uint32_t length);

bool s370_count_ends_track(const uint8_t *count);

static inline uint32_t s370_count_record(const uint8_t *count)
{
    return count[4];
}

static inline uint32_t s370_count_key_length(const uint8_t *count)
{
    return count[5];
}

static inline uint32_t s370_count_data_length(const uint8_t *count)
{
    return (uint32_t)count[6] << 8 | count[7];
}

/* Of the count, the key and the data together. */
static inline uint32_t s370_record_bytes(const uint8_t *count)
{
    return S370_COUNT_BYTES + s370_count_key_length(count) + s370_count_data_length(count);
}
