/* The MTS job: reads each line, and gives it to the subsystem that is in use. */
#include "jobs/mts/files.h"

#include "jobs/mts/run.h"
#include "lib/job/spool.h"

#include <stdlib.h>
#include <string.h>

static struct session the_session;

static intercept_routine intercept;

static void arm_intercept(void)
{
    static _Alignas(16) char stack[32768];
    svc_intercept(intercept, stack + sizeof stack);
}

/* SYSTEM ends a user's program by an EXIT, which comes here like any end of the job itself. */
static void intercept(enum end_cause cause, int status, uintptr_t address)
{
    (void)address;
    if (cause == END_EXIT) {
        arm_intercept();
        program_take_exit(&the_session);
        svc_intercept(NULL, NULL);
    }
    if (cause == END_DUMP && the_session.program && the_session.program->has_started)
        s370_program_dump(the_session.program->program, stderr);
    remove_temporary_files(&the_session);
    svc_exit(status);
}

static bool is_comment(const char *line)
{
    line += line[0] == '$';
    return line[0] == '*' || batch_abbreviates(line, strcspn(line, " "), "COMMENT", 3);
}

/* Cards that no command has read are never shown: one of them may be a password. */
static void pass_over_data(struct session *session)
{
    struct cards *deck = &session->deck;
    size_t count = 0;

    for (; deck->next < deck->lines.count; deck->next++) {
        const char *card = deck->lines.lines[deck->next].text;
        if (session->id[0] ? card[0] == '$' && (!count || command_is_known(card))
                           : batch_is_sign_on(card))
            break;
        if (batch_card_length(card) && !(card[0] == '$' && is_comment(card)) && !count++)
            session->command_card = deck->next + 1;
    }
    if (count && !session->may_leave_data)
        fail(session, "%lu card%s passed over: %s", count, count == 1 ? " is" : "s are",
             session->id[0] ? "in a deck, a command begins with $" : "a deck begins with $SIGNON");
    report(session);
}

static enum io_result read_command(struct session *session, struct file_line *line)
{
    const char prompt[] = {subsystem_prefix(session->level), '\0'};

    while (session->source) {
        if (cards_read(session->source, line) == IO_DONE)
            return IO_DONE;
        source_drop(session, false);
    }
    if (session->is_terminal)
        return station_read(session, prompt, line);
    if (session->level == CLS_MTS)
        pass_over_data(session);
    session->command_card = session->deck.next + 1;
    return cards_read(&session->deck, line);
}

static void obey(struct session *session, const struct file_line *card)
{
    bool is_typed = session->is_terminal && !session->source;
    size_t length = is_typed ? card->length : batch_card_length(card->text);
    char copy[JOB_LINE_SIZE];

    snprintf(copy, sizeof copy, "%.*s", (int)length, card->text);
    const char *line = copy + strspn(copy, " ");
    if (!*line)
        return;
    /* A deck has nobody to bring it back from the editor. */
    if (line[0] == '$' && !session->is_terminal)
        session->level = CLS_MTS;
    bool is_editors = session->level == CLS_EDITOR && line[0] != '$';
    if (!is_typed && !batch_is_sign_on(line) && !batch_is_command(line, "ENDFILE", 7))
        say(session, "%s", line);
    session->may_leave_data = false;

    if (!is_editors && is_comment(line))
        return;
    if (length >= sizeof copy)
        fail(session, "%s", error_text(ERROR_LINE_TOO_LONG));
    else if (card->foreign && !batch_is_sign_on(line))
        fail_foreign(session, "*SOURCE*", card);
    else if (is_editors)
        editor_obey(session, line);
    else
        session->may_leave_data |= !command_obey(session, line);
}

static void take_attention(struct session *session)
{
    if (take_signal(session, SIGNAL_ATTENTION)) {
        source_drop(session, true);
        fputc('\n', session->printer.out);
        say(session, "Attention!");
    }
}

static void converse(struct session *session)
{
    struct file_line line;

    while (!session->is_over && !session->cut_off) {
        enum io_result result = read_command(session, &line);
        if (result == IO_END)
            break;
        if (result == IO_DONE)
            obey(session, &line);
        report(session);
        files_settle(session);
        report(session);
        take_attention(session);
        fflush(session->printer.out);
    }
    sign_off(session);
}

static int mts_main(const struct job *job)
{
    struct session *session = &the_session;
    struct job_status self;

    svc_job_status(0, &self);
    session->job = job;
    session->owner = (struct fd_owner){session->id, self.number};
    session->is_fixed = self.user[0];
    session->deck_title = job->word_count > 1 ? job->words[1] : NULL;
    session->is_launchers = session->deck_title && job_option_is("source", session->deck_title);
    session->command_card = 1;
    arm_intercept();

    if (station_open(session)) {
        if (session->is_terminal)
            say(session, "Michigan Terminal System, job %u. Type $SIGNON and your ID, or $HELP.",
                self.number);
        converse(session);
        if (!session->is_terminal && !session->signed_on_at && !session->has_failed)
            fail(session, "there is no deck: one begins with $SIGNON");
    }
    report(session);
    fflush(session->printer.out);
    /* The system, and its temporary pack, end with this job. */
    if (session->is_launchers && session->has_submitted)
        spool_submit(SPOOL_WAIT, "", NULL, 0, NULL);
    svc_intercept(NULL, NULL);
    return !session->is_terminal && (session->has_failed || session->cut_off) ? EXIT_ABNORMAL
                                                                              : EXIT_NORMAL;
}

JOB(mts) = {
    .name = "MTS",
    .version = 1,
    .bits = JOB_REENTRANT | JOB_RELOCATABLE,
    .machine = "S/370",
    .extensions = ".mts",
    .usage = "[title]",
    .summary = "The Michigan Terminal System: sign on here, or run a batch deck",
    .details =
        "With no title the console becomes a terminal, until $SIGNOFF. ACCOUNT ADD makes an ID to\n"
        "sign on with, and $HELP lists MTS's commands. --terminals gives more terminals.",
    .header = {.entry = mts_main, .devices = STATION_DEVICES},
};
