/* The disks' searches, reads and writes.
 *
 * A record that overflows to the next track has the top bit of its count's first byte set. That
 * bit is the file's own, and the guest never sees it. */
#include "emu/s370/io/disk.h"

#include <string.h>

#define OVERFLOW_BIT 0x80
#define ID_BYTES 5
#define KEY_BYTES_MAX 255

/* Reads and searches are given without their multitrack bit. */
enum command {
    WRITE_SPECIAL_RECORD = 0x01,
    WRITE_DATA = 0x05,
    READ_DATA = 0x06,
    WRITE_KEY_AND_DATA = 0x0D,
    READ_KEY_AND_DATA = 0x0E,
    ERASE = 0x11,
    READ_COUNT = 0x12,
    WRITE_RECORD_ZERO = 0x15,
    READ_RECORD_ZERO = 0x16,
    WRITE_HOME_ADDRESS = 0x19,
    READ_HOME_ADDRESS = 0x1A,
    WRITE_RECORD = 0x1D,
    READ_RECORD = 0x1E,
    SEARCH_KEY_EQUAL = 0x29,
    SEARCH_ID_EQUAL = 0x31,
    SEARCH_HOME_ADDRESS = 0x39,
    SEARCH_KEY_HIGH = 0x49,
    SEARCH_ID_HIGH = 0x51,
    READ_RECORDS = 0x5E,
    SEARCH_KEY_EQUAL_OR_HIGH = 0x69,
    SEARCH_ID_EQUAL_OR_HIGH = 0x71,
};

enum search_bits {
    ON_EQUAL = 0x20,
    ON_HIGH = 0x40
};

static uint8_t *count_of(const struct s370_disk *disk)
{
    return disk->volume.track + disk->record;
}

static uint32_t next_record(const struct s370_disk *disk)
{
    if (disk->field == S370_AT_INDEX)
        return S370_HOME_ADDRESS_BYTES;
    return disk->record + s370_record_bytes(count_of(disk));
}

static uint32_t data_offset(const struct s370_disk *disk)
{
    return disk->record + S370_COUNT_BYTES + s370_count_key_length(count_of(disk));
}

static bool overflows(const struct s370_disk *disk)
{
    return count_of(disk)[0] & OVERFLOW_BIT && count_of(disk)[0] != 0xFF;
}

static bool next_track(struct s370_disk *disk)
{
    if ((disk->file_mask & S370_MASK_SEEKS) == S370_MASK_NO_SEEKS)
        return s370_disk_fail(disk, S370_DISK_FILE_PROTECTED);
    if (disk->volume.head + 1 == disk->volume.heads)
        return s370_disk_fail(disk, S370_DISK_END_OF_CYLINDER);
    return s370_disk_select(disk, disk->volume.cylinder, disk->volume.head + 1);
}

/* Passes the next count on this track, if there is one. */
static bool pass_count(struct s370_disk *disk, bool with_record_zero)
{
    while (!s370_count_ends_track(disk->volume.track + next_record(disk))) {
        disk->record = next_record(disk);
        disk->field = S370_PAST_COUNT;
        if (with_record_zero || s370_count_record(count_of(disk)))
            return true;
    }
    disk->field = S370_AT_INDEX;
    return false;
}

/* At the index point a multitrack command changes heads, and any other goes round once more. */
static bool find_count(struct s370_disk *disk, bool with_record_zero)
{
    while (!pass_count(disk, with_record_zero)) {
        if (disk->command & S370_MULTITRACK) {
            if (!next_track(disk))
                return false;
        } else if (disk->index_passed) {
            return s370_disk_fail(disk, S370_DISK_NO_RECORD_FOUND);
        } else {
            disk->index_passed = true;
        }
    }
    return true;
}

static bool find_home_address(struct s370_disk *disk)
{
    if (disk->command & S370_MULTITRACK)
        return next_track(disk);
    disk->field = S370_AT_INDEX;
    return true;
}

