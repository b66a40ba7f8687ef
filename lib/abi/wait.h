/* The events of a complex wait. If several have happened, the leftmost is the one reported. */
#pragma once

#include <stdint.h>

#define WAIT_EVENTS_MAX 32

enum event_kind {
    EVENT_TIME,        /* value: a time on the monotonic clock, in nanoseconds */
    EVENT_READABLE,    /* value: a logical device whose read would not wait */
    EVENT_JOB_ENDED,   /* value: a child's number, or 0 for any child */
    EVENT_BYTE,        /* value: a byte's address; its `mask` bits are zero. Tested at each AWAKE */
    EVENT_SIGNAL,      /* one of the `mask` bits is up in the job's signals */
    EVENT_INTERRUPT,   /* the MCP's: the interrupt queue has an entry */
    EVENT_COMMUNICATE, /* the MCP's: a job has a communicate for it */
    EVENT_KINDS
};

struct event {
    uint32_t kind;
    uint32_t mask;
    uint64_t value;
};

enum wait_flags {
    WAIT_LONG = 1, /* a long wait, as for a person. A wait on a keyboard always is */
};
