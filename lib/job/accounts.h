/* Users' accounts, which only a job that acts for the operator can reach.
 *
 * The file is a header and then an array of `struct account`. A password is kept as its salted
 * PBKDF2-HMAC-SHA256. Results are negative `enum error`s; ERROR_NO_SUCH_FILE is no such ID. */
#pragma once

#include "lib/crypto/pbkdf2.h"
#include "lib/job/job.h"
#include "lib/text/batch.h"

#define ACCOUNTS_MAX 1000
#define ACCOUNT_SALT_BYTES 16

struct account {
    char id[JOB_USER_SIZE];
    uint32_t flags;      /* `enum user_flags` */
    uint32_t iterations; /* 0 if it has no password, as when a deck has made it */
    uint8_t salt[ACCOUNT_SALT_BYTES];
    uint8_t key[SHA256_BYTES];
};

enum account_change {
    ACCOUNT_ADD,
    ACCOUNT_REPLACE,
    ACCOUNT_REMOVE
};

/* Returns how many there are. */
long accounts_read(struct account accounts[ACCOUNTS_MAX]);
long account_find(const char *id, struct account *account);
long account_store(const struct account *account, enum account_change change);

/* NULL, or why the password will not do. */
const char *account_set_password(struct account *account, const char *password);

/* NULL if the user may sign on, or else why not. A deck that `may_make_id` needs no account made
 * for it, and then no password. */
const char *account_admit(const struct batch_sign_on *sign_on, bool may_make_id,
                          struct account *account);

/* Whether the decks in a file may make their IDs: the examples may, and that of `glasshouse run`.
 */
bool account_is_optional_for(const char *title);

/* Prompts at the job's keyboard and reads a line unechoed. False at the end of the input. */
bool account_ask_password(const char *prompt, char password[BATCH_PASSWORD_MAX + 2]);

/* Asks twice. NULL, or why the account is unchanged. */
const char *account_ask_new_password(struct account *account);

/* Copies a password from UTF-8 to the Latin-1 that it has on a card. */
void account_decode_password(const char *utf8, size_t size, char password[BATCH_PASSWORD_MAX + 2]);