static bool find_next_segment(struct s370_disk *disk)
{
    if (next_track(disk))
        return find_count(disk, false);
    disk->error |= S370_DISK_OPERATION_INCOMPLETE;
    return false;
}

static void copy_count(const struct s370_disk *disk, uint8_t *count)
{
    memcpy(count, count_of(disk), S370_COUNT_BYTES);
    count[0] &= ~OVERFLOW_BIT;
}

/* A search that finds the whole of a field equal lets a write follow. */
static uint8_t compare(struct s370_disk *disk, struct s370_transfer *transfer, const uint8_t *field,
                       size_t length, enum s370_disk_finding finding)
{
    uint8_t argument[KEY_BYTES_MAX];
    size_t received = s370_receive(transfer, argument, length);
    int order = memcmp(field, argument, received);

    if (!length)
        return 0;
    if (!order && received == length && !(disk->command & ON_HIGH))
        disk->findings = finding;
    bool found = order ? order > 0 && disk->command & ON_HIGH : disk->command & ON_EQUAL;
    return found ? S370_STATUS_MODIFIER : 0;
}

static uint8_t search_id(struct s370_disk *disk, struct s370_transfer *transfer)
{
    uint8_t count[S370_COUNT_BYTES];

    if (!find_count(disk, true))
        return 0;
    copy_count(disk, count);
    return compare(disk, transfer, count, ID_BYTES, S370_FOUND_ID);
}

static uint8_t search_key(struct s370_disk *disk, struct s370_transfer *transfer)
{
    if (disk->field != S370_PAST_COUNT && !find_count(disk, false))
        return 0;
    disk->field = S370_PAST_KEY;
    return compare(disk, transfer, count_of(disk) + S370_COUNT_BYTES,
                   s370_count_key_length(count_of(disk)), S370_FOUND_KEY);
}

static void send_count(const struct s370_disk *disk, struct s370_transfer *transfer)
{
    uint8_t count[S370_COUNT_BYTES];

    copy_count(disk, count);
    s370_send(transfer, count, sizeof count);
}

/* Sends the rest of this track's part of the record, from an offset in the track. */
static void send_from(struct s370_disk *disk, struct s370_transfer *transfer, uint32_t offset)
{
    s370_send(transfer, disk->volume.track + offset, next_record(disk) - offset);
    disk->field = S370_PAST_DATA;
}

/* A record with no data ends a file. */
static uint8_t read_fields(struct s370_disk *disk, struct s370_transfer *transfer, bool with_key)
{
    send_from(disk, transfer, with_key ? disk->record + S370_COUNT_BYTES : data_offset(disk));
    while (overflows(disk) && find_next_segment(disk))
        send_from(disk, transfer, data_offset(disk));
    return disk->error || s370_count_data_length(count_of(disk)) ? 0 : S370_UNIT_EXCEPTION;
}

static uint8_t read_data(struct s370_disk *disk, struct s370_transfer *transfer, bool with_key)
{
    bool oriented = disk->field == S370_PAST_COUNT || (disk->field == S370_PAST_KEY && !with_key);

    return oriented || find_count(disk, false) ? read_fields(disk, transfer, with_key) : 0;
}

static uint8_t read_record(struct s370_disk *disk, struct s370_transfer *transfer, bool zero)
{
    if (!find_count(disk, zero))
        return 0;
    send_count(disk, transfer);
    return read_fields(disk, transfer, true);
}

static uint8_t read_records(struct s370_disk *disk, struct s370_transfer *transfer)
{
    while (pass_count(disk, false)) {
        send_count(disk, transfer);
        send_from(disk, transfer, disk->record + S370_COUNT_BYTES);
    }
    return 0;
}

static uint8_t read_ipl(struct s370_disk *disk, struct s370_transfer *transfer)
{
    if (disk->mask_set)
        return s370_disk_fail(disk, S370_DISK_INVALID_SEQUENCE);
    disk->mask_set = true;
    return s370_disk_select(disk, 0, 0) ? read_data(disk, transfer, false) : 0;
}

