/* $COPY: from the file COPYIN to the file COPYO, or to the printer. */
#include "lang/ocl/utilities.h"

#include "emu/s36/disk/allocation.h"
#include "lib/text/ebcdic.h"

#include <stdlib.h>
#include <string.h>

#define PRINTED_COLUMNS 100
#define PRINTED_HEX_BYTES 32

enum output {
    TO_PRINTER,
    TO_SAME = 2,
    TO_SEQUENTIAL = 4,
    TO_DIRECT = 6,
    TO_INDEXED = 8,
};

#define OUTPUTS "PRINT CRT SAME DISK S SEQUENTL D DIRECT I INDEXED"
#define TESTS "EQ NE LT GT LE GE"

struct copy {
    unsigned output, selection, test;
    bool is_hexadecimal, is_reorganized, selects;
    uint32_t length, limit, position, first, last;
    char data[OCL_LINE_SIZE];
    struct s36_layout key;

    struct s36_file *from, *to;
    struct text lines; /* if COPYIN is a text file */
    struct s36_cursor cursor;
    uint32_t number, copied;
};

static bool copy_file(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct copy *copy = state;

    copy->is_hexadecimal = ocl_value(operands, "OUTPTX")[0];
    copy->is_reorganized = ocl_is_yes(operands, "REORG");
    copy->selects = ocl_value(operands, "SELECT")[0];
    s36_copy_string(copy->data, sizeof copy->data, ocl_value(operands, "DATA"));
    return ocl_choice(ocl, operands, copy->is_hexadecimal ? "OUTPTX" : "OUTPUT", OUTPUTS,
                      &copy->output) &&
           ocl_choice(ocl, operands, "SELECT", "OMIT INCLUDE", &copy->selection) &&
           ocl_choice(ocl, operands, "TEST", TESTS, &copy->test) &&
           ocl_number(ocl, operands, "POSITION", 1, S36_RECORD_MAX, &copy->position) &&
           ocl_number(ocl, operands, "LENGTH", 1, S36_RECORD_MAX, &copy->length) &&
           ocl_number(ocl, operands, "LIMIT", 1, S36_RECORDS_MAX, &copy->limit);
}

static bool key(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct copy *copy = state;

    copy->key.allows_duplicates = ocl_is_yes(operands, "DUPKEY");
    return ocl_number(ocl, operands, "POSITION", 1, S36_RECORD_MAX, &copy->key.key_position) &&
           ocl_number(ocl, operands, "LENGTH", 1, S36_KEY_MAX, &copy->key.key_length);
}

static bool select_records(struct ocl *ocl, const struct ocl_operands *operands, void *state)
{
    struct copy *copy = state;

    return ocl_number(ocl, operands, "FROM", 1, S36_RECORDS_MAX, &copy->first) &&
           ocl_number(ocl, operands, "TO", 1, S36_RECORDS_MAX, &copy->last);
}

static const struct ocl_utility_statement statements[] = {
    {"COPYFILE", "OUTPUT OUTPTX REORG LENGTH LIMIT SELECT POSITION TEST DATA", copy_file},
    {"KEY", "POSITION LENGTH DUPKEY", key},
    {"SELECT", "RECORD FROM TO", select_records},
    {NULL, NULL, NULL},
};

static bool open_input(struct ocl *ocl, struct copy *copy, struct s36_layout *layout)
{
    struct s36_assignment input = s36_file_statement(&ocl->job, "COPYIN");

    if (!input.title[0]) {
        if (!(copy->from = s36_allocate_old(&ocl->job, input.label, false)))
            return false;
        *layout = copy->from->layout;
        copy->cursor.is_keyed = copy->is_reorganized && layout->organization == S36_INDEXED;
        return true;
    }
    if (!s36_load_text(&ocl->job, input.title, &copy->lines))
        return false;
    *layout = (struct s36_layout){.record_length = 1};
    for (size_t i = 0; i < copy->lines.count; i++) {
        if (copy->lines.lines[i].foreign_column || copy->lines.lines[i].length > S36_RECORD_MAX)
            return s36_fail(&ocl->job, "%s, line %u: it is too long, or is not all EBCDIC",
                            input.title, (unsigned)i + 1);
        if (copy->lines.lines[i].length > layout->record_length)
            layout->record_length = copy->lines.lines[i].length;
    }
    return true;
}

static bool open_output(struct ocl *ocl, struct copy *copy, struct s36_layout layout)
{
    struct s36_assignment output = s36_file_statement(&ocl->job, "COPYO");

    if (copy->output >= TO_SEQUENTIAL)
        layout.organization = (copy->output - TO_SEQUENTIAL) / 2;
    if (copy->key.key_length || copy->key.key_position) {
        layout.organization = S36_INDEXED;
        layout.key_length = copy->key.key_length;
        layout.key_position = copy->key.key_position;
    }
    layout.allows_duplicates |= copy->key.allows_duplicates;
    layout.record_length = copy->length;
    layout.capacity = copy->from ? copy->from->slot_count : copy->lines.count;
    if (copy->from && !strcmp(output.label, s36_file_statement(&ocl->job, "COPYIN").label))
        return s36_fail(&ocl->job, "a file cannot be copied onto itself");
    if (output.disposition == S36_ANY_FILE && layout.organization == S36_DIRECT_FILE)
        output.disposition = S36_NEW_FILE;
    return (copy->to = s36_allocate_new(&ocl->job, &output, layout)) != NULL;
}

