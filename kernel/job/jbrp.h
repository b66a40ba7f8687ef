/* JBRP, the job request processor: the supervisor subroutine in which every task starts. It builds
 * the address space, obtains what the job header asks for, and enters the program. */
#pragma once

void jbrp(void);

/* The same for a task that joins its parent's address space. */
void jbrp_join(void);
