#include "jobs/mts/rules/edit.h"

#include "lib/text/batch.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define NO_SUCH_LINE "there is no such line"
#define NOT_FOUND "the text is not found"
#define BAD_OPERANDS "the operands are wrong; HELP shows each verb's"

/* Indexes of lines. */
struct span {
    size_t from, to;
};

struct string {
    const char *text;
    size_t length;
};

static char peek(struct edit *edit)
{
    edit->at += strspn(edit->at, " ,");
    return *edit->at;
}

static bool take_word(struct edit *edit, const char *word, size_t least)
{
    size_t length = peek(edit) ? strcspn(edit->at, " '\"") : 0;
    bool is_there = batch_abbreviates(edit->at, length, word, least);

    edit->at += is_there ? length : 0;
    return is_there;
}

static bool take_place(struct edit *edit, int64_t *number)
{
    struct line_place place;

    peek(edit);
    const char *at = edit->at;
    if (!line_place_parse(&at, &place))
        return false;
    edit->at = at;
    *number = line_place_number(place, edit->file, edit->current);
    return true;
}

/* lines = [place [place] | "/FILE"]. With none it is the current line, or all from there on. */
static struct span take_lines(struct edit *edit, bool goes_on)
{
    int64_t first = edit->current, last = goes_on ? INT32_MAX : first;

    if (take_word(edit, "/FILE", 2))
        return (struct span){0, edit->file->count};
    if (take_place(edit, &first) && !take_place(edit, &last))
        last = first;
    return (struct span){line_file_find(edit->file, first), line_file_find(edit->file, last + 1)};
}

/* Strings lie between any marks that are alike: 'old'new', or /old/new/. The last may be left out.
 */
static bool take_strings(struct edit *edit, struct string *strings, int count)
{
    const char mark[] = {peek(edit), '\0'};

    if (!ispunct((unsigned char)mark[0]))
        return false;
    for (int i = 0; i < count; i++) {
        if (*edit->at != mark[0])
            return false;
        strings[i] = (struct string){edit->at + 1, strcspn(edit->at + 1, mark)};
        edit->at += 1 + strings[i].length;
    }
    edit->at += *edit->at == mark[0];
    return true;
}

static const char *check(struct edit *edit, bool has_operands, struct span span)
{
    return !has_operands || peek(edit) ? BAD_OPERANDS : span.from >= span.to ? NO_SUCH_LINE : NULL;
}

static bool show(struct edit *edit, size_t index)
{
    edit->current = edit->file->lines[index].number;
    return edit->show(edit->context, &edit->file->lines[index]);
}

static const char *rewrite(struct edit *edit, size_t index, struct string text)
{
    struct file_line line = edit->file->lines[index];

    while (text.length && text.text[text.length - 1] == ' ')
        text.length--;
    line.text = text.length ? (char *)text.text : " ";
    line.length = text.length ? text.length : 1;
    if (!memchr(line.text, TEXT_FOREIGN, line.length))
        line.foreign = 0;
    const char *problem = line_file_put(edit->file, &line);
    if (!problem)
        show(edit, index);
    return problem;
}

static const char *print(struct edit *edit)
{
    struct span span = take_lines(edit, false);
    const char *problem = check(edit, true, span);

    for (size_t i = span.from; !problem && i < span.to && show(edit, i); i++)
        ;
    return problem;
}

/* A signed number moves by so many lines. */
static const char *line(struct edit *edit)
{
    char sign = peek(edit), *end;

    if (sign != '+' && sign != '-')
        return print(edit);
    long count =
        edit->at[1] ? strtol(edit->at, &end, 10) : strtol(sign == '+' ? "1" : "-1", &end, 10);
    size_t index = line_file_find(edit->file, edit->current) + (size_t)count;
    if (*end)
        return BAD_OPERANDS;
    if (index >= edit->file->count)
        return NO_SUCH_LINE;
    show(edit, index);
    return NULL;
}

static const char *delete_lines(struct edit *edit)
{
    struct line_file *file = edit->file;
    struct span span = take_lines(edit, false);
    const char *problem = check(edit, true, span);

    if (problem)
        return problem;
    line_file_delete(file, span.from, span.to);
    edit->current = !file->count ? 0 : file->lines[span.from - (span.from == file->count)].number;
    return NULL;
}

/* The widest of the steps 1, .1, .01 and .001 that fits; or 0. New lines stay at 1 or above unless
 * the file has lower ones, because a plain read of a file would pass over them. */
