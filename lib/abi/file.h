/* Files and devices. A job names either by a logical device number, counted from 1. */
#pragma once

#include "lib/abi/job.h"

#define TITLE_SIZE 1024
#define FILE_NAME_SIZE 256
#define LOGICAL_DEVICES 1024
#define FILE_PERMITS 8

enum open_flags {
    OPEN_READ = 1,
    OPEN_WRITE = 2,
    OPEN_CREATE = 4,    /* made if it is missing */
    OPEN_TRUNCATE = 8,  /* emptied */
    OPEN_REPLACE = 16,  /* a new, empty file, which takes the title in one step at SVC_CLOSE */
    OPEN_APPEND = 32,   /* every write goes to the end */
    OPEN_EXCLUSIVE = 64 /* refused if it exists */
};

enum seek_origin {
    SEEK_FROM_START,
    SEEK_FROM_HERE,
    SEEK_FROM_END
};

enum stream_control {
    STREAM_SYNC,     /* what has been written is on disk */
    STREAM_TRUNCATE, /* value: the new length */
    STREAM_DISCARD,  /* closing will leave a replaced file, or one on the pack, as it was */
    STREAM_KIND,     /* returns an `enum stream_kind` */
    STREAM_ECHO,     /* keyboards; value: 1 or 0 */
    STREAM_RAW,   /* keyboards; value 1: keys come unedited, and the job has a screen to itself */
    STREAM_COUNT, /* queues: returns the number of bytes waiting */
    STREAM_FOREGROUND, /* keyboards; value: the job that Ctrl-C goes to, or 0 for none */
};

enum stream_kind {
    STREAM_EMPTY,
    STREAM_FILE,
    STREAM_QUEUE,
    STREAM_KEYBOARD, /* a person's console or terminal; a read gives one edited line */
    STREAM_CHANNEL,  /* one of the launcher's */
    STREAM_LISTING,  /* a folder or family; a read gives one `struct file_status` */
};

enum access {
    ACCESS_READ = 1,
    ACCESS_EXTEND = 2,
    ACCESS_CHANGE = 4,
    ACCESS_TRUNCATE = 8,
    ACCESS_DESTROY = 16, /* and rename */
    ACCESS_PERMIT = 32,
    ACCESS_UNLIMITED = 63
};

struct permit {
    char user[JOB_USER_SIZE]; /* "*" for all others; empty if the permit is unused */
    uint32_t access;
};

/* What a file on the pack keeps beside its bytes. */
struct file_attributes {
    char language[8]; /* the extension that RUN goes by, without its dot */
    char owner[JOB_USER_SIZE];
    struct permit permits[FILE_PERMITS];
    uint32_t type; /* a B1000 file type */
    uint32_t record_bytes;
    uint32_t records_per_block;
};

struct file_status {
    char name[FILE_NAME_SIZE];
    uint32_t is_folder; /* or a family */
    uint64_t length;
    int64_t modified; /* seconds since 1970 */
    struct file_attributes attributes;
};

enum user_flags {
    USER_HOST_FOLDER = 1 /* the user may reach HOST */
};
