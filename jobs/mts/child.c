/* The other machines' programs, which run as children that MTS waits for. A child acts for the same
 * user. It has the terminal itself where it can, and otherwise queues that MTS fills and empties.
 */
#include "jobs/mts/run.h"

#include "jobs/mts/files.h"
#include "lib/text/words.h"

#include <stdlib.h>
#include <string.h>

#define QUEUE_BYTES (64UL << 20)
#define OUTLET_BYTES 65536
#define OUTLETS 2

/* The child's printing or its diagnostics, on the way to a unit. */
struct outlet {
    struct fdub *fdub;
    int queue;  /* 0 when it has ended, or if there is none */
    FILE *kept; /* for a unit that takes lines */
    char *text;
    size_t size;
};

struct child {
    struct session *session;
    struct start_request request;
    char line[JOB_LINE_SIZE];
    struct outlet outlets[OUTLETS];
    struct fdname scratch;
};

/* A language is one of a job's extensions, or the name of a job that has some. */
bool child_find_job(const char *language, struct job_definition *definition)
{
    if (job_for_language(language, definition) >= 0)
        return true;
    for (size_t index = 0; svc_job_list(index, definition) >= 0; index++)
        if (definition->extensions[0] && words_equal(definition->name, language))
            return true;
    return false;
}

/* Gives the child one end of a new queue as a device of its station, and returns the other end. */
static long connect(struct child *child, int device, enum open_flags own_end)
{
    static unsigned serial;
    char name[32];

    snprintf(name, sizeof name, "MTS/%u-%u", child->session->owner.job, ++serial);
    size_t capacity = own_end == OPEN_WRITE ? QUEUE_BYTES : OUTLET_BYTES;
    long theirs = child->request.station[device - 1] =
        svc_queue(name, own_end ^ (OPEN_READ | OPEN_WRITE), capacity);
    long ours = theirs < 0 ? theirs : svc_queue(name, own_end, capacity);
    if (ours < 0)
        fail(child->session, "%s", error_text(ours));
    return ours;
}

/* Writes all that the FDUB has as text, and closes the device. */
static bool export(struct fdub *from, unsigned modifiers, long device)
{
    struct line_file lines = {0};
    size_t size = 0;
    bool is_read = device >= 0 && fdub_gather(from, &lines, modifiers);
    uint8_t *bytes = is_read ? line_file_encode(&lines, FORM_TEXT, &size) : NULL;
    long result = device < 0 ? device : bytes ? svc_write(device, bytes, size) : -ERROR_NO_STORAGE;
    long closed = svc_close(device);

    free(bytes);
    line_file_free(&lines);
    if (result < 0 || (result = closed) < 0)
        return (is_read || device < 0) &&
               fail(from->session, "%s: %s", fdub_name(from), error_text(result));
    return true;
}

static bool is_plain(struct session *session, const struct fdname *name)
{
    const struct open_file *file = file_for_reading(session, name);
    return file && file->size && line_form_of_bytes(file->bytes, file->size) != FORM_NUMBERED;
}

static bool add_word(struct child *child, const char *word)
{
    return words_append(child->line, sizeof child->line, word) ||
           fail(child->session, "%s", error_text(ERROR_LINE_TOO_LONG));
}

/* A file that is plain text is named to the child; anything else is first written out as such. */
static bool add_source(struct child *child, const struct run *run, const struct job_definition *job)
{
    struct session *session = child->session;
    struct fdub *source = fdub_open(session, run->name, '?');
    const struct fdname *whole = source ? fdub_whole_file(source) : NULL;
    const char *dot = source ? strrchr(fdub_name(source), '.') : NULL;
    char word[32];
    bool is_added = false;

    snprintf(word, sizeof word, "-$RUN.%.8s",
             run->language ? run->language
             : dot         ? dot + 1
                           : job->name);
    if (whole && is_plain(session, whole))
        is_added = add_word(child, whole->title);
    else if (source && !session->problem[0] && file_name(session, word, &child->scratch))
        is_added = export(source, FD_DEFAULTS,
                          svc_open(child->scratch.title, OPEN_WRITE | OPEN_REPLACE)) &&
                   add_word(child, child->scratch.title);
    fdub_close(source);
    snprintf(word, sizeof word, "AS=%.16s", run->language ? run->language : "");
    return is_added && (!run->language || add_word(child, word));
}

/* PAR= gives the child's own operands, and name=file equates one of its files. */
static bool add_operands(struct child *child, const struct run *run)
{
    struct session *session = child->session;
    char word[3 * JOB_LINE_SIZE + 1] = " ";
    struct fdname name;

    *latin1_to_utf8(word + 1, run->par, run->par ? strlen(run->par) : 0) = '\0';
    if (run->par && strlcat(child->line, word, sizeof child->line) >= sizeof child->line)
        return fail(session, "%s", error_text(ERROR_LINE_TOO_LONG));
    for (int i = 0; i < run->equation_count; i++) {
        const char *equation = run->equations[i], *equals = strchr(equation, '=');
        if (!file_name(session, equals + 1, &name))
            return false;
        file_find_public(&name);
        snprintf(word, sizeof word, "FILE=%.*s=%s", (int)(equals - equation), equation, name.title);
        if (!add_word(child, word))
            return false;
    }
    return true;
}

static bool add_reader(struct child *child, const char *name)
{
    struct fdub *cards = fdub_open(child->session, name, '?');
    bool is_ready =
        cards && ((child->session->is_terminal && fdub_is_master_source(cards)) ||
                  export(cards, FD_DEFAULTS | FD_DATA, connect(child, DEVICE_RDR, OPEN_WRITE)));

    fdub_close(cards);
    return is_ready;
}