static int64_t choose_step(const struct edit *edit, size_t index, size_t count, int64_t *first)
{
    const struct line_file *file = edit->file;
    int64_t limit = index < file->count ? file->lines[index].number : INT32_MAX + 1L;
    bool has_low_lines = file->count && file->lines[0].number < LINE_ONE;

    for (int64_t step = LINE_ONE; step; step /= 10) {
        *first = edit->after - (edit->after % step + step) % step + step;
        if (*first < LINE_ONE && !has_low_lines)
            *first = LINE_ONE;
        if (*first >= INT32_MIN && *first + step * (int64_t)(count - 1) < limit)
            return step;
    }
    return 0;
}

const char *edit_insert(struct edit *edit, const struct line_file *lines)
{
    struct line_file *file = edit->file;
    size_t index = line_file_find(file, edit->after + 1);
    int64_t number, step = choose_step(edit, index, lines->count, &number);
    const char *problem = NULL;

    if (lines->count && !step) {
        step = LINE_ONE;
        number = (int64_t)(index + 1) * step;
        line_file_renumber(file, 0, file->count, step, step);
        line_file_renumber(file, index, file->count, number + (int64_t)lines->count * step, step);
        edit->has_renumbered = true;
    }
    for (size_t i = 0; !problem && i < lines->count; i++, number += step) {
        struct file_line line = lines->lines[i];
        edit->current = line.number = (int32_t)number;
        problem = line_file_put(file, &line);
    }
    return problem;
}

static const char *insert(struct edit *edit)
{
    struct string text;

    edit->after = edit->current;
    take_place(edit, &edit->after);
    if (!peek(edit)) {
        edit->wants_lines = true;
        return NULL;
    }
    if (!take_strings(edit, &text, 1) || peek(edit))
        return BAD_OPERANDS;
    struct file_line line = {.length = text.length ? text.length : 1,
                             .text = text.length ? (char *)text.text : " "};
    const char *problem = edit_insert(edit, &(struct line_file){.lines = &line, .count = 1});
    if (!problem)
        show(edit, line_file_find(edit->file, edit->current));
    return problem;
}

static const char *replace(struct edit *edit)
{
    struct span span = take_lines(edit, false);
    struct string text;
    const char *problem = check(edit, take_strings(edit, &text, 1), span);

    for (size_t i = span.from; !problem && i < span.to; i++)
        problem = rewrite(edit, i, text);
    return problem;
}

static bool has_at(const struct file_line *line, size_t column, struct string text)
{
    return text.length <= line->length - column &&
           !memcmp(line->text + column, text.text, text.length);
}

/* Returns the new length, or 0 if there is nothing to change. It stops once that is too great. */
static size_t substitute(const struct file_line *line, const struct string pair[2], bool is_all,
                         char *out)
{
    size_t length = 0, changes = 0;

    for (size_t column = 0; column < line->length && length <= LINE_BYTES_MAX;) {
        if ((!changes || (is_all && pair[0].length)) && has_at(line, column, pair[0])) {
            memcpy(out + length, pair[1].text, pair[1].length);
            length += pair[1].length;
            column += pair[0].length;
            changes++;
        } else {
            out[length++] = line->text[column++];
        }
    }
    out[length] = length > LINE_BYTES_MAX ? '?' : ' ';
    return changes ? length + 1 : 0;
}

static const char *alter(struct edit *edit)
{
    struct span span = take_lines(edit, false);
    struct string pair[2];
    const char *problem =
        check(edit, take_strings(edit, pair, 2) && pair[1].length <= LINE_BYTES_MAX, span);
    char changed[2 * LINE_BYTES_MAX + 2];
    bool is_found = false;

    for (size_t i = span.from; !problem && i < span.to; i++) {
        size_t length = substitute(&edit->file->lines[i], pair, edit->takes_all, changed);
        if (length)
            problem = rewrite(edit, i, (struct string){changed, length});
        is_found |= length > 0;
    }
    return problem || is_found ? problem : NOT_FOUND;
}

