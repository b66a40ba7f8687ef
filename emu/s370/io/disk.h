/* The 2311, 2314, 3330 and 3350 disks: what their commands share.
 *
 * The head is oriented: it has just passed the index point, or one field of a record. A command
 * starts from there, and is often valid only after a certain other in the same channel program. */
#pragma once

#include "emu/s370/io/volume.h"

#define S370_MULTITRACK 0x80

enum s370_disk_field {
    S370_AT_INDEX,
    S370_PAST_COUNT,
    S370_PAST_KEY,
    S370_PAST_DATA,
};

/* What the commands so far have established, and so which writes may follow. */
enum s370_disk_finding {
    S370_FOUND_HOME = 1,
    S370_FOUND_ID = 2,
    S370_FOUND_KEY = 4,
    S370_FORMATTED = 8,
};

enum s370_file_mask {
    S370_MASK_WRITES = 0xC0,
    S370_MASK_ALL_BUT_HOME = 0x00,
    S370_MASK_NO_WRITES = 0x40,
    S370_MASK_UPDATES_ONLY = 0x80,
    S370_MASK_ALL_WRITES = 0xC0,
    S370_MASK_RESERVED = 0x20,
    S370_MASK_SEEKS = 0x18,
    S370_MASK_ALL_SEEKS = 0x00,
    S370_MASK_CYLINDER_SEEKS = 0x08,
    S370_MASK_HEAD_SEEKS = 0x10,
    S370_MASK_NO_SEEKS = 0x18,
};

/* An error: sense bytes 0, 1 and 7, from the left. */
enum s370_disk_error {
    S370_DISK_INVALID_COMMAND = 0x800001,
    S370_DISK_INVALID_SEQUENCE = 0x800002,
    S370_DISK_SHORT_COUNT = 0x800003,
    S370_DISK_INVALID_ARGUMENT = 0x800004,
    S370_DISK_EQUIPMENT_CHECK = 0x100010,
    S370_DISK_WRITE_INHIBITED = 0x100210,
    S370_DISK_TRACK_FULL = 0x004000,
    S370_DISK_END_OF_CYLINDER = 0x002000,
    S370_DISK_NO_RECORD_FOUND = 0x000800,
    S370_DISK_FILE_PROTECTED = 0x000400,
    S370_DISK_OPERATION_INCOMPLETE = 0x000100, /* added while following a track overflow */
};

struct s370_disk {
    struct s370_device device;
    struct s370_volume volume;
    enum s370_disk_field field;
    uint32_t record; /* the offset in the track of the count last passed */

    /* These last for one channel program. */
    uint8_t file_mask;
    bool mask_set;
    bool index_passed; /* once, in looking for a record */
    uint8_t findings;

    /* These last for one command. */
    uint8_t command;
    uint32_t error;
};

/* Notes the error, and returns false. */
bool s370_disk_fail(struct s370_disk *disk, enum s370_disk_error error);

/* Goes to the index point of a track. */
bool s370_disk_select(struct s370_disk *disk, uint32_t cylinder, uint32_t head);

/* Obeys a search, a read or a write. Returns status bits to add to channel end and device end. */
uint8_t s370_disk_transfer(struct s370_disk *disk, struct s370_transfer *transfer);
