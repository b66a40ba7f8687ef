#include "emu/s370/io/keyboard.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define READ_BYTES 4096

static bool is_full(const struct s370_keyboard *keyboard)
{
    return keyboard->end - keyboard->start >= S370_TYPED_AHEAD_MAX;
}

bool s370_keyboard_listens(const struct s370_keyboard *keyboard)
{
    return !keyboard->ended && !is_full(keyboard);
}

static bool make_room(struct s370_keyboard *keyboard)
{
    if (keyboard->start) {
        keyboard->end -= keyboard->start;
        memmove(keyboard->bytes, keyboard->bytes + keyboard->start, keyboard->end);
        keyboard->start = 0;
    }
    if (keyboard->room - keyboard->end >= READ_BYTES)
        return true;
    size_t room = 2 * keyboard->room + READ_BYTES;
    char *bytes = realloc(keyboard->bytes, room);
    if (bytes) {
        keyboard->bytes = bytes;
        keyboard->room = room;
    }
    return bytes;
}

void s370_keyboard_fill(struct s370_keyboard *keyboard)
{
    const struct s370_host *host = keyboard->host;
    long length = -1;

    if (make_room(keyboard))
        length = read(host->keyboard, keyboard->bytes + keyboard->end, READ_BYTES);
    if (length < 0)
        fprintf(host->notes, "standard input: cannot be read: %s\n", host->last_error());
    if (length <= 0) {
        keyboard->ended = true;
        return;
    }
    keyboard->end += (size_t)length;
    /* A person who types again after the guest has ignored a request is asking again. */
    if (host->keyboard_echoes)
        keyboard->requested = false;
}

/* The length of the waiting line with its end, or 0. The last line needs no end. */
static size_t line_bytes(const struct s370_keyboard *keyboard)
{
    size_t waiting = keyboard->end - keyboard->start;

    if (!waiting)
        return 0;
    const char *first = keyboard->bytes + keyboard->start;
    const char *newline = memchr(first, '\n', waiting);
    if (newline)
        return (size_t)(newline - first) + 1;
    return s370_keyboard_listens(keyboard) ? 0 : waiting;
}

bool s370_keyboard_has_line(const struct s370_keyboard *keyboard)
{
    return line_bytes(keyboard) > 0;
}

bool s370_keyboard_take(struct s370_keyboard *keyboard, struct text *line)
{
    FILE *notes = keyboard->host->notes;
    size_t length = line_bytes(keyboard);

    if (!length)
        return false;
    const char *problem = text_decode(line, keyboard->bytes + keyboard->start, length);
    keyboard->start += length;
    keyboard->lines_taken++;
    keyboard->requested = false;
    if (problem)
        fprintf(notes, "standard input:%u:1: %s; the guest reads an empty line\n",
                keyboard->lines_taken, problem);
    else if (line->count && line->lines[0].foreign_column)
        fprintf(notes, "standard input:%u:%u: U+%04X has no EBCDIC form; the guest reads SUB\n",
                keyboard->lines_taken, (unsigned)line->lines[0].foreign_column,
                (unsigned)line->lines[0].foreign);
    return true;
}

void s370_keyboard_free(struct s370_keyboard *keyboard)
{
    free(keyboard->bytes);
    keyboard->bytes = NULL;
}
