#include "kernel/io/rules/line_editor.h"

#include <string.h>

#define CONTROL(letter) ((letter)&0x1F)
#define ESCAPE 0x1B
#define RUBOUT 0x7F
#define ERASE_TO_END "\033[K"

static bool continues_character(char byte)
{
    return (byte & 0xC0) == 0x80;
}

static void echo(const struct line_editor *editor, const char *text, size_t length)
{
    if (!editor->is_secret)
        editor->echo(editor->context, text, length);
}

/* Moves the screen's cursor from one place in the line to another. */
static void echo_move(const struct line_editor *editor, size_t from, size_t to)
{
    if (to > from)
        echo(editor, editor->line + from, to - from);
    for (; from > to; from--)
        if (!continues_character(editor->line[from - 1]))
            echo(editor, "\b", 1);
}

static void move_to(struct line_editor *editor, size_t place)
{
    echo_move(editor, editor->cursor, place);
    editor->cursor = place;
}

static void echo_rest(const struct line_editor *editor)
{
    echo_move(editor, editor->cursor, editor->length);
    echo(editor, ERASE_TO_END, strlen(ERASE_TO_END));
    echo_move(editor, editor->length, editor->cursor);
}

static size_t previous_character(const struct line_editor *editor)
{
    size_t place = editor->cursor;

    while (place && continues_character(editor->line[--place]))
        ;
    return place;
}

static size_t next_character(const struct line_editor *editor)
{
    size_t place = editor->cursor;

    while (place < editor->length && continues_character(editor->line[++place]))
        ;
    return place;
}

static size_t previous_word(const struct line_editor *editor)
{
    size_t place = editor->cursor;

    while (place && editor->line[place - 1] == ' ')
        place--;
    while (place && editor->line[place - 1] != ' ')
        place--;
    return place;
}

static void erase(struct line_editor *editor, size_t from, size_t to)
{
    if (from == to)
        return;
    move_to(editor, from);
    memmove(editor->line + from, editor->line + to, editor->length - to + 1);
    editor->length -= to - from;
    editor->overflowed &= editor->length > 0;
    echo_rest(editor);
}

/* Whether the bytes before the cursor end with a whole character. */
static bool ends_whole(const struct line_editor *editor)
{
    size_t start = previous_character(editor);
    uint8_t first = (uint8_t)editor->line[start];

    return editor->cursor - start >= 1U + (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0);
}

static void insert(struct line_editor *editor, char byte)
{
    char *place = editor->line + editor->cursor;

    if (editor->length == sizeof editor->line - 1) {
        editor->overflowed = true;
        return;
    }
    memmove(place + 1, place, ++editor->length - editor->cursor);
    *place = byte;
    move_to(editor, editor->cursor + 1);
    if (editor->cursor < editor->length && ends_whole(editor))
        echo_rest(editor);
}

static void recall(struct line_editor *editor, size_t lines_back)
{
    if (lines_back > editor->lines_kept || lines_back > HISTORY_LINES || editor->is_secret)
        return;
    erase(editor, 0, editor->length);
    editor->lines_back = lines_back;
    if (lines_back) {
        memcpy(editor->line, editor->history[(editor->lines_kept - lines_back) % HISTORY_LINES],
               sizeof editor->line);
        editor->length = strlen(editor->line);
        move_to(editor, editor->length);
    }
}

static enum edit_result finish(struct line_editor *editor)
{
    const char *last = editor->history[(editor->lines_kept - 1) % HISTORY_LINES];

    if (editor->overflowed)
        return EDIT_TOO_LONG;
    if (editor->length && !editor->is_secret && strcmp(last, editor->line) != 0)
        memcpy(editor->history[editor->lines_kept++ % HISTORY_LINES], editor->line,
               editor->length + 1);
    return EDIT_LINE;
}

static void edit(struct line_editor *editor, uint8_t key)
{
    switch (key) {
    case CONTROL('A'):
        move_to(editor, 0);
        break;
    case CONTROL('E'):
        move_to(editor, editor->length);
        break;
    case CONTROL('B'):
        move_to(editor, previous_character(editor));
        break;
    case CONTROL('F'):
        move_to(editor, next_character(editor));
        break;
    case CONTROL('P'):
        recall(editor, editor->lines_back + 1);
        break;
    case CONTROL('N'):
        recall(editor, editor->lines_back - 1);
        break;
    case '\b':
    case RUBOUT:
        erase(editor, previous_character(editor), editor->cursor);
        break;
    case CONTROL('D'):
        erase(editor, editor->cursor, next_character(editor));
        break;
    case CONTROL('W'):
        erase(editor, previous_word(editor), editor->cursor);
        break;
    case CONTROL('U'):
        erase(editor, 0, editor->cursor);
        break;
    case CONTROL('K'):
        erase(editor, editor->cursor, editor->length);
        break;
    case CONTROL('C'):
        erase(editor, 0, editor->length);
        break;
    case '\t':
        insert(editor, ' ');
        break;
    default:
        if (key >= ' ')
            insert(editor, (char)key);
    }
}

/* The control key that does what an escape sequence asks. */
static uint8_t sequence_meaning(uint8_t last, unsigned number)
{
    static const char arrows[] = "ABCDHF", same_as[] = "PNFBAE";
    const char *arrow = strchr(arrows, last);

    if (arrow)
        return CONTROL(same_as[arrow - arrows]);
    if (last != '~')
        return 0;
    return number == 1 || number == 7   ? CONTROL('A')
           : number == 4 || number == 8 ? CONTROL('E')
           : number == 3                ? CONTROL('D')
                                        : 0;
}

/* False if the key is not part of an escape sequence after all. */
static bool continue_sequence(struct line_editor *editor, uint8_t key)
{
    bool is_start = editor->keys == KEYS_ESCAPED;

    if (key < ' ' || (is_start && key != '[' && key != 'O')) {
        editor->keys = KEYS_PLAIN;
        return false;
    }
    if (is_start) {
        editor->keys = KEYS_SEQUENCE;
        editor->sequence_number = 0;
    } else if (key >= '@') {
        editor->keys = KEYS_PLAIN;
        edit(editor, sequence_meaning(key, editor->sequence_number));
    } else if (key >= '0' && key <= '9') {
        editor->sequence_number = editor->sequence_number * 10 + key - '0';
    }
    return true;
}

enum edit_result editor_key(struct line_editor *editor, uint8_t key)
{
    bool ends_crlf = key == '\n' && editor->after_return;

    editor->after_return = key == '\r';
    if (ends_crlf || (editor->keys != KEYS_PLAIN && continue_sequence(editor, key)))
        return EDIT_MORE;
    if (key == '\r' || key == '\n')
        return finish(editor);
    if (key == CONTROL('D') && !editor->length)
        return EDIT_END;
    if (key == ESCAPE)
        editor->keys = KEYS_ESCAPED;
    else
        edit(editor, key);
    return EDIT_MORE;
}

void editor_clear(struct line_editor *editor)
{
    editor->line[0] = '\0';
    editor->length = editor->cursor = editor->lines_back = 0;
    editor->overflowed = false;
}

void editor_hide(const struct line_editor *editor)
{
    echo_move(editor, editor->cursor, 0);
    if (editor->length)
        echo(editor, ERASE_TO_END, strlen(ERASE_TO_END));
}

void editor_show(const struct line_editor *editor)
{
    echo_move(editor, 0, editor->length);
    echo_move(editor, editor->length, editor->cursor);
}
