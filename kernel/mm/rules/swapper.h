/* The System/36's rules for swapping out: whom, and how much. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct storage_owner {
    unsigned priority;
    bool is_in_long_wait;
    uint64_t waiting_since;
    bool is_busy;       /* on a processor, or with I/O outstanding */
    bool is_guaranteed; /* it has not yet had its R-time since it was swapped in */
};

struct swap_choice {
    size_t owner;
    unsigned step; /* 1 to 4; 0 if there is no victim */
};

/* The four-step search, over owners in order of how long they have been resident. */
struct swap_choice swapper_choose(const struct storage_owner *owners, size_t count,
                                  unsigned incoming_priority);

/* The 24 KB rule: how many of the victim's bytes go, when so many are needed. */
size_t swapper_amount(size_t needed, size_t victim_size);