static bool add_outlet(struct child *child, int device, const char *name)
{
    struct session *session = child->session;
    struct outlet *outlet = &child->outlets[device - DEVICE_PTR];

    if (!(outlet->fdub = fdub_open(session, name, '\0')) || !fdub_prepare(outlet->fdub))
        return false;
    bool is_master = fdub_is_master_sink(outlet->fdub);
    if (is_master && session->is_terminal)
        return true;
    /* With one queue for both, each message keeps its place among the printing. */
    if (is_master && device == DEVICE_MSG && !child->outlets[0].kept) {
        child->request.station[DEVICE_MSG - 1] = child->request.station[DEVICE_PTR - 1];
        return true;
    }
    if (!is_master && !(outlet->kept = open_memstream(&outlet->text, &outlet->size)))
        return fail(session, "%s", error_text(ERROR_NO_STORAGE));
    return (outlet->queue = connect(child, device, OPEN_READ)) > 0;
}

static void drain(struct child *child, struct outlet *outlet)
{
    static char bytes[OUTLET_BYTES];
    long count = svc_read(outlet->queue, bytes, sizeof bytes);
    FILE *out = outlet->kept ? outlet->kept : child->session->printer.out;

    if (count > 0) {
        fwrite(bytes, 1, count, out);
        fflush(out);
    }
    if (outlet->size > LINE_FILE_BYTES_MAX)
        fail(child->session, "%s: a file holds at most 16 MB", fdub_name(outlet->fdub));
    if (count <= 0 || outlet->size > LINE_FILE_BYTES_MAX) {
        svc_close(outlet->queue);
        outlet->queue = 0;
    }
}

/* An attention is passed on. If the output can go nowhere, the child is stopped. */
static void attend(struct child *child, uint32_t job)
{
    struct session *session = child->session;

    for (bool is_stopped = false;;) {
        struct event events[OUTLETS + 2] = {{EVENT_SIGNAL, SIGNAL_ATTENTION, 0}};
        struct outlet *outlets[OUTLETS + 2] = {NULL};
        size_t count = 1;
        for (struct outlet *outlet = child->outlets; outlet < child->outlets + OUTLETS; outlet++) {
            if (outlet->queue > 0) {
                outlets[count] = outlet;
                events[count++] = (struct event){EVENT_READABLE, .value = outlet->queue};
            }
        }
        events[count] = (struct event){EVENT_JOB_ENDED, .value = job};
        long event = svc_wait(events, count + 1, 0);
        if (event < 0 || event == (long)count)
            return;
        if (event)
            drain(child, outlets[event]);
        else if (take_signal(session, SIGNAL_ATTENTION))
            svc_control(job, CONTROL_ATTENTION, 0);
        if ((session->cut_off || session->problem[0]) && !is_stopped)
            is_stopped = svc_control(job, CONTROL_STOP, 0) >= 0;
    }
}

static void close_station(struct child *child)
{
    for (int i = 0; i < DEVICE_MSG; i++) {
        if (child->request.station[i] > 0)
            svc_close(child->request.station[i]);
        child->request.station[i] = 0;
    }
}

static bool start_and_wait(struct child *child, const char *name)
{
    struct session *session = child->session;
    struct job_status status;

    fflush(session->printer.out);
    child->request.line = child->line;
    child->request.flags = session->is_terminal ? START_STATION : 0;
    long job = svc_start(&child->request);
    close_station(child);
    if (job >= 0) {
        attend(child, job);
        job = svc_collect(job, &status);
    }
    if (session->is_terminal)
        svc_stream_control(DEVICE_RDR, STREAM_FOREGROUND, session->owner.job);
    if (job < 0)
        return fail(session, "%s: %s", name, error_text(job));
    if (status.end_cause != END_EXIT || status.exit_status)
        return fail(session, "%s has %s", name,
                    status.end_cause == END_STOP ? "been stopped" : "ended abnormally");
    return true;
}

static bool deliver(struct outlet *outlet)
{
    bool is_delivered = true;

    if (outlet->queue > 0)
        svc_close(outlet->queue);
    if (outlet->kept) {
        fclose(outlet->kept);
        is_delivered = fdub_put_utf8(outlet->fdub, outlet->text, outlet->size);
        free(outlet->text);
    }
    return fdub_close(outlet->fdub) && is_delivered;
}

bool child_run(struct session *session, const struct run *run, const struct job_definition *job)
{
    struct child child = {.session = session};

    strlcpy(child.line, job->name, sizeof child.line);
    bool is_done = add_source(&child, run, job) && add_operands(&child, run) &&
                   add_reader(&child, run_unit(run, S370_SCARDS)) &&
                   add_outlet(&child, DEVICE_PTR, run_unit(run, S370_SPRINT)) &&
                   add_outlet(&child, DEVICE_MSG, run_unit(run, S370_SERCOM)) &&
                   files_settle(session);
    if (is_done) {
        say(session, "Execution begins, on the %s", job->machine[0] ? job->machine : "x86-64");
        is_done = start_and_wait(&child, run->name);
    }
    close_station(&child);
    for (int i = 0; i < OUTLETS; i++)
        is_done &= deliver(&child.outlets[i]);
    if (child.scratch.title[0])
        svc_remove(child.scratch.title);
    if (is_done)
        say(session, "Execution terminated");
    return is_done;
}

bool command_ssp(struct session *session, const struct operands *operands)
{
    struct child child = {.session = session, .line = "SSP"};

    (void)operands;
    return session->is_terminal ? start_and_wait(&child, "SSP")
                                : fail(session, "only a terminal can be a command station");
}
