/* All that reads the operator's keys and lines, and users' text. */
#include "jobs/system/rules/operands.h"
#include "kernel/fs/rules/header.h"
#include "kernel/io/rules/line_editor.h"
#include "lib/rules/parameters.h"
#include "lib/text/text.h"
#include "lib/text/words.h"

#include <assert.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void count_echo(void *total, const char *text, size_t length)
{
    (void)text;
    *(size_t *)total += length;
}

static void take_line(const char *typed)
{
    char line[JOB_LINE_SIZE], *words[JOB_LINE_SIZE / 2];
    uint32_t parameters[JOB_PARAMETERS + 1];
    struct pack_title title;
    uint64_t number;
    int64_t value;

    parameters_scan(typed, NULL, parameters);
    if (!operands_verb_first(typed, line, sizeof line))
        return;
    for (int count = words_split(line, words, JOB_LINE_SIZE / 2); count--;) {
        operands_time(words[count], &value);
        operands_date(words[count], &value);
        operands_distance(words[count], "SHUTDOWN");
        words_number(words[count], 16, UINT64_MAX, &number);
        title_parse(&title, words[count]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct line_editor editor;
    static size_t echoed;
    struct text text;

    editor = (struct line_editor){.echo = count_echo, .context = &echoed};
    for (size_t i = 0; i < size; i++) {
        echoed = 0;
        if (editor_key(&editor, data[i]) != EDIT_MORE) {
            take_line(editor.line);
            editor_clear(&editor);
        }
        assert(echoed <= EDITOR_ECHO_MAX && strlen(editor.line) == editor.length);
    }
    if (!text_decode(&text, data, size))
        text_free(&text);
    return 0;
}
