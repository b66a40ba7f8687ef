/* Formatting for ring 0, where newlib's printf would disturb a job's floating-point registers.
 * It knows d, u, x, X, c and s, with l and z, the flags - and 0, a width and a precision. */
#pragma once

#include <stdarg.h>
#include <stddef.h>

/* Both return the length stored, which is less than `size`. */
size_t format_list(char *buffer, size_t size, const char *pattern, va_list arguments);
size_t format(char *buffer, size_t size, const char *pattern, ...)
    __attribute__((format(printf, 3, 4)));
