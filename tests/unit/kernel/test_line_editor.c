#include "kernel/io/rules/line_editor.h"
#include "kernel/rules/format.h"
#include "tests/unit/unit.h"

#include <stdio.h>

/* One row of a terminal, which knows backspace and erase-to-end. */
static struct {
    char row[2 * JOB_LINE_SIZE];
    size_t cursor;
} screen;

static struct line_editor editor;

static void echo(void *context, const char *text, size_t length)
{
    (void)context;
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '\b') {
            assert_true(screen.cursor-- > 0);
        } else if (text[i] == '\033') {
            memset(screen.row + screen.cursor, 0, sizeof screen.row - screen.cursor);
            i += 2;
        } else {
            screen.row[screen.cursor++] = text[i];
        }
    }
}

static void ignore(void *context, const char *text, size_t length)
{
    (void)context;
    (void)text;
    (void)length;
}

static const char *line_from(const char *keys)
{
    editor_clear(&editor);
    for (; *keys; keys++)
        assert_int_equal(editor_key(&editor, *keys), EDIT_MORE);
    assert_int_equal(editor_key(&editor, '\r'), EDIT_LINE);
    return editor.line;
}

static void keys_edit_as_in_a_shell(void **state)
{
    (void)state;
    editor = (struct line_editor){.echo = ignore};
    assert_string_equal(line_from("ac\033[Db\033[Fd"), "abcd");
    assert_string_equal(line_from("one two  \027three"), "one three");
    assert_string_equal(line_from("abc\001\033[3~\033OC\013"), "b");
    assert_string_equal(line_from("caf\xC3\xA9\x7F"
                                  "e\033[200~"),
                        "cafe");
    assert_string_equal(line_from("\033[A\033[A\033[A\033[B"), "b");
}

static void a_secret_line_is_neither_echoed_nor_kept(void **state)
{
    (void)state;
    memset(&screen, 0, sizeof screen);
    editor = (struct line_editor){.echo = echo, .is_secret = true};
    assert_string_equal(line_from("password"), "password");
    editor.is_secret = false;
    assert_string_equal(line_from("\033[A"), "");
    assert_string_equal(screen.row, "");
}

static void the_screen_always_shows_the_line_and_its_cursor(void **state)
{
    static const char keys[] = "abc  \001\002\002\004\005\006\010\013\016\020\025\027\033[ABCD3~\r";
    uint64_t seed = 1;

    (void)state;
    memset(&screen, 0, sizeof screen);
    editor = (struct line_editor){.echo = echo};
    for (int i = 0; i < 200000; i++) {
        if (editor_key(&editor, keys[random_below(&seed, sizeof keys - 1)]) != EDIT_MORE) {
            editor_hide(&editor);
            editor_clear(&editor);
        }
        assert_string_equal(screen.row, editor.line);
        assert_int_equal(screen.cursor, editor.cursor);
    }
}

#define assert_as_printf(...)                                                                      \
    (format(ours, sizeof ours, __VA_ARGS__), snprintf(theirs, sizeof theirs, __VA_ARGS__),         \
     assert_string_equal(ours, theirs))

static void format_agrees_with_printf_and_keeps_within_its_buffer(void **state)
{
    char ours[100], theirs[100];

    (void)state;
    assert_as_printf("%d %5d|%-5u|%08X %lx %c%%", -12, 34, 56U, 0xABCU, 1UL << 63, 'q');
    assert_as_printf("%-6s|%6s|%.3s|%.*s %zu %ld", "ab", "cd", "efghi", 2, "jkl", SIZE_MAX,
                     INT64_MIN);
    assert_int_equal(format(ours, 4, "%s", "abcdef"), 3);
    assert_string_equal(ours, "abc");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_edit_as_in_a_shell),
        cmocka_unit_test(a_secret_line_is_neither_echoed_nor_kept),
        cmocka_unit_test(the_screen_always_shows_the_line_and_its_cursor),
        cmocka_unit_test(format_agrees_with_printf_and_keeps_within_its_buffer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
