/* $SIGNON and $SIGNOFF. From the one to the other the job acts for its user, and it is the
 * supervisor that then enforces every permit. */
#include "jobs/mts/files.h"

#include "lib/abi/load.h"
#include "lib/job/accounts.h"
#include "lib/text/words.h"

#include <string.h>
#include <time.h>

#define PENALTY (500 * MILLISECOND) /* for a wrong password at a terminal */

static bool is_other_session(uint32_t job, const char *id)
{
    struct job_status status;
    return job && svc_job_status(job, &status) >= 0 && !strcmp(status.user, id);
}

/* Its own go, and any that a job left when the power was cut. It is safe in an intercept routine.
 */
void remove_temporary_files(struct session *session)
{
    char name[FDNAME_SIZE], title[FILE_NAME_SIZE + JOB_USER_SIZE];
    struct file_status file;

    for (bool has_removed = session->id[0]; has_removed;) {
        long directory = svc_directory(session->id);
        has_removed = false;
        while (svc_read(directory, &file, sizeof file) == sizeof file) {
            uint32_t job = session->owner.job;
            if (file.name[0] != '-' ||
                (!fdname_of_entry(file.name, &job, name) && is_other_session(job, session->id)))
                continue;
            snprintf(title, sizeof title, "%s/%s", session->id, file.name);
            has_removed |= svc_remove(title) >= 0;
        }
        svc_close(directory);
    }
}

static uint64_t processor_time(void)
{
    struct job_status self;

    svc_job_status(0, &self);
    return self.cpu_nanoseconds;
}

static const char *time_of_day(void)
{
    static char text[32];
    time_t now = clock_wall() / (int64_t)SECOND;

    strftime(text, sizeof text, "%H:%M:%S on %Y-%m-%d", gmtime(&now));
    return text;
}

void sign_off(struct session *session)
{
    if (!session->id[0])
        return;
    program_unload(session);
    editor_release(session);
    source_drop(session, true);
    sink_drop(session);
    files_settle(session);
    report(session);
    remove_temporary_files(session);
    say(session, "User %s signed off at %s; %.2f seconds elapsed, %.2f of the processor's",
        session->id, time_of_day(), (double)(clock_monotonic() - session->signed_on_at) / SECOND,
        (double)(processor_time() - session->processor_time_before) / SECOND);
    session->id[0] = session->active_file[0] = '\0';
    svc_user("", 0);
}

bool command_signoff(struct session *session, const struct operands *operands)
{
    (void)operands;
    sign_off(session);
    session->is_over = session->is_terminal;
    return true;
}

static bool is_load_too_high(void)
{
    long address = svc_share(LOAD_PAGE_NAME, sizeof(struct load_page));
    bool refuses = address >= 0 && ((const struct load_page *)address)->refuses_sign_ons;

    if (address >= 0)
        svc_release((void *)address);
    return refuses;
}

static void take_password_card(struct cards *deck, struct batch_sign_on *sign_on)
{
    while (deck->next < deck->lines.count && !batch_card_length(deck->lines.lines[deck->next].text))
        deck->next++;
    if (deck->next < deck->lines.count)
        deck->next += batch_read_password(deck->lines.lines[deck->next].text, sign_on);
}

static const char *admit(struct session *session, struct batch_sign_on *sign_on)
{
    struct job_status self;
    struct account account;

    svc_job_status(0, &self);
    if (!session->is_terminal)
        take_password_card(&session->deck, sign_on);
    if (session->is_fixed)
        return strcmp(self.user, sign_on->id) ? "this job was started for another user" : NULL;
    if (session->is_terminal) {
        if (sign_on->password[0])
            return "PW= is for decks; a terminal asks for the password, unseen";
        if (is_load_too_high())
            return "the load is too high for anyone to sign on; try again later";
        fflush(session->printer.out);
        if (!account_ask_password("?Password: ", sign_on->password))
            return "no password was given";
    }
    const char *problem = account_admit(
        sign_on, session->deck_title && account_is_optional_for(session->deck_title), &account);
    long result = problem ? 0 : svc_user(account.id, account.flags);
    if (problem && session->is_terminal)
        job_pause(PENALTY);
    return result < 0 ? error_text(result) : problem;
}

bool command_signon(struct session *session, const struct operands *operands)
{
    struct batch_sign_on sign_on;
    const char *problem = batch_read_sign_on(operands->text, &sign_on);

    if (session->id[0] && (session->is_terminal || session->source))
        return fail(session, "%s is signed on already", session->id);
    sign_off(session);
    if (!session->is_terminal) {
        printer_new_page(&session->printer);
        say(session, "$SIGNON %s", sign_on.id);
    }
    if (problem || (problem = admit(session, &sign_on)))
        return fail(session, "not signed on: %s", problem);
    strlcpy(session->id, sign_on.id, sizeof session->id);
    session->signed_on_at = clock_monotonic();
    session->processor_time_before = processor_time();
    remove_temporary_files(session);
    say(session, "User %s signed on at %s", session->id, time_of_day());
    return true;
}

static const char *change_password(const char *id)
{
    struct batch_sign_on sign_on = {0};
    struct account account;
    const char *problem;

    strlcpy(sign_on.id, id, sizeof sign_on.id);
    account_ask_password("?Old password: ", sign_on.password);
    if ((problem = account_admit(&sign_on, false, &account)) ||
        (problem = account_ask_new_password(&account)))
        return problem;
    long result = account_store(&account, ACCOUNT_REPLACE);
    return result < 0 ? error_text(result) : NULL;
}

/* Only the operator can reach the accounts, so for this one step the job is the operator's again.
 */
bool command_set(struct session *session, const struct operands *operands)
{
    struct job_status self;

    if (!words_equal(operands->words[0], "PW") || !session->is_terminal || session->is_fixed)
        return fail(session,
                    "the form is $SET PW, at a terminal, which then asks for the password");
    fflush(session->printer.out);
    svc_job_status(0, &self);
    svc_user("", 0);
    const char *problem = change_password(session->id);
    svc_user(session->id, self.may_use_host ? USER_HOST_FOLDER : 0);
    if (problem)
        return fail(session, "the password is unchanged: %s", problem);
    say(session, "The password is changed");
    return true;
}
