/* A sequential, direct or indexed file: records of one length, numbered from 1 in order of arrival.
 *
 * On the pack it is a sector of description; then a slot for each record, whose first byte says
 * whether it has been deleted; and then the index, if it has one. */
#pragma once

#include "emu/s36/disk/index.h"
#include "emu/s36/disk/pages.h"
#include "emu/s36/ssp/job.h"

#define S36_SECTOR_BYTES 256
#define S36_BLOCK_BYTES (10 * S36_SECTOR_BYTES) /* the unit of disk space */
#define S36_RECORDS_MAX 8000000
#define S36_FILE_BYTES_MAX (512UL << 20)
#define S36_BUFFER_BYTES_MAX 10240
#define S36_NUMBER_BYTES 4

enum s36_organization {
    S36_SEQUENTIAL,
    S36_DIRECT_FILE,
    S36_INDEXED,
};

struct s36_layout {
    enum s36_organization organization;
    uint32_t record_length;
    uint32_t key_position, key_length; /* from 1 */
    uint32_t capacity;                 /* only a direct file is held to it */
    bool allows_duplicates;
    bool is_deletable; /* a direct file's slots start as deleted, and not as blank records */
};

struct s36_file {
    struct s36_job *job;
    char title[S36_TITLE_SIZE];
    int handle;
    bool may_change, is_changed;
    struct s36_layout layout;
    char date[S36_DATE_SIZE];
    uint32_t slot_count, record_count;
    struct s36_index index;

    /* One block of slots is in the buffer at a time. */
    struct s36_area buffer;
    uint32_t block_first; /* 0 for none */
    bool is_block_changed;
    uint8_t own_storage[S36_BUFFER_BYTES_MAX], *own_pages[S36_BUFFER_BYTES_MAX / 2048];
};

/* Where a reader is: just before an entry of the index, or of the numbers alone. */
struct s36_cursor {
    bool is_keyed;
    uint8_t entry[S36_KEY_MAX + S36_NUMBER_BYTES];
    bool is_past; /* that entry has been read */
};

/* What fails with S36_IO_ERROR, false or NULL has set the job's message. */

struct s36_file *s36_file_create(struct s36_job *job, const char *title,
                                 const struct s36_layout *layout);
struct s36_file *s36_file_open(struct s36_job *job, const char *title, bool to_change);
bool s36_file_close(struct s36_file *file, bool keep);

/* The size of buffer that suits a block length, which may be 0. */
size_t s36_file_buffer_size(const struct s36_file *file, size_t block_length);
/* Has it use a program's storage from now on. */
bool s36_file_use_buffer(struct s36_file *file, struct s36_area buffer);

enum s36_completion s36_file_get(struct s36_file *file, uint32_t number, uint8_t *record);
/* Adds a record in a free slot, or one past the last. */
enum s36_completion s36_file_add(struct s36_file *file, uint32_t number, const uint8_t *record);
/* Deletes the record if the new one is NULL. */
enum s36_completion s36_file_update(struct s36_file *file, uint32_t number, const uint8_t *record);

/* cursor.c. `key` may be NULL, for the start of the file. */
void s36_cursor_set(struct s36_cursor *cursor, const struct s36_file *file, const uint8_t *key);
void s36_cursor_set_end(struct s36_cursor *cursor);
void s36_cursor_set_past(struct s36_cursor *cursor, const struct s36_file *file, uint32_t number,
                         const uint8_t *record);
/* Reads the record after or before the cursor, and moves past it. */
enum s36_completion s36_cursor_step(struct s36_cursor *cursor, struct s36_file *file, bool forwards,
                                    uint32_t *number, uint8_t *record);

const char *s36_completion_text(enum s36_completion completion);
