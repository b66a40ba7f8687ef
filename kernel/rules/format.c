#include "kernel/rules/format.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

struct output {
    char *at, *end;
};

struct field {
    bool left, zeros, wide;
    size_t width, precision;
};

static void put(struct output *output, char c)
{
    if (output->at < output->end)
        *output->at++ = c;
}

static void put_field(struct output *output, struct field field, const char *text, size_t length)
{
    size_t padding = field.width > length ? field.width - length : 0;

    for (; padding && !field.left; padding--)
        put(output, field.zeros ? '0' : ' ');
    while (length--)
        put(output, *text++);
    while (padding--)
        put(output, ' ');
}

static void put_number(struct output *output, struct field field, uint64_t value, char conversion)
{
    const char *digits = conversion == 'x' ? "0123456789abcdef" : "0123456789ABCDEF";
    unsigned base = conversion == 'x' || conversion == 'X' ? 16 : 10;
    bool negative = conversion == 'd' && (int64_t)value < 0;
    char text[24];
    char *start = text + sizeof text;

    if (negative)
        value = -value;
    do
        *--start = digits[value % base];
    while (value /= base);
    if (negative)
        *--start = '-';
    put_field(output, field, start, (size_t)(text + sizeof text - start));
}

static size_t read_count(const char **pattern, va_list *arguments)
{
    size_t count = 0;

    if (**pattern == '*') {
        ++*pattern;
        return (size_t)va_arg(*arguments, int);
    }
    while (**pattern >= '0' && **pattern <= '9')
        count = count * 10 + (size_t)(*(*pattern)++ - '0');
    return count;
}

static struct field read_field(const char **pattern, va_list *arguments)
{
    struct field field = {.left = **pattern == '-', .precision = SIZE_MAX};

    *pattern += field.left;
    field.zeros = **pattern == '0';
    *pattern += field.zeros;
    field.width = read_count(pattern, arguments);
    if (**pattern == '.') {
        ++*pattern;
        field.precision = read_count(pattern, arguments);
    }
    for (; **pattern == 'l' || **pattern == 'z'; ++*pattern)
        field.wide = true;
    return field;
}

size_t format_list(char *buffer, size_t size, const char *pattern, va_list arguments)
{
    struct output output = {buffer, buffer + size - 1};
    va_list rest;

    va_copy(rest, arguments);
    while (*pattern) {
        char c = *pattern++;
        if (c != '%') {
            put(&output, c);
            continue;
        }
        struct field field = read_field(&pattern, &rest);
        c = *pattern++;
        if (c == '%') {
            put(&output, c);
        } else if (c == 's') {
            const char *text = va_arg(rest, const char *);
            put_field(&output, field, text, strnlen(text, field.precision));
        } else if (c == 'c') {
            put(&output, (char)va_arg(rest, int));
        } else if (field.wide) {
            put_number(&output, field, va_arg(rest, uint64_t), c);
        } else {
            int value = va_arg(rest, int);
            put_number(&output, field, c == 'd' ? (uint64_t)value : (unsigned)value, c);
        }
    }
    va_end(rest);
    *output.at = '\0';
    return (size_t)(output.at - buffer);
}

size_t format(char *buffer, size_t size, const char *pattern, ...)
{
    va_list arguments;

    va_start(arguments, pattern);
    size_t length = format_list(buffer, size, pattern, arguments);
    va_end(arguments);
    return length;
}
