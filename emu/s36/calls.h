/* What a System/36 program and the SSP know of each other: the supervisor calls, their parameter
 * lists, and the DTFs that describe files. Items marked "ours" have no published layout.
 *
 * A call is F4, Q, R and up to three inline bytes; in assembler, `SVC R,Q` and a DC. XR2 addresses
 * the leftmost byte of the list, and the offsets below are those of a field's leftmost byte. An
 * address in a list is 80 and two bytes, and is that of an area's leftmost byte. No call changes
 * the PSR or the ARR, nor any register but those in which it answers. */
#pragma once

enum s36_svc {
    S36_SVC_TRANSFER = 0x04, /* F4 01 04, then an `enum s36_transient` */
    S36_SVC_ASSIGN = 0x06,   /* XR1: in, a length; out, an address, or 0 if there is no room */
    S36_SVC_FREE = 0x07,     /* XR1 has the address, and WR6 the length */
    S36_SVC_SWITCHES = 0x09, /* XR1 gets the operator's data switches */
    S36_SVC_PRIVILEGE = 0x0A,
    S36_SVC_FAST_TRANSFER = 0x0C, /* F4 01 0C, then an `enum s36_manager` */
    S36_SVC_EXIT = 0x11,
    S36_SVC_TIME_OF_DAY = 0x2E,
    S36_SVC_CSP_TRANSIENT = 0x50, /* F4 00 50 0A 40 00 reads the clock */
    S36_SVC_LOADER = 0x52,        /* Q and an inline byte are the number of an overlay */
};

/* Allocate, open and close follow S36_DTF_FORWARD, up to an address of 0 or FFFF. They pass over
 * a DTF whose S36_DTF_SWITCHES are not all on. If one fails, the program ends with a message. */
enum s36_transient {
    S36_OPEN = 0x02,
    S36_CLOSE = 0x03,
    S36_END_OF_JOB = 0x04, /* no list; closes what is open */
    S36_SYSLOG = 0x05,
    S36_SYSLIST = 0x06,
    S36_SYSIN = 0x07,
    S36_ALLOCATE = 0x0C,
    S36_INFORMATION = 0x0F,
};

enum s36_manager {
    S36_DISK_REQUEST = 0x00,
    S36_STATION_REQUEST = 0x04,
    S36_PRINTER_REQUEST = 0x08,
};

enum s36_device {
    S36_DISK = 0xA0,
    S36_STATION = 0xC0, /* ours: the keyboard and display, a line at a time */
    S36_PRINTER = 0xE0,
};

enum s36_dtf {
    S36_DTF_DEVICE = 0,
    S36_DTF_HANDLE = 1,   /* ours: 2 bytes, which allocate sets */
    S36_DTF_SWITCHES = 3, /* U1 is 80, U8 is 01 */
    S36_DTF_BACKWARD = 4,
    S36_DTF_FORWARD = 7,
    S36_DTF_OUTPUT = 10, /* address of the record to be written */
    S36_DTF_COMPLETION = 13,
    S36_DTF_OPERATION = 14,
    S36_DTF_ACCESS = 15,
    S36_DTF_STATE = 16,
    S36_DTF_CREATE = 17,
    S36_DTF_OPTIONS = 18,
    S36_DTF_RECORD_LENGTH = 19, /* 2 bytes */
    S36_DTF_NAME = 21,          /* 8 bytes */

    /* Disk. A get moves the record to the input area. */
    S36_DTF_INPUT = 29,        /* address; a station's too */
    S36_DTF_KEY = 32,          /* ours: address of the key sought */
    S36_DTF_BLOCK_LENGTH = 35, /* ours: 2 bytes, the size of the buffer; 0 for the usual */
    S36_DTF_KEY_LENGTH = 40,   /* ours: 2 bytes; 0 takes the file's, else they must agree */
    S36_DTF_KEY_POSITION = 42, /* ours: 2 bytes, from 1 */
    S36_DTF_NUMBER = 46,       /* 8 zoned digits, from 1; set by each get and add */
    S36_DTF_BUFFER = 54,       /* ours: set by open; a real address if it is in a work space */
    S36_DISK_DTF_SIZE = 78,

    /* Printer. The order is skip, space, print, skip, space; a skip names a line, or is 0. */
    S36_DTF_SKIP_BEFORE = 29,
    S36_DTF_SPACE_BEFORE = 30,
    S36_DTF_SKIP_AFTER = 31,
    S36_DTF_SPACE_AFTER = 32,
    S36_DTF_OVERFLOW_LINE = 37, /* 0 for six lines from the end */
    S36_DTF_PAGE_LINES = 38,    /* 0 for that of // PRINTER or // FORMS, else 66 */
    S36_DTF_CURRENT_LINE = 39,
    S36_PRINTER_DTF_SIZE = 50,

    S36_STATION_DTF_SIZE = 32,
};

/* A file is created if S36_DTF_CREATE says how; otherwise it must exist. One that is only read in
 * order of arrival, and has no // FILE, is the job's input: a line a record. */
enum s36_access {
    S36_ACCESS_RANDOM = 0x80,
    S36_ACCESS_SEQUENTIAL = 0x40,
    S36_ACCESS_ADD = 0x20,
    S36_ACCESS_ADD_BY_NUMBER = 0x10,
    S36_ACCESS_UPDATE = 0x08,
    S36_ACCESS_DELETE = 0x04,
};

