/* The supervisor calls. UMMPS's own numbers are lost, so these are ours; they never change.
 *
 * A job puts the number in RAX and the arguments in RDI, RSI, RDX and RCX, and raises interrupt
 * SVC_VECTOR. RAX comes back with the result, or with the negative of an `enum error`.
 * lib/job/svc.h has a typed stub for each call, and says what it does. */
#pragma once

#define SVC_VECTOR 0x80

enum svc_number {
    /* Jobs */
    SVC_EXIT = 1,
    SVC_INTERCEPT = 2,
    SVC_START = 3,
    SVC_COLLECT = 4,
    SVC_TASK = 5,
    SVC_CONTROL = 6,
    SVC_JOB_STATUS = 7,
    SVC_JOB_TABLE = 8,
    SVC_JOB_LIST = 9,
    SVC_USER = 10,
    SVC_JOB_DECK = 11,

    /* Waits */
    SVC_YIELD = 16,
    SVC_WAYT = 17,
    SVC_SLEEP = 18,
    SVC_AWAKE = 19,
    SVC_WAIT = 20,
    SVC_ALARM = 21,

    /* Devices and files */
    SVC_OPEN = 32,
    SVC_CLOSE = 33,
    SVC_READ = 34,
    SVC_WRITE = 35,
    SVC_SEEK = 36,
    SVC_STREAM_CONTROL = 37,
    SVC_DEVICE = 38,
    SVC_QUEUE = 39,
    SVC_FILE_STATUS = 40,
    SVC_DIRECTORY = 41,
    SVC_REMOVE = 42,
    SVC_RENAME = 43,
    SVC_SET_ATTRIBUTES = 44,
    SVC_PACK_INSPECT = 45,

    /* Storage */
    SVC_AREA = 48,
    SVC_RELEASE = 49,
    SVC_SHARE = 50,
    SVC_WINDOW = 51,
    SVC_SEGMENT = 52,
    SVC_SEGMENT_PRESENT = 53,
    SVC_SEGMENT_FREE = 54,
    SVC_SEGMENTS_MOVED = 55,
    SVC_SAFE_POINT = 56,
    SVC_REGION = 57,
    SVC_ROLL_OUT = 58,

    /* The PDP's own */
    SVC_PDP_FETCH = 64,
    SVC_PDP_TRANSFER = 65,

    /* The MCP */
    SVC_COMMUNICATE = 80,
    SVC_FETCH_COMMUNICATE = 81,
    SVC_REINSTATE = 82,
    SVC_FETCH_INTERRUPT = 83,

    /* The system */
    SVC_OPTION = 96,
    SVC_SYSTEM_STATUS = 97,
    SVC_SYSTEM_SET = 98,
    SVC_SUPERVISOR_COMMAND = 99,
    SVC_POWER_OFF = 100,
    SVC_TRACE_WRITE = 101,

    SVC_LIMIT = 128
};
