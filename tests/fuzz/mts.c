/* The input is a stored line file, a stream of decks, and line by line an FDname, a permit, a HASP
 * command and an editor's command. */
#include "jobs/hasp/rules/banner.h"
#include "jobs/hasp/rules/command.h"
#include "jobs/mts/rules/edit.h"
#include "jobs/mts/rules/fdname.h"
#include "jobs/mts/rules/line_format.h"
#include "jobs/mts/rules/permits.h"
#include "lib/text/batch.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#define EDITED_BYTES_MAX 20000

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static bool show(void *context, const struct file_line *line)
{
    (void)context;
    assert(line->length && !line->text[line->length]);
    return true;
}

static void parse_every_way(const char *line)
{
    char text[PERMIT_TEXT_SIZE], page[BANNER_BYTES];
    struct hasp_command command;
    struct batch_sign_on sign_on;
    struct fdname name;
    uint32_t access;

    for (const char *at = line; !fdname_parse(&at, (struct fd_owner){"ME", 9999}, &name) && *at;
         at++)
        fdname_matches(name.name, line);
    if (!permit_parse_access(line, &access))
        permit_access_text(access, text);
    hasp_parse_command(line, &command);
    hasp_banner(page, line, line);
    batch_read_sign_on(line, &sign_on);
    batch_read_password(line, &sign_on);
}

static void check_round_trip(const struct line_file *file)
{
    struct line_file back = {0};
    size_t size;
    uint8_t *bytes = line_file_encode(file, line_form_for(file, true), &size);
    const char *problem = line_file_decode(&back, bytes, size);

    assert(!problem && back.count == file->count);
    for (size_t i = 0; i < file->count; i++)
        assert(back.lines[i].number == file->lines[i].number &&
               back.lines[i].length == file->lines[i].length &&
               !memcmp(back.lines[i].text, file->lines[i].text, back.lines[i].length));
    line_file_free(&back);
    free(bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    struct line_file file = {0};
    struct edit edit = {.file = &file, .show = show};
    struct text text;

    line_file_decode(&file, bytes, size);
    text_decode(&text, bytes, size);
    for (size_t deck = 0; deck < text.count;)
        deck = batch_next_deck(&text, deck);
    for (size_t i = 0; i < text.count; i++) {
        const struct edit_verb *verb = edit_begin(&edit, text.lines[i].characters);
        if (verb && file.bytes < EDITED_BYTES_MAX && file.count < 200)
            verb->obey(&edit);
        parse_every_way(text.lines[i].characters);
    }
    check_round_trip(&file);
    line_file_free(&file);
    text_free(&text);
    return 0;
}
