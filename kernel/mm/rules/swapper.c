/* IBM's steps 3 and 4 are damaged in the source. As read here, step 3 takes a task up to 32 points
 * below the incoming one, and step 4 one above it, which is what prevents deadlock. */
#include "kernel/mm/rules/swapper.h"

#define SIGNIFICANT_LEAD 32
#define DEFAULT_SWAP_BYTES (24 * 1024UL)

static unsigned step_that_takes(const struct storage_owner *owner, unsigned incoming_priority)
{
    if (owner->is_busy)
        return 0;
    if (owner->is_in_long_wait)
        return 1;
    if (owner->is_guaranteed)
        return 0;
    if (owner->priority + SIGNIFICANT_LEAD < incoming_priority)
        return 2;
    return owner->priority <= incoming_priority ? 3 : 4;
}

struct swap_choice swapper_choose(const struct storage_owner *owners, size_t count,
                                  unsigned incoming_priority)
{
    struct swap_choice best = {0};

    for (size_t i = 0; i < count; i++) {
        unsigned step = step_that_takes(&owners[i], incoming_priority);
        bool is_older_wait =
            step == 1 && owners[i].waiting_since < owners[best.owner].waiting_since;
        if (step && (!best.step || step < best.step || is_older_wait))
            best = (struct swap_choice){i, step};
    }
    return best;
}

size_t swapper_amount(size_t needed, size_t victim_size)
{
    size_t part = needed > DEFAULT_SWAP_BYTES ? needed : DEFAULT_SWAP_BYTES;

    return victim_size < part + DEFAULT_SWAP_BYTES ? victim_size : part;
}
