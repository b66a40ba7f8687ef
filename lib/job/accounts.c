#include "lib/job/accounts.h"

#include <string.h>
#include <strings.h>

#define TITLE "SYSTEM/ACCOUNTS"
#define HEADER "MTS ACCOUNTS 1\n"
#define ITERATIONS 4096
#define LOCK_PATIENCE (10 * SECOND)

static struct account table[ACCOUNTS_MAX];

static long read_from(int device, struct account *accounts)
{
    char header[sizeof HEADER];
    long size = svc_read(device, header, sizeof header);

    if (size <= 0)
        return size;
    if (size != sizeof header || memcmp(header, HEADER, sizeof header) != 0)
        return -ERROR_DAMAGED;
    size = svc_read(device, accounts, ACCOUNTS_MAX * sizeof *accounts);
    long count = size < 0 ? size : size / (long)sizeof *accounts;
    for (long i = 0; i < count; i++)
        accounts[i].id[BATCH_ID_MAX] = '\0';
    return count;
}

long accounts_read(struct account accounts[ACCOUNTS_MAX])
{
    long device = svc_open(TITLE, OPEN_READ);

    if (device < 0)
        return device == -ERROR_NO_SUCH_FILE ? 0 : device;
    long count = read_from(device, accounts);
    svc_close(device);
    return count;
}

static long place_of(const char *id, long count)
{
    long place = 0;

    while (place < count && strcmp(table[place].id, id) != 0)
        place++;
    return place;
}

long account_find(const char *id, struct account *account)
{
    long count = accounts_read(table), place = place_of(id, count);

    if (place >= count)
        return count < 0 ? count : -ERROR_NO_SUCH_FILE;
    *account = table[place];
    return 0;
}

/* Returns the new count. */
static long change_table(long count, const struct account *account, enum account_change change)
{
    long place = place_of(account->id, count);

    if ((place == count) != (change == ACCOUNT_ADD))
        return place == count ? -ERROR_NO_SUCH_FILE : -ERROR_FILE_EXISTS;
    if (place == ACCOUNTS_MAX)
        return -ERROR_FULL;
    if (change == ACCOUNT_REMOVE) {
        memmove(&table[place], &table[place + 1], (count - place - 1) * sizeof *table);
        return count - 1;
    }
    table[place] = *account;
    return count + (change == ACCOUNT_ADD);
}

static long write_table(int device, long count)
{
    long result, size = count * (long)sizeof *table;

    svc_seek(device, 0, SEEK_FROM_START);
    if ((result = svc_write(device, HEADER, sizeof HEADER)) < 0 ||
        (result = svc_write(device, table, size)) < 0)
        return result;
    return svc_stream_control(device, STREAM_TRUNCATE, size + (long)sizeof HEADER);
}

/* The pack allows one writer at a time, which makes the reading and the writing one step. */
long account_store(const struct account *account, enum account_change change)
{
    uint64_t deadline = clock_monotonic() + LOCK_PATIENCE;
    long device;

    while ((device = svc_open(TITLE, OPEN_READ | OPEN_WRITE | OPEN_CREATE)) == -ERROR_FILE_IN_USE &&
           clock_monotonic() < deadline)
        job_pause(10 * MILLISECOND);
    if (device < 0)
        return device;
    long result = read_from(device, table);
    if (result >= 0 && (result = change_table(result, account, change)) >= 0)
        result = write_table(device, result);
    if (result < 0)
        svc_stream_control(device, STREAM_DISCARD, 0);
    long closed = svc_close(device);
    return result < 0 ? result : closed;
}

static void derive(const struct account *account, const char *password, uint8_t key[SHA256_BYTES])
{
    pbkdf2_sha256(password, strlen(password), account->salt, sizeof account->salt,
                  account->iterations ? account->iterations : ITERATIONS, key);
}

/* A salt need not be secret, only unlike all others. It comes of the ID and the two clocks. */
const char *account_set_password(struct account *account, const char *password)
{
    char seed[80];
    uint8_t digest[SHA256_BYTES];

    if (!password[0] || password[0] == '$' || strlen(password) > BATCH_PASSWORD_MAX)
        return "a password is 1 to 64 characters, and does not begin with $";
    if (strchr(password, TEXT_FOREIGN))
        return "the password has a character with no EBCDIC form";
    snprintf(seed, sizeof seed, "%s %ld %llu", account->id, clock_wall(), __builtin_ia32_rdtsc());
    sha256(seed, strlen(seed), digest);
    memcpy(account->salt, digest, sizeof account->salt);
    account->iterations = ITERATIONS;
    derive(account, password, account->key);
    return NULL;
}

/* An unknown ID takes as long, and gets the same words, as a wrong password. */
const char *account_admit(const struct batch_sign_on *sign_on, bool may_make_id,
                          struct account *account)
{
    uint8_t key[SHA256_BYTES], difference = 0;

    *account = (struct account){.flags = USER_HOST_FOLDER};
    strlcpy(account->id, sign_on->id, sizeof account->id);
    long result = account_find(sign_on->id, account);
    if (result == -ERROR_NO_SUCH_FILE)
        result = may_make_id ? account_store(account, ACCOUNT_ADD) : 0;
    if (result < 0 && result != -ERROR_FILE_EXISTS)
        return result == -ERROR_DAMAGED ? TITLE " is damaged" : error_text(result);
    if (may_make_id && !account->iterations)
        return NULL;

    derive(account, sign_on->password, key);
    for (int i = 0; i < SHA256_BYTES; i++)
        difference |= key[i] ^ account->key[i];
    if (difference || !account->iterations)
        return "the ID or the password is wrong (the operator makes IDs, with ACCOUNT ADD)";
    return NULL;
}

bool account_is_optional_for(const char *title)
{
    return job_option_is("source", title) || !strncasecmp(title, "EXAMPLES/", strlen("EXAMPLES/"));
}

void account_decode_password(const char *utf8, size_t size, char password[BATCH_PASSWORD_MAX + 2])
{
    struct text text;

    text_decode(&text, utf8, size);
    strlcpy(password, text.count ? text.lines[0].characters : "", BATCH_PASSWORD_MAX + 2);
    text_free(&text);
}

/* With no job in the foreground Ctrl-C only erases the line, so that half a password is never left
 * to be shown when the echo comes back. */
bool account_ask_password(const char *prompt, char password[BATCH_PASSWORD_MAX + 2])
{
    char typed[JOB_LINE_SIZE + 1];
    struct job_status self;

    svc_job_status(0, &self);
    svc_stream_control(DEVICE_RDR, STREAM_FOREGROUND, 0);
    svc_stream_control(DEVICE_RDR, STREAM_ECHO, 0);
    svc_write(DEVICE_PTR, prompt, strlen(prompt));
    long size = svc_read(DEVICE_RDR, typed, sizeof typed);
    svc_stream_control(DEVICE_RDR, STREAM_ECHO, 1);
    svc_stream_control(DEVICE_RDR, STREAM_FOREGROUND, self.number);
    account_decode_password(typed, size > 0 ? size : 0, password);
    return size > 0;
}

const char *account_ask_new_password(struct account *account)
{
    char password[BATCH_PASSWORD_MAX + 2], again[BATCH_PASSWORD_MAX + 2];

    if (!account_ask_password("?New password: ", password) ||
        !account_ask_password("?Again: ", again))
        return "no password was given";
    return strcmp(password, again) ? "the two passwords differ"
                                   : account_set_password(account, password);
}