static enum s36_completion read_record(struct copy *copy, uint8_t record[S36_RECORD_MAX])
{
    if (copy->from)
        return s36_cursor_step(&copy->cursor, copy->from, true, &copy->number, record);
    if (copy->number == copy->lines.count)
        return S36_END_OF_FILE;
    s36_ebcdic_field(record, S36_RECORD_MAX, copy->lines.lines[copy->number++].characters);
    return S36_GOOD;
}

static bool is_wanted(const struct copy *copy, const uint8_t *record)
{
    uint8_t data[OCL_LINE_SIZE];
    size_t length = strlen(copy->data);

    if (copy->number < copy->first || copy->number > copy->last)
        return false;
    if (!copy->selects)
        return true;
    s36_ebcdic_field(data, length, copy->data);
    int order = memcmp(record + copy->position - 1, data, length);
    const bool results[] = {order == 0, order != 0, order<0, order> 0, order <= 0, order >= 0};
    return results[copy->test] == copy->selection;
}

static void print_record(struct ocl *ocl, const struct copy *copy, const uint8_t *record)
{
    size_t width = copy->is_hexadecimal ? PRINTED_HEX_BYTES : PRINTED_COLUMNS;
    char number[12], text[PRINTED_COLUMNS + 1], digits[2 * PRINTED_HEX_BYTES + 3] = "";

    snprintf(number, sizeof number, "%lu", (unsigned long)copy->number);
    for (size_t done = 0; done < copy->length; done += width, number[0] = '\0') {
        size_t part = copy->length - done < width ? copy->length - done : width;
        s36_latin1_string(text, record + done, part);
        for (size_t i = 0; copy->is_hexadecimal && i < part; i++)
            snprintf(digits + 2 * i, 5, "%02X  ", record[done + i]);
        if (number[0] || text[0] || digits[0])
            s36_list(&ocl->job, "%8s  %s%s", number, digits, text);
    }
}

/* Between direct files a record keeps its number. */
static bool write_record(struct ocl *ocl, struct copy *copy, const uint8_t *record)
{
    bool keeps_number = copy->to->layout.organization == S36_DIRECT_FILE && copy->from &&
                        copy->from->layout.organization == S36_DIRECT_FILE;
    enum s36_completion completion =
        s36_file_add(copy->to, keeps_number ? copy->number : copy->copied, record);

    return completion == S36_GOOD ||
           (completion != S36_IO_ERROR &&
            s36_fail(&ocl->job, "%s, at record %lu of the input", s36_completion_text(completion),
                     (unsigned long)copy->number));
}

static bool copy_records(struct ocl *ocl, struct copy *copy)
{
    uint8_t record[S36_RECORD_MAX];
    enum s36_completion completion = S36_GOOD;

    memset(record, EBCDIC_BLANK, sizeof record);
    while (copy->copied < copy->limit && (completion = read_record(copy, record)) == S36_GOOD) {
        if (!s36_goes_on(&ocl->job))
            return false;
        if (!is_wanted(copy, record))
            continue;
        copy->copied++;
        if (!copy->to)
            print_record(ocl, copy, record);
        else if (!write_record(ocl, copy, record))
            return false;
    }
    return completion != S36_IO_ERROR;
}

static bool perform(struct ocl *ocl, struct copy *copy)
{
    struct s36_layout layout;

    if (!open_input(ocl, copy, &layout))
        return false;
    if (!copy->length)
        copy->length = layout.record_length;
    if (copy->selects &&
        (!copy->data[0] || copy->position - 1 + strlen(copy->data) > layout.record_length))
        return s36_fail(&ocl->job, "the characters to be compared must lie within the record");
    if (copy->output >= TO_SAME)
        return open_output(ocl, copy, layout) && copy_records(ocl, copy);
    s36_list(&ocl->job, "  RECORD  FILE %s", s36_file_statement(&ocl->job, "COPYIN").label);
    if (!copy_records(ocl, copy))
        return false;
    s36_list(&ocl->job, "%8lu  RECORDS", (unsigned long)copy->copied);
    return true;
}

bool ocl_copy_utility(struct ocl *ocl)
{
    struct copy copy = {.output = TO_SAME, .position = 1, .limit = UINT32_MAX, .last = UINT32_MAX};
    bool succeeded = ocl_utility_statements(ocl, statements, &copy) && perform(ocl, &copy);

    if (copy.to)
        succeeded = s36_file_close(copy.to, succeeded) && succeeded;
    if (copy.from)
        s36_file_close(copy.from, false);
    text_free(&copy.lines);
    return succeeded;
}
