/* A stretch of storage that lies in 2 KB pages, which need not be adjacent. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct s36_area {
    uint8_t *const *pages;
    size_t start, size; /* `start` is counted from the first page */
};

void s36_area_fetch(const struct s36_area *area, size_t offset, void *bytes, size_t size);
void s36_area_store(const struct s36_area *area, size_t offset, const void *bytes, size_t size);
