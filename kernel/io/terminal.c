#include "kernel/io/terminal.h"

#include "kernel/job/control.h"
#include "kernel/mm/frames.h"
#include "kernel/sched/dispatch.h"

#include <string.h>

#define CONTROL_C 0x03
#define OUTPUT_BYTES 32768
#define WRITE_PART 2048
/* Enough for a part with its carriage returns, and for hiding and showing the typed line. */
#define ROOM_NEEDED (2 * WRITE_PART + 2 * EDITOR_ECHO_MAX + PROMPT_SIZE)

#define ALTERNATE_SCREEN "\033[?1049h"
#define NORMAL_SCREEN "\033[?1049l"
#define ENTER_SCREEN ALTERNATE_SCREEN "\033[?25l\033[2J"
#define LEAVE_SCREEN "\033[2J\033[H\033[?25h" NORMAL_SCREEN "\r"

static void emit(void *context, const char *text, size_t length)
{
    struct terminal *terminal = context;

    ring_put(&terminal->output, text, length);
    if (terminal->mirror)
        terminal->mirror(text, length);
}

static void emit_text(struct terminal *terminal, const char *text, size_t length)
{
    for (const char *end; (end = memchr(text, '\n', length)); text = end + 1) {
        emit(terminal, text, end - text);
        emit(terminal, "\r\n", 2);
        length -= end + 1 - text;
    }
    emit(terminal, text, length);
}

static void new_line(struct terminal *terminal)
{
    emit(terminal, "\r\n", 2);
    terminal->prompt_length = 0;
}

static bool is_typing(const struct terminal *terminal)
{
    return terminal->edited == EDIT_MORE && terminal->editor.length;
}

static void reveal(struct terminal *terminal)
{
    emit(terminal, terminal->prompt, terminal->prompt_length);
    if (is_typing(terminal))
        editor_show(&terminal->editor);
    terminal->is_hidden = false;
}

static void write_above(struct terminal *terminal, const char *text, size_t length)
{
    if (!terminal->is_hidden)
        emit(terminal, "\r\033[K", 4);
    terminal->is_hidden = true;
    emit_text(terminal, text, length);
    if (text[length - 1] == '\n')
        reveal(terminal);
}

static void write_as_owner(struct terminal *terminal, const char *text, size_t length)
{
    if (is_typing(terminal))
        editor_hide(&terminal->editor);
    emit_text(terminal, text, length);
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\n' || text[i] == '\r')
            terminal->prompt_length = 0;
        else if (terminal->prompt_length < PROMPT_SIZE)
            terminal->prompt[terminal->prompt_length++] = text[i];
    }
    if (is_typing(terminal))
        editor_show(&terminal->editor);
}

static bool has_open_line(const struct terminal *terminal)
{
    return terminal->prompt_length || is_typing(terminal);
}

static void set_raw(struct terminal *terminal, bool is_raw)
{
    const char *sequence = is_raw ? ENTER_SCREEN : LEAVE_SCREEN;

    if (is_raw == terminal->is_raw)
        return;
    terminal->is_raw = is_raw;
    terminal->prompt_length = 0;
    emit(terminal, sequence, strlen(sequence));
    terminal->service(terminal);
}

/* It goes on the normal screen, where it will be found when the owner has left its own. */
static void write_behind(struct terminal *terminal, const char *text, size_t length)
{
    emit(terminal, NORMAL_SCREEN, strlen(NORMAL_SCREEN));
    emit_text(terminal, text, length);
    emit(terminal, ALTERNATE_SCREEN, strlen(ALTERNATE_SCREEN));
}

/* The modes that a job set end with it. */
static void change_owner(struct terminal *terminal)
{
    if (!task_find(terminal->owner)) {
        set_raw(terminal, false);
        terminal->editor.is_secret = false;
    }
    terminal->owner = current_task->number;
    terminal->is_hidden = false;
}

static void write_part(struct terminal *terminal, const char *text, size_t length)
{
    if (terminal->owner != current_task->number) {
        bool owner_needs_line = task_find(terminal->owner) && has_open_line(terminal) &&
                                (terminal->readers || text[length - 1] == '\n');
        if (terminal->is_raw && task_find(terminal->owner)) {
            write_behind(terminal, text, length);
            return;
        }
        if (owner_needs_line) {
            write_above(terminal, text, length);
            return;
        }
        if (has_open_line(terminal))
            new_line(terminal);
        if (is_typing(terminal))
            editor_clear(&terminal->editor);
        change_owner(terminal);
    }
    write_as_owner(terminal, text, length);
}

static long write_terminal(struct stream *stream, const void *bytes, size_t size)
{
    struct terminal *terminal = (struct terminal *)stream;

    for (size_t done = 0; done < size; done += WRITE_PART) {
        while (!terminal->is_hung_up && ring_room(&terminal->output) < ROOM_NEEDED)
            if (wait_unless_ending(&terminal->changed, JOB_WAITING_IO) < 0)
                return -ERROR_INTERRUPTED;
        if (terminal->is_hung_up)
            return -ERROR_CLOSED;
        write_part(terminal, (const char *)bytes + done, MIN(size - done, WRITE_PART));
        terminal->service(terminal);
    }
    return 0;
}

static bool can_edit(const struct terminal *terminal)
{
    return terminal->edited == EDIT_MORE && ring_count(&terminal->input) &&
           ring_room(&terminal->output) >= ROOM_NEEDED;
}

