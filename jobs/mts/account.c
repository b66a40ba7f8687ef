/* ACCOUNT: the operator's commands for users' IDs. */
#include "lib/job/accounts.h"
#include "lib/text/words.h"

#include <string.h>
#include <strings.h>

#define USAGE "[ADD|CHANGE|REMOVE id [HOST|NOHOST] [PW]]"

static int list_accounts(const struct job *job)
{
    static struct account accounts[ACCOUNTS_MAX];
    long count = accounts_read(accounts);

    if (count < 0)
        return job_refuse(job, "%s", error_text(count));
    for (long i = 0; i < count; i++)
        printf("%-8s %s%s\n", accounts[i].id,
               accounts[i].flags & USER_HOST_FOLDER ? "HOST" : "NOHOST",
               accounts[i].iterations ? "" : ", NO PASSWORD");
    printf("%ld ACCOUNT%s.\n", count, count == 1 ? "" : "S");
    return EXIT_NORMAL;
}

/* A script has no keyboard to ask at, and echoes nothing, so it gives the password in its line. */
static const char *take_password(struct account *account, const char *given)
{
    char password[BATCH_PASSWORD_MAX + 2];

    if (svc_stream_control(DEVICE_RDR, STREAM_KIND, 0) == STREAM_KEYBOARD)
        return given ? "PW= is for scripts: leave it out, and the password is asked for unseen"
                     : account_ask_new_password(account);
    if (!given)
        return "in a script, give PW=password";
    account_decode_password(given, strlen(given), password);
    return account_set_password(account, password);
}

static const char *take_options(const struct job *job, struct account *account, bool is_new)
{
    bool wants_password = is_new || job->word_count == 3;
    const char *given = NULL;

    for (int i = 3; i < job->word_count; i++) {
        const char *word = job->words[i];
        if (words_equal(word, "HOST") || words_equal(word, "NOHOST"))
            account->flags = words_equal(word, "HOST") ? USER_HOST_FOLDER : 0;
        else if (words_equal(word, "PW"))
            wants_password = true;
        else if (!strncasecmp(word, "PW=", 3))
            given = word + 3;
        else
            return "after the ID may come only HOST, NOHOST and PW";
    }
    return wants_password || given ? take_password(account, given) : NULL;
}

static const char *change_account(const struct job *job, struct account *account,
                                  enum account_change change)
{
    long result = account_find(account->id, account);
    const char *problem = NULL;

    if (change == ACCOUNT_ADD && result >= 0)
        return "there is such an ID already";
    if (result == -ERROR_NO_SUCH_FILE && change != ACCOUNT_ADD)
        return "there is no such ID";
    if (change != ACCOUNT_REMOVE)
        problem = take_options(job, account, change == ACCOUNT_ADD);
    if (!problem && (result = account_store(account, change)) < 0)
        problem = error_text(result);
    return problem;
}

static int account_main(const struct job *job)
{
    static const struct {
        const char *verb, *done;
    } changes[] = {
        [ACCOUNT_ADD] = {"ADD", "ADDED"},
        [ACCOUNT_REPLACE] = {"CHANGE", "CHANGED"},
        [ACCOUNT_REMOVE] = {"REMOVE", "REMOVED; ITS FILES STAY"},
    };
    struct account account = {0};

    if (job->word_count == 1)
        return list_accounts(job);
    for (enum account_change change = 0; job->word_count > 2 && change <= ACCOUNT_REMOVE;
         change++) {
        if (!words_equal(job->words[1], changes[change].verb))
            continue;
        const char *problem = batch_read_id(job->words[2], account.id);
        if (problem || (problem = change_account(job, &account, change)))
            return job_refuse(job, "%s: %s", job->words[2], problem);
        printf("%s %s.\n", account.id, changes[change].done);
        return EXIT_NORMAL;
    }
    return job_refuse(job, "give " USAGE);
}

JOB(account) = {
    .name = "ACCOUNT",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_SYSTEM,
    .usage = USAGE,
    .summary = "List, make, change or remove the IDs that users sign on to MTS with",
    .details =
        "An ID is 1 to 8 letters and digits. HOST lets it reach the host folder. ADD, and CHANGE\n"
        "with PW, ask for the password without echoing it; a script gives PW=password instead.",
    .header = {.entry = account_main, .devices = STATION_DEVICES},
};