static bool may_write(struct s370_disk *disk, bool in_sequence, bool mask_permits)
{
    if (!in_sequence || !mask_permits)
        return s370_disk_fail(disk, S370_DISK_INVALID_SEQUENCE);
    return disk->device.image.access != S370_READ_ONLY ||
           s370_disk_fail(disk, S370_DISK_WRITE_INHIBITED);
}

static bool update(struct s370_disk *disk, uint32_t from, uint32_t to)
{
    return s370_volume_update(&disk->volume, from, to - from) ||
           s370_disk_fail(disk, S370_DISK_EQUIPMENT_CHECK);
}

/* Fills the rest of this track's part of the record, with zeros when the channel has no more. */
static void receive_from(struct s370_disk *disk, struct s370_transfer *transfer, uint32_t offset)
{
    uint32_t length = next_record(disk) - offset;

    memset(disk->volume.track + offset, 0, length);
    s370_receive(transfer, disk->volume.track + offset, length);
    disk->field = S370_PAST_DATA;
}

static uint8_t write_fields(struct s370_disk *disk, struct s370_transfer *transfer, bool with_key)
{
    bool found = disk->findings & (with_key ? S370_FOUND_ID : S370_FOUND_ID | S370_FOUND_KEY);

    if (!may_write(disk, found && disk->field != S370_PAST_DATA,
                   (disk->file_mask & S370_MASK_WRITES) != S370_MASK_NO_WRITES))
        return 0;
    if (!s370_count_data_length(count_of(disk)))
        return S370_UNIT_EXCEPTION;
    for (uint32_t offset = with_key ? disk->record + S370_COUNT_BYTES : data_offset(disk);;
         offset = data_offset(disk)) {
        receive_from(disk, transfer, offset);
        if (!update(disk, offset, next_record(disk)) || !overflows(disk) ||
            !find_next_segment(disk))
            return 0;
    }
}

static void discard(struct s370_transfer *transfer, uint32_t length)
{
    uint8_t byte;

    while (length && s370_receive(transfer, &byte, 1))
        length--;
}

/* Writes a new record, or for ERASE none, and ends the track there. */
static bool format(struct s370_disk *disk, struct s370_transfer *transfer)
{
    uint8_t count[S370_COUNT_BYTES] = {0};
    uint32_t start = next_record(disk), end = start;

    s370_receive(transfer, count, sizeof count);
    if (start + s370_record_bytes(count) + S370_COUNT_BYTES >= disk->volume.slot_bytes)
        return s370_disk_fail(disk, S370_DISK_TRACK_FULL);
    if (disk->command == ERASE) {
        discard(transfer, s370_record_bytes(count) - S370_COUNT_BYTES);
        disk->field = S370_PAST_DATA;
    } else {
        count[0] |= disk->command == WRITE_SPECIAL_RECORD ? OVERFLOW_BIT : 0;
        disk->record = start;
        disk->field = S370_PAST_COUNT;
        memcpy(count_of(disk), count, sizeof count);
        receive_from(disk, transfer, start + S370_COUNT_BYTES);
        end = next_record(disk);
    }
    memset(disk->volume.track + end, 0xFF, S370_COUNT_BYTES);
    return update(disk, start, end + S370_COUNT_BYTES);
}

static uint8_t write_record(struct s370_disk *disk, struct s370_transfer *transfer, uint8_t found)
{
    unsigned writes = disk->file_mask & S370_MASK_WRITES;
    bool zero = disk->command == WRITE_RECORD_ZERO;
    bool permitted = writes == S370_MASK_ALL_WRITES || (!zero && writes == S370_MASK_ALL_BUT_HOME);
    bool in_sequence = found & (zero ? S370_FOUND_HOME : ~S370_FOUND_HOME);

    if (may_write(disk, in_sequence, permitted) && format(disk, transfer) && disk->command != ERASE)
        disk->findings = S370_FORMATTED;
    return 0;
}

