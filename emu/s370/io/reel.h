/* A reel of tape in an AWS or a SIMH file: a row of blocks and tape marks, numbered from 0.
 *
 * AWS: each chunk of a block follows a 6-byte header, of its length, the length of the chunk before
 * it, and flags. SIMH: a block, padded to an even length, stands between two copies of its 4-byte
 * length, and a lone zero length is a mark. All lengths have their low byte first.
 *
 * The whole file is checked and indexed when it is mounted, so motion needs no further checks. */
#pragma once

#include "emu/s370/io/device.h"

#define S370_REEL_BYTES_MAX (1UL << 30)
#define S370_REEL_BLOCKS_MAX (1UL << 22)

enum s370_reel_format {
    S370_AWS,
    S370_SIMH
};

struct s370_reel_block {
    uint32_t end;    /* the offset in the file that follows it */
    uint16_t length; /* 0 for a tape mark */
    bool bad;        /* SIMH: it was read from a real tape with an error */
};

struct s370_reel {
    struct s370_image *image;
    enum s370_reel_format format;
    struct s370_reel_block *blocks;
    size_t count, room;
    uint8_t *buffer; /* a block's data, with room on each side for its framing */
};

/* Finds the format of an open image, and indexes it. A refusal is a remark on the statement. */
bool s370_reel_mount(struct s370_reel *reel, struct s370_image *image,
                     const struct s370_statement *statement);
void s370_reel_free(struct s370_reel *reel);

/* Where a block's data is put by a read and taken from by a write: S370_RECORD_MAX bytes. */
uint8_t *s370_reel_data(const struct s370_reel *reel);

/* The offset in the file of the block, or for `count` of the end. */
uint32_t s370_reel_offset(const struct s370_reel *reel, size_t block);

bool s370_reel_read(struct s370_reel *reel, size_t block);

/* Writes a block, or for a length of 0 a tape mark. Whatever stood there and beyond is gone. */
bool s370_reel_write(struct s370_reel *reel, size_t block, size_t length);