enum s36_dtf_state {
    S36_STATE_KEYED = 0x02, /* set by the program: first, next and so on go by key */
    S36_STATE_OPEN = 0x01,
};

enum s36_create {
    S36_CREATE_INDEXED = 0x80,
    S36_CREATE_DIRECT = 0x40, /* RECORDS blank records, which get by number and update fill */
    S36_CREATE_SEQUENTIAL = 0x20,
    S36_ALLOCATED = 0x04,
};

enum s36_dtf_option {
    /* Ours. Any completion but good, end of file, not found and overflow ends the program with a
     * message that names the file and the cause. */
    S36_OPTION_HALT = 0x80,
};

enum s36_operation {
    S36_GET_FIRST = 0x81,
    S36_GET_LAST = 0x82,
    S36_GET_NEXT = 0x83, /* a station's too: a line, padded with blanks */
    S36_GET_PREVIOUS = 0x84,
    S36_GET_CURRENT = 0x85,
    S36_GET_BY_NUMBER = 0x89,  /* not found if it is 0, past the end or deleted */
    S36_GET_BY_KEY = 0x8A,     /* ours */
    S36_GET_NEXT_EQUAL = 0x8B, /* ours: end of file unless the next record has the key */
    S36_ADD = 0x40,
    S36_ADD_BY_NUMBER = 0x41,
    S36_UPDATE = 0x48, /* the record last got */
    S36_DELETE = 0x50, /* ours: the same */
    S36_SET_END = 0x04,
    S36_SET_START = 0x05,
    S36_SET_LOWER_LIMIT = 0x06, /* ours: just before the first key that is not below the key */

    S36_PRINT = 0x40, /* printer and station */
    S36_MOVE_PAPER = 0x00,
};

enum s36_completion {
    S36_GOOD = 0x40,
    S36_IO_ERROR = 0x41,
    S36_END_OF_FILE = 0x42,
    S36_BAD_OPERATION = 0x43,
    S36_NOT_FOUND = 0x44,
    S36_NO_RECORD_HELD = 0x45,
    S36_BAD_NUMBER = 0x48,
    S36_OVERFLOW = 0x48, /* printer: it printed on, or spaced to, the overflow line or below; a
                            skip to a new page afterwards cancels that */
    S36_BAD_DATA = 0x49,
    S36_DUPLICATE_KEY = 0x60, /* ours, with the two that follow */
    S36_KEY_CHANGED = 0x61,
    S36_FILE_FULL = 0x70,
    S36_NOT_OPEN = 0x99,
};

enum s36_syslog {
    S36_LOG_FLAGS = 0,
    S36_LOG_LENGTH = 12,
    S36_LOG_TEXT = 13,
    S36_LOG_LINE = 16,  /* ours: 2 bytes, the source line that a halt names; if 0, */
    S36_LOG_PLACE = 18, /* ours: 2 bytes, a return address, whose call's line it names; if 0, the
                           line of the SVC, or failing that of the call that set the ARR */
    S36_LOG_SIZE = 28,

    S36_LOG_REPLY = 0x20, /* a line is read into the text's own area */
    S36_LOG_HALT = 0x10,  /* a diagnostic, and the program ends abnormally */
    S36_LOG_SHOW = 0x01,
};

enum s36_syslist {
    S36_LIST_SPACE = 1, /* lines to space afterwards, up to 3 */
    S36_LIST_LENGTH = 5,
    S36_LIST_TEXT = 6,
    S36_LIST_SIZE = 9,
};

enum s36_sysin {
    S36_SYSIN_CODE = 0,
    S36_SYSIN_BUFFER = 3,
    S36_SYSIN_SIZE = 6,

    S36_SYSIN_LONG = 0x20, /* in: the buffer has 120 bytes, not 80 */
    S36_SYSIN_GOOD = 0x40,
    S36_SYSIN_END = 0x50,
};

enum s36_information {
    S36_INFO_DIRECTION = 0, /* 00 get; ours: 01 put */
    S36_INFO_SUBJECT = 1,
    S36_INFO_BUFFER = 2, /* 2 bytes */
    S36_INFO_LENGTH = 7, /* 2 bytes, less one; for the local data area */
    S36_INFO_START = 9,  /* likewise */
    S36_INFO_SIZE = 11,

    S36_INFO_SWITCHES = 0x81, /* ours: one byte */
    S36_INFO_DATE = 0x82,     /* ours: the job's date, zoned MMDDYY; get only */
    S36_INFO_LOCAL = 0x89,
};

enum s36_clock {
    S36_CLOCK_FORM = 0,
    S36_CLOCK_TIME = 2, /* zoned HHMMSS; or in its last 4 bytes, units of 8.192 ms */
    S36_CLOCK_DATE = 8, /* zoned MMDDYY */
    S36_CLOCK_SIZE = 14,

    S36_CLOCK_BINARY = 0x04,
};

#define S36_LOCAL_BYTES 512
#define S36_RECORD_MAX 4096
#define S36_KEY_MAX 120
#define S36_PRINT_LINE_MAX 198