/* The file can hold no home address but the track's own, so that is what stays there. */
static uint8_t write_home_address(struct s370_disk *disk, struct s370_transfer *transfer)
{
    if ((disk->file_mask & S370_MASK_WRITES) != S370_MASK_ALL_WRITES)
        return s370_disk_fail(disk, S370_DISK_FILE_PROTECTED);
    discard(transfer, S370_RECORD_MAX);
    disk->field = S370_AT_INDEX;
    disk->findings = S370_FOUND_HOME;
    return 0;
}

/* `found` is what the command before this one established. */
static uint8_t obey_write(struct s370_disk *disk, struct s370_transfer *transfer, uint8_t found)
{
    switch (disk->command) {
    case WRITE_DATA:
    case WRITE_KEY_AND_DATA:
        disk->findings = found & (S370_FOUND_ID | S370_FOUND_KEY);
        return write_fields(disk, transfer, disk->command == WRITE_KEY_AND_DATA);
    case WRITE_RECORD:
    case WRITE_SPECIAL_RECORD:
    case WRITE_RECORD_ZERO:
    case ERASE:
        return write_record(disk, transfer, found);
    case WRITE_HOME_ADDRESS:
        return write_home_address(disk, transfer);
    default:
        return s370_disk_fail(disk, S370_DISK_INVALID_COMMAND);
    }
}

static uint8_t obey_others(struct s370_disk *disk, struct s370_transfer *transfer, uint8_t found)
{
    if (disk->command == READ_RECORDS)
        return read_records(disk, transfer);
    switch (disk->command & ~S370_MULTITRACK) {
    case READ_DATA:
        disk->findings = found & (S370_FOUND_ID | S370_FOUND_KEY);
        return read_data(disk, transfer, false);
    case READ_KEY_AND_DATA:
        disk->findings = found & S370_FOUND_ID;
        return read_data(disk, transfer, true);
    case READ_RECORD:
        return read_record(disk, transfer, false);
    case READ_RECORD_ZERO:
        return find_home_address(disk) ? read_record(disk, transfer, true) : 0;
    default:
        return obey_write(disk, transfer, found);
    }
}

uint8_t s370_disk_transfer(struct s370_disk *disk, struct s370_transfer *transfer)
{
    const uint8_t *home_address = disk->volume.track;
    uint8_t found = disk->findings, status = 0;

    disk->findings = 0;
    if (disk->command == S370_READ_IPL)
        return read_ipl(disk, transfer);
    if (!disk->volume.sound)
        return s370_disk_fail(disk, S370_DISK_EQUIPMENT_CHECK);

    switch (disk->command & ~S370_MULTITRACK) {
    case SEARCH_ID_EQUAL:
    case SEARCH_ID_HIGH:
    case SEARCH_ID_EQUAL_OR_HIGH:
        return search_id(disk, transfer);
    case SEARCH_KEY_EQUAL:
    case SEARCH_KEY_HIGH:
    case SEARCH_KEY_EQUAL_OR_HIGH:
        return search_key(disk, transfer);
    case READ_COUNT:
        if (find_count(disk, false))
            send_count(disk, transfer);
        return 0;
    case SEARCH_HOME_ADDRESS:
        if (find_home_address(disk))
            status = compare(disk, transfer, home_address + 1, 4, S370_FOUND_HOME);
        break;
    case READ_HOME_ADDRESS:
        if (find_home_address(disk))
            s370_send(transfer, home_address, S370_HOME_ADDRESS_BYTES);
        break;
    default:
        disk->index_passed = false;
        status = obey_others(disk, transfer, found);
    }
    /* Only a run of searches and counts can fail to find a record by going round twice. */
    disk->index_passed = false;
    return status;
}
