/* The editor, as a command language subsystem. Each change is on the pack before the next prompt;
 * what the editor keeps is the file's name, the current line, and what UNDO needs. */
#include "jobs/mts/fdub.h"

#include "jobs/mts/files.h"
#include "jobs/mts/rules/edit.h"

#include <stdlib.h>
#include <string.h>

#define UNDO_LEVELS 16
#define UNDO_BYTES_MAX (48UL << 20)

struct version {
    uint8_t *bytes;
    size_t size;
    int32_t current;
};

struct editor {
    struct fdname name;
    struct edit edit;
    struct version versions[UNDO_LEVELS + 1]; /* the newest is the file as the editor left it */
    size_t count;
};

static void drop_oldest(struct editor *editor)
{
    free(editor->versions[0].bytes);
    memmove(editor->versions, editor->versions + 1, --editor->count * sizeof editor->versions[0]);
}

static void drop_versions(struct editor *editor)
{
    while (editor->count)
        drop_oldest(editor);
}

/* A file of the host is read back with its lines numbered afresh. */
static struct version version_of(const struct editor *editor, const struct line_file *lines)
{
    struct version version = {.current = editor->edit.current};

    version.bytes =
        line_file_encode(lines, line_form_for(lines, editor->name.kind != FD_HOST), &version.size);
    return version;
}

static void keep(struct editor *editor, struct version version)
{
    while (editor->count > 1 &&
           (editor->count > UNDO_LEVELS || editor->count * version.size > UNDO_BYTES_MAX))
        drop_oldest(editor);
    if (version.bytes)
        editor->versions[editor->count++] = version;
    else
        drop_versions(editor);
}

/* If anything else has changed the file, the editor's own earlier changes cannot be undone. */
static struct open_file *begin_change(struct session *session)
{
    struct editor *editor = session->editor;
    struct open_file *file = file_for_writing(session, &editor->name);

    if (!file)
        return NULL;
    struct version now = version_of(editor, &file->lines);
    const struct version *newest = editor->count ? &editor->versions[editor->count - 1] : NULL;
    if (newest && now.bytes && newest->size == now.size &&
        !memcmp(newest->bytes, now.bytes, now.size))
        free(editor->versions[--editor->count].bytes);
    else
        drop_versions(editor);
    keep(editor, now);
    editor->edit.file = &file->lines;
    return file;
}

/* A change that has failed is simply not saved. */
static bool end_change(struct session *session, struct open_file *file, const char *problem)
{
    struct editor *editor = session->editor;
    struct edit *edit = &editor->edit;

    if (problem)
        return fail(session, "%s", problem);
    if (editor->name.kind == FD_HOST)
        edit->current = (int32_t)(line_file_find(&file->lines, edit->current) + 1) * LINE_ONE;
    keep(editor, version_of(editor, &file->lines));
    file->is_changed = true;
    if (edit->has_renumbered)
        say(session, "There was no room between the lines, so the file has been renumbered");
    return files_settle(session);
}

static bool show(void *context, const struct file_line *line)
{
    static char text[LINE_NUMBER_SIZE + LINE_BYTES_MAX];
    size_t margin = strlen(line_number_margin(line->number, text));

    memcpy(text + margin, line->text, line->length);
    station_write(context, ':', &(struct file_line){.length = margin + line->length, .text = text},
                  false);
    return !has_attention(context);
}

/* What has been typed goes in, however the typing ends. */
static bool insert_lines(struct session *session)
{
    bool is_typed = session->is_terminal && !session->source;
    struct fdub *source = files_settle(session) ? fdub_open(session, "*SOURCE*", '?') : NULL;
    struct line_file lines = {0};
    const char *problem = NULL;
    struct file_line line;

    while (source && !problem && fdub_read(source, &line, FD_ENDFILE) == IO_DONE &&
           (line.length || !is_typed))
        problem = line_file_append(&lines, &line);
    fdub_close(source);
    struct open_file *file = lines.count ? begin_change(session) : NULL;
    bool is_done =
        file &&
        end_change(session, file, problem ? problem : edit_insert(&session->editor->edit, &lines));
    line_file_free(&lines);
    return is_done;
}

static bool undo(struct session *session)
{
    struct editor *editor = session->editor;
    struct open_file *file = begin_change(session);

    if (!file || editor->count < 2)
        return fail(session, "there is no change to undo");
    free(editor->versions[--editor->count].bytes);
    struct version last = editor->versions[--editor->count];
    line_file_free(&file->lines);
    const char *problem = line_file_decode(&file->lines, last.bytes, last.size);
    free(last.bytes);
    editor->edit.current = last.current;
    editor->edit.has_renumbered = false;
    return end_change(session, file, problem);
}

static bool help(struct session *session)
{
    for (const struct edit_verb *verb = edit_verbs; verb->name; verb++)
        say(session, "%-9s%s", verb->name, verb->help);
    say(session,
        "UNDO takes back a change. STOP leaves; MTS leaves so that $EDIT comes back here.");
    say(session,
        "Lines are n, n m or /FILE, or else the current one; * is current, *F first, *L last.");
    return true;
}

static bool is_word(const char *line, const char *word, size_t least)
{
    return batch_abbreviates(line, strcspn(line, " "), word, least);
}

static bool obey_verb(struct session *session, const struct edit_verb *verb)
{
    struct editor *editor = session->editor;
    struct open_file *file =
        verb->changes ? begin_change(session) : file_for_reading(session, &editor->name);
    int32_t current = editor->edit.current;

    if (!file)
        return false;
    editor->edit.file = &file->lines;
    const char *problem = verb->obey(&editor->edit);
    if (problem) {
        editor->edit.current = current;
        return fail(session, "%s", problem);
    }
    if (editor->edit.wants_lines)
        return insert_lines(session);
    return !verb->changes || end_change(session, file, NULL);
}

bool editor_obey(struct session *session, const char *line)
{
    const struct edit_verb *verb;

    if (is_word(line, "EDIT", 1))
        return command_obey(session, line);
    if (is_word(line, "UNDO", 1))
        return undo(session);
    if (is_word(line, "HELP", 1))
        return help(session);
    if (is_word(line, "STOP", 2))
        editor_release(session);
    else if (is_word(line, "MTS", 2))
        session->level = CLS_MTS;
    else if ((verb = edit_begin(&session->editor->edit, line)))
        return obey_verb(session, verb);
    else
        return fail(session, "the editor has no such verb; HELP lists them, and STOP leaves");
    return true;
}

const char *editor_file(const struct session *session)
{
    return session->editor ? session->editor->name.name : NULL;
}

void editor_release(struct session *session)
{
    if (session->editor)
        drop_versions(session->editor);
    free(session->editor);
    session->editor = NULL;
    session->level = CLS_MTS;
}

bool command_edit(struct session *session, const struct operands *operands)
{
    const struct open_file *file;
    struct fdname name;

    if (operands->count) {
        if (!file_name(session, operands->words[0], &name))
            return false;
        file_find_public(&name);
        if (!(file = file_for_reading(session, &name)))
            return false;
        editor_release(session);
        if (!(session->editor = calloc(1, sizeof *session->editor)))
            return fail(session, "%s", error_text(ERROR_NO_STORAGE));
        session->editor->name = name;
        session->editor->edit =
            (struct edit){.current = file->lines.count ? file->lines.lines[0].number : 0,
                          .context = session,
                          .show = show};
    }
    if (!session->editor)
        return fail(session, "the form is $EDIT file");
    session->level = CLS_EDITOR;
    return true;
}
