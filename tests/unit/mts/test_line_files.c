/* Line numbers, the stored forms of a line file, and the editor's verbs. */
#include "jobs/mts/rules/edit.h"
#include "jobs/mts/rules/line_format.h"
#include "tests/unit/unit.h"

#include <stdlib.h>

static void line_numbers_span_a_signed_word_of_thousandths(void **state)
{
    static const char *const good[] = {"-2147483.648", "2147483.647", "0", "-0.001", "12.5", "100"};
    static const char *const bad[] = {"2147483.648",         "-2147483.649", "1.0001", ".", "",
                                      "99999999999999999999"};
    char text[LINE_NUMBER_SIZE];
    int32_t number;

    (void)state;
    for (size_t i = 0; i < sizeof good / sizeof good[0]; i++) {
        assert_true(line_number_parse(&(const char *){good[i]}, &number));
        assert_string_equal(line_number_text(number, text), good[i]);
        assert_false(line_number_parse(&(const char *){bad[i]}, &number));
    }
}

/* Each round leans to one of the three forms. */
static void fill_at_random(struct line_file *file, uint64_t *seed, enum line_form form)
{
    char text[80];

    for (int32_t i = 1, count = (int32_t)random_below(seed, 6); i <= count; i++) {
        struct file_line line = {i * LINE_ONE, 0,
                                 form == FORM_DECK ? 80 : 1 + random_below(seed, 4), text};
        for (size_t column = 0; column < line.length; column++)
            text[column] = (char)(form == FORM_TEXT ? "a \xE9\xFF\xFE\xA0\t"[random_below(seed, 7)]
                                                    : (int)random_below(seed, 256));
        text[0] = form == FORM_DECK ? 2 : text[0];
        line.number -= form == FORM_NUMBERED ? (int32_t)random_below(seed, 3000) : 0;
        assert_null(line_file_put(file, &line));
    }
}

static void a_file_comes_back_from_the_pack_exactly_as_it_was(void **state)
{
    unsigned forms_met[FORM_NUMBERED + 1] = {0};
    uint64_t seed = 370;
    size_t size;

    (void)state;
    for (int round = 0; round < 6000; round++) {
        struct line_file file = {0}, back = {0};
        fill_at_random(&file, &seed, round % 3);
        enum line_form form = line_form_for(&file, true);
        uint8_t *bytes = line_file_encode(&file, form, &size);
        forms_met[form] += file.count > 0;
        assert_null(line_file_decode(&back, bytes, size));
        assert_int_equal(back.count, file.count);
        for (size_t i = 0; i < file.count; i++) {
            assert_int_equal(back.lines[i].number, file.lines[i].number);
            assert_int_equal(back.lines[i].length, file.lines[i].length);
            assert_memory_equal(back.lines[i].text, file.lines[i].text, file.lines[i].length);
        }
        line_file_free(&back);
        if (form == FORM_NUMBERED)
            assert_non_null(line_file_decode(&back, bytes, size - 1));
        line_file_free(&file);
        free(bytes);
    }
    assert_true(forms_met[FORM_TEXT] && forms_met[FORM_DECK] && forms_met[FORM_NUMBERED]);
}

static bool show_nothing(void *context, const struct file_line *line)
{
    (void)context;
    (void)line;
    return true;
}

/* The file after the commands, which are parted by semicolons; or else the first problem. */
static const char *after(const char *commands)
{
    static const char start[] = "ab ab\n  cd\nef\n";
    static char result[256];
    struct line_file file = {0};
    struct edit edit = {.file = &file, .current = LINE_ONE, .show = show_nothing};
    char copy[256], number[LINE_NUMBER_SIZE], *rest = copy, *out = result;
    const char *problem = line_file_decode(&file, (const uint8_t *)start, strlen(start));

    snprintf(copy, sizeof copy, "%s", commands);
    while (rest && !problem)
        problem = edit_begin(&edit, strsep(&rest, ";"))->obey(&edit);
    for (size_t i = 0; i < file.count; i++)
        out += sprintf(out, "%s=%s|", line_number_text(file.lines[i].number, number),
                       file.lines[i].text);
    line_file_free(&file);
    return problem ? problem : result;
}

static void each_verb_does_what_its_help_says(void **state)
{
    static const char *const cases[][2] = {
        {"i 1 'x';i 'y';i *l 'z'", "1=ab ab|1.1=x|1.2=y|2=  cd|3=ef|4=z|"},
        {"i 1 'x';i 1 'y';i 1 'z'", "1=ab ab|1.001=z|1.01=y|1.1=x|2=  cd|3=ef|"},
        {"d 2 3;i 1 'x';i 1 'y';i 1 'z';i 1 'v';i 1 'w'", "1=ab ab|2=w|3=v|4=z|5=y|6=x|"},
        {"i 0 'x'", "1=x|2=ab ab|3=  cd|4=ef|"},
        {"a 'ab'x'", "1=x ab|2=  cd|3=ef|"},
        {"c@a /f /ab/abab/", "1=abab abab|2=  cd|3=ef|"},
        {"a@a 3 ''>'", "1=ab ab|2=  cd|3=>ef|"},
        {"s 'cd';+;r 'x';-2;d", "2=  cd|3=x|"},
        {"m /file 'cd'", "the text is not found"},
        {"co 1 2 to *l", "1=ab ab|2=  cd|3=ef|4=ab ab|5=  cd|"},
        {"mo 3 to 1;ren", "1=ab ab|2=ef|3=  cd|"},
        {"sh 2 left 2;sh 3 r 1", "1=ab ab|2=cd|3= ef|"},
        {"sh 2 left 3", "that would push text off a line"},
        {"d 1.5", "there is no such line"},
    };

    (void)state;
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++)
        assert_string_equal(after(cases[i][0]), cases[i][1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(line_numbers_span_a_signed_word_of_thousandths),
        cmocka_unit_test(a_file_comes_back_from_the_pack_exactly_as_it_was),
        cmocka_unit_test(each_verb_does_what_its_help_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
