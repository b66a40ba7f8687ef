/* The DSR for line files. It keeps only a line number between calls, never the file itself. */
#include "jobs/mts/fdub.h"

#include "jobs/mts/files.h"

/* A range is fixed at first use. A plain read starts at line 1, passing over any lower lines. */
static void fix_range(struct member *member, const struct line_file *lines, bool is_backward)
{
    const struct fdname *name = &member->name;

    if (member->has_range)
        return;
    member->has_range = true;
    member->first = name->first.base ? line_place_number(name->first, lines, 0) : LINE_ONE;
    member->last = name->last.base ? line_place_number(name->last, lines, 0) : INT32_MAX;
    member->next = is_backward ? member->last : member->first;
}

static enum io_result read_line(struct member *member, struct file_line *line, unsigned modifiers)
{
    const struct open_file *file = file_for_reading(member->session, &member->name);
    int direction = modifiers & FD_BACKWARD ? -1 : 1;

    if (!file)
        return IO_FAILED;
    const struct line_file *lines = &file->lines;
    fix_range(member, lines, direction < 0);
    int64_t wanted = modifiers & FD_INDEXED ? line->number : member->next;
    size_t index =
        direction < 0 ? line_file_find(lines, wanted + 1) - 1 : line_file_find(lines, wanted);

    for (; index < lines->count; index += direction) {
        int64_t number = lines->lines[index].number;
        if (modifiers & FD_INDEXED ? number != wanted
                                   : number < member->first || number > member->last)
            break;
        if (modifiers & FD_INDEXED || !member->name.step ||
            (number - member->first) % member->name.step == 0) {
            *line = lines->lines[index];
            member->next = number + direction;
            return IO_DONE;
        }
    }
    return IO_END;
}

/* A file of the host has no line numbers to write between, so writing all of one replaces it. */
static bool prepare(struct member *member)
{
    struct open_file *file = file_for_writing(member->session, &member->name);

    if (file && member->name.kind == FD_HOST && !fdname_has_range(&member->name) &&
        !member->has_range) {
        line_file_free(&file->lines);
        file->foreign.foreign = 0;
        file->is_changed = true;
    }
    return file;
}

static enum io_result write_line(struct member *member, const struct file_line *given,
                                 unsigned modifiers)
{
    struct open_file *file = file_for_writing(member->session, &member->name);
    int64_t step = member->name.step ? member->name.step : LINE_ONE;
    struct file_line line = *given;

    if (!file)
        return IO_FAILED;
    fix_range(member, &file->lines, false);
    if (!(modifiers & FD_INDEXED)) {
        /* A read has left it just past the line that it read. */
        int64_t past = ((member->next - member->first) % step + step) % step;
        int64_t number = member->next + (past ? step - past : 0);
        if (number > member->last || number > INT32_MAX || number < INT32_MIN)
            return IO_END;
        line.number = (int32_t)number;
        if (!line.length)
            line = (struct file_line){line.number, 0, 1, " "};
    }
    if (modifiers & FD_TRIM && !line_has_control_character(&line))
        while (line.length > 1 && line.text[line.length - 1] == ' ')
            line.length--;
    const char *problem = line_file_put(&file->lines, &line);
    if (problem) {
        fail(member->session, "%s: %s", member->name.name, problem);
        return IO_FAILED;
    }
    file->is_changed = true;
    member->next = line.number + step;
    return IO_DONE;
}

const struct dsr file_dsr = {"FILE", read_line, prepare, write_line, NULL};
