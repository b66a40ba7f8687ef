/* What a program and its interpreter know of the MCP: the environment structure nucleus (ESN), the
 * system descriptor and the communicates. Offsets are in bits. */
#pragma once

/* The ESN lies at the limit register. */
enum b1000_esn {
    ESN_CLASS = 0, /* the message pointer: class 2, number 6, length 16, address 24 */
    ESN_NUMBER = 2,
    ESN_MESSAGE_LENGTH = 8,
    ESN_MESSAGE_ADDRESS = 24,
    ESN_REPLY_TYPE = 48, /* the reply: type 8, length 16, value or address 24 */
    ESN_REPLY_LENGTH = 56,
    ESN_REPLY_VALUE = 72,
    ESN_NEXT_SEGMENT = 96,
    ESN_NEXT_OFFSET = 120,
    ESN_CODE_DICTIONARY = 144,
    ESN_DATA_DICTIONARY = 168,
    ESN_INTERPRETER_DICTIONARY = 192,
    ESN_RSN = 216,
    ESN_SCRATCHPAD = 240,
    ESN_BITS = ESN_SCRATCHPAD + 16 * 48
};

enum b1000_descriptor {
    DESCRIPTOR_IN_USE = 0,
    DESCRIPTOR_MEDIA = 1, /* 1 in memory, 0 on disk */
    DESCRIPTOR_LOCK = 2,  /* never overlaid */
    DESCRIPTOR_IN_PROCESS = 3,
    DESCRIPTOR_INITIAL = 4, /* it has yet to be brought in */
    DESCRIPTOR_TYPE = 16,
    DESCRIPTOR_ADDRESS = 32, /* the low 24 bits of 36 */
    DESCRIPTOR_LENGTH = 56,
    DESCRIPTOR_BITS = 80
};

enum b1000_class {
    CLASS_INTERPRETER,
    CLASS_PROGRAM,
    CLASS_UNDEFINED,
    CLASS_END_OF_JOB
};

/* The numbers of class 0. For a presence fault, the address is the segment's number. */
enum b1000_fault {
    FAULT_INTERRUPT,
    FAULT_CODE_ABSENT,
    FAULT_DATA_ABSENT,
    FAULT_INTERPRETER_ABSENT,
    FAULT_WRITE_OUT_OF_BOUNDS,
    FAULT_READ_OUT_OF_BOUNDS,
    FAULT_INVALID_OPERATOR,
    FAULT_STACK_OVERFLOW,
    FAULT_INVALID_SUBSCRIPT,
    FAULT_INVALID_SUBSTRING,
    FAULT_DIVIDE_BY_ZERO,
    FAULT_INVALID_CASE,
    FAULT_INVALID_NUMBER,
    FAULT_STRING_TOO_LONG,
    B1000_FAULTS
};

/* A request of class 1 is verb 12, object 24, adverb 12, and then parameters of 24 each. */
#define B1000_REQUEST_BITS 48U
#define B1000_VERBS 80U

enum b1000_verb {
    VERB_READ = 1,  /* length, address, key */
    VERB_WRITE = 2, /* the same */
    VERB_SEEK = 3,  /* key */
    VERB_OPEN = 8,
    VERB_CLOSE = 9,
    VERB_POSITION = 10, /* records or lines to pass over */
    VERB_ACCESS_FIB = 12,
    VERB_TERMINATE = 20, /* the object is 0 for a normal end */
    VERB_TIME = 22,      /* the object is the form; length, address */
    VERB_WAIT = 24,      /* a kind and a value for each event */
    VERB_ZIP = 25,       /* length, address */
    VERB_ACCEPT = 26,
    VERB_DISPLAY = 27,
    VERB_ABNORMAL_END = 32,
    VERB_DUMP = 38,
    VERB_SESSION = 39,
    VERB_MESSAGE_COUNT = 40,
    VERB_SWITCHES = 41,
    VERB_FIND = 48,    /* length and address of the record, then of the key */
    VERB_REQUEST = 49, /* a secondary environment takes the key: length, address */
    VERB_ANSWER = 50,  /* and gives the record: length, address */
};

enum b1000_adverb {
    OPEN_INPUT_ADVERB = 0x800,
    OPEN_OUTPUT_ADVERB = 0x400,
    OPEN_NEW_ADVERB = 0x200,
    OPEN_REPORT_MISSING = 0x004,
    OPEN_REPORT_LOCKED = 0x002,

    CLOSE_REEL = 0x800,
    CLOSE_RELEASE = 0x400,
    CLOSE_PURGE = 0x200,
    CLOSE_REMOVE = 0x100,
    CLOSE_CRUNCH = 0x080,
    CLOSE_NO_REWIND = 0x040,
    CLOSE_OVERRIDE = 0x020,
    CLOSE_LOCK = 0x010,
    CLOSE_IF_NOT_CLOSED = 0x008,
    CLOSE_ROLLOUT = 0x004,
    CLOSE_AUDIT_SWITCH = 0x002,
    CLOSE_TERMINATE = 0x001,

    TRANSFER_REPORT_EOF = 0x800, /* the program has an EOF branch */
    TRANSFER_KEYED = 0x100,
    TRANSFER_SPACING = 0x00F,
    SPACING_PAGE = 0x001,
    SPACING_SINGLE = 0x00E,
    SPACING_DOUBLE = 0x00F,
};

enum b1000_reply_type {
    REPLY_SELF_RELATIVE,
    REPLY_ADDRESS
};

/* The value of the reply to a request on a file. */
enum b1000_outcome {
    OUTCOME_GOOD,
    OUTCOME_EOF, /* or not found, or missing */
    OUTCOME_LOCKED
};

enum b1000_time_form {
    TIME_COUNTER,
    TIME_MILITARY,
    DATE_JULIAN,
    DATE_MONTH,
    DATE_YEAR,
    DATE_DAY
};

#define B1000_TIME_BYTES 10
#define B1000_EVENTS_MAX 15

enum b1000_event {
    WAIT_TENTHS,
    WAIT_READ_OK
};
