/* The supervisor's only way to a job's storage. It goes by the page tables, with the job's own
 * rights, and so never faults; it may wait for a page. A bad address gives -ERROR_ADDRESS. */
#pragma once

#include "kernel/mm/space.h"

long space_fetch(struct space *space, void *to, uintptr_t from, size_t size);
long space_store(struct space *space, uintptr_t to, const void *from, size_t size);

/* Whether areas cover the whole range, and allow the touch. */
long space_check(const struct space *space, uintptr_t address, size_t size, enum touch touch);

/* The rest are for the current task. */
long job_fetch(void *to, uintptr_t from, size_t size);
long job_store(uintptr_t to, const void *from, size_t size);
long job_check(uintptr_t address, size_t size, enum touch touch);

/* Gives -ERROR_NAME_TOO_LONG if the string does not end within `size` bytes. */
long job_fetch_string(char *to, uintptr_t from, size_t size);

/* Finds a byte that is never paged, so that the dispatcher can test it from any address space. */
long job_pinned_byte(uintptr_t address, const volatile uint8_t **byte);
