/* What has been typed for the guest's console and not yet read by it. The host's input is taken
 * as it comes, ahead of the guest, so that its end is known even behind lines that nobody reads. */
#pragma once

#include "emu/s370/io/host.h"
#include "lib/text/text.h"

#define S370_TYPED_AHEAD_MAX (16UL << 20)

struct s370_keyboard {
    const struct s370_host *host;
    char *bytes;
    size_t start, end, room;
    unsigned lines_taken;
    bool ended;     /* the host has no more */
    bool requested; /* the request key has been pressed for the waiting line */
};

/* Whether there is any use in waiting for the host's input. */
bool s370_keyboard_listens(const struct s370_keyboard *keyboard);

/* Reads from the host once. */
void s370_keyboard_fill(struct s370_keyboard *keyboard);

bool s370_keyboard_has_line(const struct s370_keyboard *keyboard);

/* Takes the waiting line, if there is one, as a text of one line or (if it is empty) none. */
bool s370_keyboard_take(struct s370_keyboard *keyboard, struct text *line);

void s370_keyboard_free(struct s370_keyboard *keyboard);
