/* The master source and sink: a terminal, or a deck and its listing. */
#include "jobs/mts/files.h"
#include "lib/job/spool.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#define OUTPUT_BUFFER_BYTES 4096

/* A listing on the spool has a limit, so that a job that loops cannot fill the pack. */
static int write_out(void *context, const char *bytes, int size)
{
    static const char too_long[] = "\n#The listing has passed 16 MB, and the job is ended\n";
    static size_t written;
    struct session *session = context;

    if (session->cut_off)
        return size;
    written += size;
    if (written > SPOOL_BYTES_MAX &&
        svc_stream_control(DEVICE_PTR, STREAM_KIND, 0) == STREAM_FILE) {
        svc_write(DEVICE_PTR, too_long, strlen(too_long));
        session->cut_off = true;
    } else if (svc_write(DEVICE_PTR, bytes, size) < 0) {
        session->cut_off = true;
    }
    return size;
}

bool station_read_cards(struct session *session, int device, struct line_file *lines)
{
    char *bytes = NULL, part[OUTPUT_BUFFER_BYTES];
    size_t size = 0, total = 0;
    FILE *all = open_memstream(&bytes, &size);
    long count = all ? 0 : -ERROR_NO_STORAGE;

    while (all && (count = svc_read(device, part, sizeof part)) > 0 &&
           (total += count) <= TEXT_BYTES_MAX)
        fwrite(part, 1, count, all);
    if (all)
        fclose(all);
    const char *problem = count ? error_text(count < 0 ? count : ERROR_TOO_LARGE)
                                : line_file_decode(lines, (uint8_t *)bytes, size);
    free(bytes);
    return !problem || fail(session, "the cards cannot be read: %s", problem);
}

bool station_open(struct session *session)
{
    session->printer.out = funopen(session, NULL, write_out, NULL, NULL);
    if (!session->printer.out)
        svc_exit(EXIT_ABNORMAL);
    setvbuf(session->printer.out, NULL, _IOFBF, OUTPUT_BUFFER_BYTES);
    session->is_terminal =
        !session->deck_title && svc_stream_control(DEVICE_RDR, STREAM_KIND, 0) == STREAM_KEYBOARD;
    if (session->is_terminal) {
        svc_control(0, CONTROL_TAKE_ATTENTIONS, 1);
        svc_stream_control(DEVICE_RDR, STREAM_FOREGROUND, session->owner.job);
        return true;
    }
    long deck = session->deck_title ? svc_open(session->deck_title, OPEN_READ) : DEVICE_RDR;
    if (deck < 0)
        return fail(session, "the cards cannot be read: %s", error_text(deck));
    return station_read_cards(session, deck, &session->deck.lines);
}

bool has_attention(const struct session *session)
{
    return session->job->page->signals & SIGNAL_ATTENTION || session->cut_off;
}

bool take_signal(const struct session *session, uint32_t mask)
{
    _Atomic uint32_t *signals = &session->job->page->signals;
    return *signals & mask && atomic_fetch_and(signals, ~mask) & mask;
}

enum io_result cards_read(struct cards *cards, struct file_line *line)
{
    if (cards->next == cards->lines.count)
        return IO_END;
    *line = cards->lines.lines[cards->next++];
    return IO_DONE;
}

static bool is_line_waiting(void)
{
    const struct event events[] = {{EVENT_READABLE, .value = DEVICE_RDR}, {EVENT_TIME, 0, 0}};
    return svc_wait(events, 2, 0) == 0;
}

/* Only a line with nothing on it has no length. */
static const char *decode(const char *typed, size_t size, struct file_line *line)
{
    static struct text text;

    text_free(&text);
    const char *problem = text_decode(&text, typed, size);
    if (!problem && text.count && text.lines[0].length)
        *line = (struct file_line){0, text.lines[0].foreign, text.lines[0].length,
                                   text.lines[0].characters};
    else
        *line = (struct file_line){0, 0, size > 1, size > 1 ? " " : ""};
    return problem;
}

/* Lines that are pasted come faster than files could be settled, so that waits for a pause. */
enum io_result station_read(struct session *session, const char *prompt, struct file_line *line)
{
    static int32_t lines_typed;
    char typed[JOB_LINE_SIZE + 1];

    for (;;) {
        fputs(prompt, session->printer.out);
        fflush(session->printer.out);
        if (has_attention(session))
            return IO_ATTENTION;
        if (session->files && !is_line_waiting() && !files_settle(session))
            return IO_FAILED;
        long size = svc_read(DEVICE_RDR, typed, sizeof typed);
        if (!size || size == -ERROR_INTERRUPTED)
            return size ? IO_ATTENTION : IO_END;
        const char *problem = size < 0 ? error_text(size) : decode(typed, size, line);
        lines_typed = lines_typed % LINE_FILE_LINES_MAX + 1;
        line->number = lines_typed * LINE_ONE;
        if (!problem)
            return IO_DONE;
        say(session, "That line is not taken: %s", problem);
    }
}

static void print_prefixed(struct session *session, char prefix, const char *text, size_t length)
{
    if (prefix)
        fputc(prefix, session->printer.out);
    printer_latin1(&session->printer, text, length);
}

/* A terminal has no pages, so a new page is an empty line there. */
enum io_result station_write(struct session *session, char prefix, const struct file_line *line,
                             bool has_control)
{
    size_t skipped = 0;

    if (has_control && line->length)
        skipped = printer_control(
            &session->printer, session->is_terminal && line->text[0] == '1' ? '0' : line->text[0]);
    print_prefixed(session, session->is_terminal ? prefix : 0, line->text + skipped,
                   line->length - skipped);
    return IO_DONE;
}

void say(struct session *session, const char *format, ...)
{
    char text[2 * JOB_LINE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    print_prefixed(session, subsystem_prefix(session->level), text, strlen(text));
}

void say_utf8(struct session *session, const char *text, size_t size)
{
    struct text lines;

    text_decode(&lines, text, size);
    for (size_t i = 0; i < lines.count; i++)
        say(session, "%s", lines.lines[i].characters);
    text_free(&lines);
}

/* The first cause is the one that is told. */
bool fail(struct session *session, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    if (!session->problem[0])
        vsnprintf(session->problem, sizeof session->problem, format, arguments);
    va_end(arguments);
    return false;
}

bool fail_foreign(struct session *session, const char *name, const struct file_line *line)
{
    char number[LINE_NUMBER_SIZE];

    return fail(session, "%s:%s:%lu: U+%04X has no EBCDIC form", name,
                line_number_text(line->number, number),
                strcspn(line->text, (char[]){TEXT_FOREIGN, '\0'}) + 1, line->foreign);
}

/* Under `glasshouse run` the listing is the output, so a failure is also told apart from it. */
void report(struct session *session)
{
    if (!session->problem[0])
        return;
    say(session, "%s", session->problem);
    if (session->is_launchers) {
        fflush(session->printer.out);
        fprintf(stderr, "%s:%lu:1: ", job_file_name(session->deck_title), session->command_card);
        printer_put_latin1(stderr, session->problem, strlen(session->problem));
        fputc('\n', stderr);
    }
    session->has_failed = true;
    session->problem[0] = '\0';
}
