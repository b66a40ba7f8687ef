/* The cards of an MTS batch deck that both HASP and MTS must understand. Cards are Latin-1. */
#pragma once

#include "lib/text/text.h"

#define BATCH_ID_MAX 8
#define BATCH_PASSWORD_MAX 64

struct batch_sign_on {
    char id[BATCH_ID_MAX + 1];
    char password[BATCH_PASSWORD_MAX + 2]; /* from PW=; one that is too long stays too long */
    uint32_t time_limit;                   /* from TIME=, in seconds; 0 for none */
    bool forbids_rerun;
};

/* Whether the first `length` characters of `word` are `least` or more of `name`, in any case. */
bool batch_abbreviates(const char *word, size_t length, const char *name, size_t least);

/* The length of a card without its trailing blanks, or a sequence number in columns 73 to 80. */
size_t batch_card_length(const char *card);

/* Whether the card is `$` and that command. */
bool batch_is_command(const char *card, const char *name, size_t least);
bool batch_is_sign_on(const char *card);

/* Folds an ID to upper case and drops MTS's padding (ME$. is ME). NULL, or why it is no ID. */
const char *batch_read_id(const char *word, char id[BATCH_ID_MAX + 1]);

/* Reads what follows $SIGNON. NULL, or what is wrong; that never quotes a word, which might be a
 * password. */
const char *batch_read_sign_on(const char *operands, struct batch_sign_on *sign_on);

/* Whether a card that follows $SIGNON is the password, which is then put in `sign_on`. */
bool batch_read_password(const char *card, struct batch_sign_on *sign_on);

/* The index of the $SIGNON card after the one at `start`, or the count of cards. Decks that follow
 * a $COPY card are that command's data, as far as its $ENDFILE. */
size_t batch_next_deck(const struct text *cards, size_t start);
