/* Commands that move lines, or say where lines are to come from and go. */
#include "jobs/mts/fdub.h"

#include "jobs/mts/files.h"
#include "lib/text/words.h"

#include <stdlib.h>
#include <string.h>

#define SOURCES_MAX 16

struct transfer {
    struct fdub *from, *to;
    bool shows_numbers, has_warned;
    unsigned modifiers;
};

static bool pass_on(struct transfer *transfer, const struct file_line *line)
{
    struct session *session = transfer->to->session;
    static char listed[LINE_NUMBER_SIZE + LINE_BYTES_MAX];
    char number[LINE_NUMBER_SIZE];

    if (line->foreign && line->foreign != REPLACEMENT_CHARACTER && !transfer->has_warned) {
        transfer->has_warned = true;
        say(session,
            "%s:%s:%lu: warning: U+%04X has no EBCDIC form, and is copied as the substitute "
            "character",
            fdub_name(transfer->from), line_number_text(line->number, number),
            strcspn(line->text, (char[]){TEXT_FOREIGN, '\0'}) + 1, line->foreign);
    }
    if (!transfer->shows_numbers)
        return fdub_put(transfer->to, line, transfer->modifiers);
    size_t margin = strlen(line_number_margin(line->number, listed));
    memcpy(listed + margin, line->text, line->length);
    return fdub_put(transfer->to,
                    &(struct file_line){line->number, line->foreign, margin + line->length, listed},
                    FD_DEFAULTS);
}

/* What is typed is passed on line by line, so that none is lost with the connection. */
static bool transfer_typed(struct transfer *transfer)
{
    enum io_result result = fdub_prepare(transfer->to) ? IO_DONE : IO_FAILED;
    struct file_line line;

    while (result == IO_DONE &&
           (result = fdub_read(transfer->from, &line, transfer->modifiers)) == IO_DONE)
        if (!pass_on(transfer, &line))
            return false;
    return result == IO_END;
}

/* Anything else is read whole before a line is written, so a file can be copied onto itself. */
static bool transfer_stored(struct transfer *transfer)
{
    struct line_file lines = {0};
    bool is_done =
        fdub_gather(transfer->from, &lines, transfer->modifiers) && fdub_prepare(transfer->to);

    for (size_t i = 0; is_done && i < lines.count; i++)
        is_done = pass_on(transfer, &lines.lines[i]);
    line_file_free(&lines);
    return is_done;
}

/* [from] [[word] to] */
static bool transfer_lines(struct session *session, const struct operands *operands,
                           const char *word, bool shows_numbers)
{
    struct transfer transfer = {.shows_numbers = shows_numbers};
    char *const *next = operands->words, *const *end = next + operands->count;
    const char *from = next < end && !words_equal(*next, word) ? *next++ : "*SOURCE*";

    next += end - next == 2 && words_equal(*next, word);
    if (end - next > 1 || (next < end && words_equal(*next, word)))
        return fail(session, "give a name to read, then %s and a name to write", word);
    bool is_done = (transfer.from = fdub_open(session, from, '>')) &&
                   (transfer.to = fdub_open(session, next < end ? *next : "*SINK*", '>'));
    if (is_done) {
        transfer.modifiers = shows_numbers ? FD_DEFAULTS & ~FD_CONCATENATION : FD_DEFAULTS;
        is_done = session->is_terminal && fdub_is_master_source(transfer.from)
                      ? transfer_typed(&transfer)
                      : transfer_stored(&transfer);
    }
    fdub_close(transfer.from);
    return fdub_close(transfer.to) && is_done;
}

bool command_copy(struct session *session, const struct operands *operands)
{
    return transfer_lines(session, operands, "TO", false);
}

bool command_list(struct session *session, const struct operands *operands)
{
    return transfer_lines(session, operands, "ON", true);
}

void source_drop(struct session *session, bool is_all)
{
    for (struct cards *cards; (cards = session->source);) {
        session->source = cards->previous;
        line_file_free(&cards->lines);
        free(cards);
        if (!is_all)
            break;
    }
}

bool command_source(struct session *session, const struct operands *operands)
{
    const char *name = operands->words[0];
    struct line_file lines = {0};
    int depth = 0;

    for (const struct cards *cards = session->source; cards; cards = cards->previous)
        depth++;
    if (words_equal(name, "PREVIOUS") || words_equal(name, "*MSOURCE*") || depth == SOURCES_MAX) {
        source_drop(session, !words_equal(name, "PREVIOUS"));
        return depth < SOURCES_MAX || fail(session, "$SOURCE goes at most 16 files deep");
    }
    struct cards *cards =
        fdname_gather(session, name, &lines, FD_DEFAULTS) ? malloc(sizeof *cards) : NULL;
    if (!cards) {
        line_file_free(&lines);
        return false;
    }
    *cards = (struct cards){.lines = lines, .previous = session->source};
    session->source = cards;
    return true;
}

bool sink_drop(struct session *session)
{
    struct fdub *sink = session->sink;

    session->sink = NULL;
    return fdub_close(sink);
}

bool command_sink(struct session *session, const struct operands *operands)
{
    const char *name = operands->words[0];
    struct fdub *sink = NULL;

    if (!words_equal(name, "PREVIOUS") && !words_equal(name, "*MSINK*") &&
        !((sink = fdub_open(session, name, '>')) && fdub_prepare(sink))) {
        fdub_close(sink);
        return false;
    }
    bool is_closed = sink_drop(session);
    session->sink = sink;
    return is_closed;
}

bool command_get(struct session *session, const struct operands *operands)
{
    struct fdname name;

    if (!file_name(session, operands->words[0], &name))
        return false;
    file_find_public(&name);
    if (!file_for_reading(session, &name))
        return false;
    snprintf(session->active_file, sizeof session->active_file, "'%s'", name.name);
    return true;
}