static bool is_readable(struct stream *stream)
{
    struct terminal *terminal = (struct terminal *)stream;
    uint8_t key = 0;

    if (terminal->owner != current_task->number)
        change_owner(terminal);
    if (terminal->is_raw)
        return ring_count(&terminal->input) || terminal->is_hung_up;

    while (can_edit(terminal)) {
        ring_take(&terminal->input, &key, 1);
        if (terminal->is_hidden) {
            emit(terminal, "\r\n", 2);
            reveal(terminal);
        }
        terminal->edited = editor_key(&terminal->editor, key);
        if (terminal->edited != EDIT_MORE)
            new_line(terminal);
        /* The driver may bring more keys, and would wake nobody, so the loop looks again. */
        if (!can_edit(terminal))
            terminal->service(terminal);
    }
    return terminal->edited != EDIT_MORE || terminal->is_hung_up;
}

static long take_line(struct terminal *terminal, void *buffer, size_t size)
{
    struct line_editor *editor = &terminal->editor;
    long result = terminal->edited == EDIT_TOO_LONG ? -ERROR_LINE_TOO_LONG : 0;

    if (terminal->edited == EDIT_LINE) {
        editor->line[editor->length] = '\n';
        result = (long)MIN(size, editor->length + 1 - terminal->line_taken);
        memcpy(buffer, editor->line + terminal->line_taken, result);
        terminal->line_taken += result;
        if (terminal->line_taken <= editor->length)
            return result;
    }
    editor_clear(editor);
    terminal->edited = EDIT_MORE;
    terminal->line_taken = 0;
    return result;
}

static long wait_for_keys(struct terminal *terminal)
{
    long result = 0;

    terminal->readers++;
    dispatch_notice(LONG_WAIT_BEGAN, 0);
    while (result >= 0 && !is_readable(&terminal->stream)) {
        bool wants_attention = current_task->page->signals & SIGNAL_ATTENTION;
        result = wants_attention ? -ERROR_INTERRUPTED
                                 : wait_unless_ending(&terminal->changed, JOB_WAITING_KEYBOARD);
        /* A job that has been stopped leaves the keys to others. */
        while (result >= 0 && current_task->is_stopped)
            result = wait_unless_ending(NULL, JOB_STOPPED);
    }
    dispatch_notice(LONG_WAIT_ENDED, 0);
    terminal->readers--;
    return result;
}

static long read_terminal(struct stream *stream, void *buffer, size_t size)
{
    struct terminal *terminal = (struct terminal *)stream;
    long result = is_readable(stream) ? 0 : wait_for_keys(terminal);

    if (result < 0)
        return result;
    if (!terminal->is_raw)
        return take_line(terminal, buffer, size);
    result = (long)ring_take(&terminal->input, buffer, size);
    terminal->service(terminal);
    return result;
}

static long control(struct stream *stream, enum stream_control what, uint64_t value)
{
    struct terminal *terminal = (struct terminal *)stream;

    if (what == STREAM_FOREGROUND) {
        const struct task *task = task_find(value);
        if (value && !(task && task_may_control(current_task, task)))
            return -ERROR_NO_SUCH_JOB;
        terminal->foreground = value;
        return 0;
    }
    if (what != STREAM_ECHO && what != STREAM_RAW)
        return -ERROR_UNSUPPORTED;
    if (terminal->owner != current_task->number)
        change_owner(terminal);
    if (what == STREAM_ECHO)
        terminal->editor.is_secret = !value;
    else
        set_raw(terminal, value);
    return 0;
}

static const struct stream_type terminal_type = {
    STREAM_KEYBOARD,    .read = read_terminal, .write = write_terminal, .is_readable = is_readable,
    .control = control,
};

bool terminal_start(struct terminal *terminal, size_t type_ahead,
                    void (*service)(struct terminal *))
{
    uint8_t *rings = frames_assign_unset(type_ahead + OUTPUT_BYTES, FRAME_FIXED_NUCLEUS);

    terminal->stream =
        (struct stream){&terminal_type, 1, OPEN_READ | OPEN_WRITE, .readers = &terminal->changed};
    terminal->input = (struct ring){.bytes = rings, .size = type_ahead};
    terminal->output = (struct ring){.bytes = rings + type_ahead, .size = OUTPUT_BYTES};
    terminal->service = service;
    terminal->editor.echo = emit;
    terminal->editor.context = terminal;
    return rings;
}

/* Ctrl-C acts at once, even when nobody is reading. */
void terminal_receive(struct terminal *terminal, uint8_t key)
{
    struct task *foreground = key == CONTROL_C ? task_find(terminal->foreground) : NULL;

    if (foreground)
        task_attention(foreground);
    else if (key == CONTROL_C && !terminal->readers && terminal->unclaimed_attention)
        terminal->unclaimed_attention();
    else
        ring_put(&terminal->input, &key, 1);
    wake_all(&terminal->changed);
}

size_t terminal_take_output(struct terminal *terminal, void *buffer, size_t size)
{
    bool was_full = ring_room(&terminal->output) < ROOM_NEEDED;
    size_t count = ring_take(&terminal->output, buffer, size);

    if (was_full && ring_room(&terminal->output) >= ROOM_NEEDED)
        wake_all(&terminal->changed);
    return count;
}