static const char *search(struct edit *edit, bool is_anchored)
{
    struct span span = take_lines(edit, true);
    struct string text;
    const char *problem = check(edit, take_strings(edit, &text, 1), span);
    bool is_found = false, goes_on = !problem;

    for (size_t i = span.from; goes_on && i < span.to; i++) {
        const struct file_line *line = &edit->file->lines[i];
        size_t column = 0, columns = is_anchored ? 1 : line->length;
        while (column < columns && !has_at(line, column, text))
            column++;
        if (column < columns) {
            is_found = true;
            goes_on = show(edit, i) && edit->takes_all;
        }
    }
    return problem || is_found ? problem : NOT_FOUND;
}

static const char *scan(struct edit *edit)
{
    return search(edit, false);
}

static const char *match(struct edit *edit)
{
    return search(edit, true);
}

static const char *transfer(struct edit *edit, bool deletes)
{
    struct span span = take_lines(edit, false);
    const char *problem =
        check(edit, take_word(edit, "TO", 2) && take_place(edit, &edit->after), span);
    struct line_file lines = {0};

    for (size_t i = span.from; !problem && i < span.to; i++)
        problem = line_file_append(&lines, &edit->file->lines[i]);
    if (!problem && deletes)
        line_file_delete(edit->file, span.from, span.to);
    if (!problem)
        problem = edit_insert(edit, &lines);
    line_file_free(&lines);
    return problem;
}

static const char *copy(struct edit *edit)
{
    return transfer(edit, false);
}

static const char *move(struct edit *edit)
{
    return transfer(edit, true);
}

static const char *shift(struct edit *edit)
{
    struct span span = take_lines(edit, false);
    bool is_left = take_word(edit, "LEFT", 1);
    int64_t count = 0;
    bool has_count = (is_left || take_word(edit, "RIGHT", 1)) && take_place(edit, &count);
    size_t columns = (size_t)(count / LINE_ONE);
    const char *problem = check(edit, has_count && columns <= LINE_BYTES_MAX, span);
    char shifted[2 * LINE_BYTES_MAX];

    for (size_t i = span.from; !problem && i < span.to; i++) {
        const struct file_line *line = &edit->file->lines[i];
        size_t blanks = strspn(line->text, " "), dropped = !is_left           ? 0
                                                           : columns < blanks ? columns
                                                                              : blanks;
        size_t added = is_left ? 0 : columns;
        if (is_left && blanks < columns && blanks < line->length)
            return "that would push text off a line";
        memset(shifted, ' ', added);
        memcpy(shifted + added, line->text + dropped, line->length - dropped);
        problem = rewrite(edit, i, (struct string){shifted, added + line->length - dropped});
    }
    return problem;
}

static const char *renumber(struct edit *edit)
{
    edit->current = (int32_t)(line_file_find(edit->file, edit->current) + 1) * LINE_ONE;
    return peek(edit) ? BAD_OPERANDS
                      : line_file_renumber(edit->file, 0, edit->file->count, LINE_ONE, LINE_ONE);
}

const struct edit_verb edit_verbs[] = {
    {"LINE", 1, false, line, "n                  goes to a line; so do n alone, +k and -k"},
    {"PRINT", 1, false, print, "lines"},
    {"INSERT", 1, true, insert,
     "n ['text']         after n; with no text, up to an empty line or $ENDFILE"},
    {"DELETE", 1, true, delete_lines, "lines"},
    {"REPLACE", 1, true, replace, "lines 'text'"},
    {"ALTER", 1, true, alter, "lines 'old'new'    the first in each line; ALTER@A, all"},
    {"CHANGE", 1, true, alter, "lines 'old'new'    the same"},
    {"SCAN", 1, false, scan, "lines 'text'       the first line that has it; SCAN@A, all"},
    {"MATCH", 1, false, match, "lines 'text'       likewise, a line that begins with it"},
    {"COPY", 2, true, copy, "lines TO n"},
    {"MOVE", 2, true, move, "lines TO n"},
    {"SHIFT", 2, true, shift, "lines LEFT|RIGHT columns"},
    {"RENUMBER", 3, true, renumber, ""},
    {0},
};

const struct edit_verb *edit_begin(struct edit *edit, const char *command)
{
    size_t length = 0;

    command += strspn(command, " ");
    while (isalpha((unsigned char)command[length]))
        length++;
    edit->takes_all = !strncasecmp(command + length, "@A", 2);
    edit->at = command + length + (edit->takes_all ? 2 : 0);
    edit->wants_lines = edit->has_renumbered = false;
    for (const struct edit_verb *verb = edit_verbs; verb->name; verb++)
        if (!length || batch_abbreviates(command, length, verb->name, verb->least))
            return verb;
    return NULL;
}
