/* What JOBS, the external scheduler, publishes in a shared page. The MCP and HASP look at it before
 * they start batch work, and MTS before a sign-on. */
#pragma once

#include <stdint.h>

#define LOAD_PAGE_NAME "SYSTEM/LOAD"
#define BATCH_LIMIT_DEFAULT 4
#define SIGN_ON_LIMIT_DEFAULT 16

/* The load is the recent average of users' ready jobs for each processor. */
struct load_page {
    volatile uint32_t load; /* in hundredths */
    volatile uint32_t batch_limit, sign_on_limit;
    volatile uint8_t holds_batch, refuses_sign_ons;
};
