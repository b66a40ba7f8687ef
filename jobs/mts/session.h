/* MTS: one re-entrant job for each user, at a terminal or in a batch deck. All text is Latin-1.
 *
 * Whatever fails says why with `fail`, and passes false, NULL or IO_FAILED up to the command loop,
 * which reports it. */
#pragma once

#include "jobs/mts/rules/fdname.h"
#include "lib/job/job.h"
#include "lib/text/batch.h"
#include "lib/text/printer.h"

#define OPERANDS_MAX 64
#define PROBLEM_SIZE 512

enum io_result {
    IO_DONE,
    IO_END,
    IO_FAILED,
    IO_ATTENTION
};

/* Cards that are read in turn: the deck, or a file of commands. */
struct cards {
    struct line_file lines;
    size_t next;
    struct cards *previous;
};

/* The command language subsystems, by their levels. Each keeps its state while another is used. */
enum subsystem {
    CLS_MTS,
    CLS_PROGRAM,
    CLS_EDITOR,
    CLS_SDS,
    SUBSYSTEMS
};

struct session {
    const struct job *job;
    struct fd_owner owner; /* its ID is empty until a sign-on */
    char id[JOB_USER_SIZE];
    bool is_fixed; /* it was started for a user, and can act for no other */
    bool is_terminal, is_launchers, has_failed, has_submitted, is_over;
    uint64_t signed_on_at, processor_time_before;

    /* *MSOURCE* and *MSINK* */
    const char *deck_title; /* NULL if the deck is on the job's own card reader */
    struct cards deck, reader;
    size_t command_card; /* the number of the deck's card that is being obeyed */
    struct printer printer;
    bool cut_off; /* nothing more can be printed: the line has dropped, or the listing is full */

    struct cards *source;              /* NULL for *MSOURCE* */
    struct fdub *sink;                 /* NULL for *MSINK* */
    char active_file[FDNAME_SIZE + 2]; /* in quotes */
    struct open_file *files;

    enum subsystem level;
    struct user_program *program;
    struct editor *editor;
    bool may_leave_data; /* the last command need not have read its cards */
    char problem[PROBLEM_SIZE];
};

/* A command's line, after its verb. */
struct operands {
    const char *text;
    int count;
    char *words[OPERANDS_MAX];
};

/* station.c: the terminal, or the deck and its listing. A line that is read lasts until the next.
 */
bool station_open(struct session *session);
bool station_read_cards(struct session *session, int device, struct line_file *lines);
enum io_result station_read(struct session *session, const char *prompt, struct file_line *line);
enum io_result station_write(struct session *session, char prefix, const struct file_line *line,
                             bool has_control);
enum io_result cards_read(struct cards *cards, struct file_line *line);
bool has_attention(const struct session *session);
bool take_signal(const struct session *session, uint32_t mask); /* lowers it, if it is up */
void say(struct session *session, const char *format, ...) __attribute__((format(printf, 2, 3)));
void say_utf8(struct session *session, const char *text, size_t size);
bool fail(struct session *session, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool fail_foreign(struct session *session, const char *name, const struct file_line *line);
void report(struct session *session);

/* commands.c */
typedef bool command_routine(struct session *session, const struct operands *operands);
char subsystem_prefix(enum subsystem level);
bool command_is_known(const char *card);
bool command_obey(struct session *session, const char *line);
command_routine command_help;

/* sign_on.c */
command_routine command_signon, command_signoff, command_set;
void sign_off(struct session *session);
void remove_temporary_files(struct session *session);

/* streams.c */
command_routine command_copy, command_list, command_source, command_sink, command_get;
void source_drop(struct session *session, bool is_all);
bool sink_drop(struct session *session);

/* catalogue.c */
command_routine command_create, command_destroy, command_empty, command_rename, command_renumber,
    command_permit, command_filestatus;

/* editor.c */
command_routine command_edit;
bool editor_obey(struct session *session, const char *line);
const char *editor_file(const struct session *session); /* NULL if there is none */
void editor_release(struct session *session);

/* run.c, program.c and child.c */
command_routine command_run, command_load, command_start, command_restart, command_unload,
    command_debug, command_sds, command_ssp;
bool program_unload(struct session *session);
void program_describe(struct session *session);

/* For the job's intercept routine. It returns only if the EXIT was not the user's program's. */
void program_take_exit(struct session *session);
