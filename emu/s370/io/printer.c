/* The 1403 and 3211 printers. The file is what Hercules would write: lines without their trailing
 * blanks, a line feed for each line spaced, a carriage return before an overprint, and a form feed
 * when a skip passes the end of the form. */
#include "emu/s370/io/unit_record.h"

#include "lib/text/words.h"

#include <stdlib.h>
#include <string.h>

#define LINE_BYTES 1500
#define FORM_LINES_MAX 256
#define CHANNELS 12
#define CHARACTER_SET_BYTES 512
#define LOAD_CHECK 0x02 /* in sense byte 0 */

enum command {
    UNFOLD = 0x23,
    FOLD = 0x43,
    LOAD_FORMS_BUFFER = 0x63,
    BLOCK_DATA_CHECK = 0x73,
    ALLOW_DATA_CHECK = 0x7B,
    GATE_CHARACTER_SET = 0xEB,
    LOAD_CHARACTER_SET_AND_FOLD = 0xF3,
    LOAD_CHARACTER_SET = 0xFB,
};

/* A carriage command is a motion in its left five bits, and one of these in the others. */
enum timing {
    AFTER_PRINTING = 1,
    AT_ONCE = 3,
    TIMING_BITS = 7
};

enum motion {
    SPACE_MAX = 3,
    SKIP = 0x10 /* plus the channel */
};

/* A byte of a forms control buffer. */
enum forms_bits {
    FORMS_INDEX = 0xC0, /* a first byte that is not a line */
    FORMS_INDEX_RIGHT = 0x80,
    FORMS_POSITION = 0x1F,
    FORMS_LAST_LINE = 0x10,
    FORMS_CHANNEL = 0x0F,
};

struct printer {
    struct s370_output output;
    bool browse;    /* an overprinted line goes on a line of its own */
    bool unchecked; /* a skip to a channel that the form lacks is not an error */
    bool fold;      /* lower case prints as upper */
    bool unspaced;  /* browsing, and the last line has not been ended */
    bool printed;   /* without spacing, so a skip to this line must go round the form */
    unsigned line;  /* from 1; spacing may carry it past the end of the form */
    unsigned form_lines;
    unsigned index; /* the print position of a line's first character; 0 stands for 1 */
    uint8_t channel_at[FORM_LINES_MAX + 1];
};

/* `fcb=` gives the lines of channels 1 to 12, or `line:channel` pairs. */
static bool read_form(struct printer *printer, const char *text)
{
    memset(printer->channel_at, 0, sizeof printer->channel_at);
    for (unsigned long channel = 1;; channel++) {
        char *end;
        unsigned long line = strtoul(text, &end, 10);
        if (end > text && *end == ':')
            channel = strtoul(end + 1, &end, 10);
        if (end == text || line > FORM_LINES_MAX || channel < 1 || channel > CHANNELS)
            return false;
        printer->channel_at[line] = (uint8_t)channel;
        if (*end != ',')
            return !*end;
        text = end + 1;
    }
}

static bool take_option(struct printer *printer, const struct s370_statement *statement, int word)
{
    const char *form = s370_word_value(statement, word, "fcb");
    const char *length = s370_word_value(statement, word, "lpp");
    const char *index = s370_word_value(statement, word, "index");
    uint64_t number;

    if (form)
        return read_form(printer, form) ||
               s370_remark(statement, word, "fcb= takes 12 line numbers, or line:channel pairs");
    if (length) {
        if (!words_number(length, 10, FORM_LINES_MAX, &number) || !number)
            return s370_remark(statement, word, "lpp= takes 1 to %d lines", FORM_LINES_MAX);
        printer->form_lines = (unsigned)number;
    } else if (index) {
        if (!words_number(index, 10, FORMS_POSITION, &number))
            return s370_remark(statement, word, "index= takes 0 to %d", FORMS_POSITION);
        printer->index = (unsigned)number;
    } else if (s370_word_among(statement, word, "browse optbrowse print optprint")) {
        printer->browse = s370_word_among(statement, word, "browse optbrowse");
    } else if (s370_word_among(statement, word, "fcbcheck nofcbcheck")) {
        printer->unchecked = s370_word_is(statement, word, "nofcbcheck");
    } else if (!s370_output_option(&printer->output, statement, word)) {
        return s370_other_option(statement, word, "lpi rawcc");
    }
    return true;
}

static bool attach(struct s370_device *device, const struct s370_statement *statement)
{
    struct printer *printer = (struct printer *)device;

    printer->line = 1;
    printer->form_lines = 66;
    read_form(printer, "1,7,13,19,25,31,37,43,63,49,55,61");
    for (int word = S370_WORD_OPTIONS; word < statement->count; word++)
        if (!take_option(printer, statement, word))
            return false;
    return s370_output_open(&printer->output, statement);
}

static void put(struct printer *printer, char character)
{
    s370_output_put(&printer->output, &character, 1);
}

static void space(struct printer *printer, unsigned lines)
{
    printer->unspaced = false;
    printer->line += lines;
    while (lines--)
        put(printer, '\n');
}

static uint8_t skip(struct printer *printer, unsigned channel, enum timing timing)
{
    for (unsigned ahead = 0; ahead < printer->form_lines; ahead++) {
        unsigned line = 1 + (printer->line - 1 + ahead) % printer->form_lines;
        if (printer->channel_at[line] != channel)
            continue;
        if (line < printer->line || (line == printer->line && printer->printed)) {
            put(printer, '\f');
            printer->printed = false;
            printer->line = 1;
        }
        for (; printer->line < line; printer->line++)
            put(printer, '\n');
        return s370_output_status(&printer->output);
    }
    if (!printer->unchecked)
        return s370_unit_check(&printer->output.device, S370_EQUIPMENT_CHECK);
    if (timing == AT_ONCE)
        put(printer, '\n');
    return s370_output_status(&printer->output);
}

static void print_line(struct printer *printer, struct s370_transfer *transfer)
{
    uint8_t line[LINE_BYTES];
    size_t received = s370_receive(transfer, line, sizeof line), length = 0;

    for (size_t i = 0; i < received; i++) {
        uint8_t character = printer->output.device.code_page->from_ebcdic[line[i]];
        if (printer->fold && character >= 'a' && character <= 'z')
            character -= 'a' - 'A';
        line[i] = character ? character : ' ';
        if (line[i] != ' ')
            length = i + 1;
    }
    if (printer->unspaced)
        put(printer, '\n');
    printer->unspaced = false;
    for (unsigned position = 1; length && position < printer->index; position++)
        put(printer, ' ');
    s370_output_put(&printer->output, line, length);
    if (printer->output.crlf)
        put(printer, '\r');
}

static uint8_t move_carriage(struct printer *printer, unsigned motion, enum timing timing,
                             struct s370_transfer *transfer)
{
    if (timing == AT_ONCE) {
        s370_immediate(transfer);
    } else {
        print_line(printer, transfer);
        if (motion == 0 && printer->browse)
            printer->unspaced = true;
        else if (motion == 0 || motion == SKIP + 1)
            put(printer, '\r');
        printer->printed |= motion == 0;
    }
    if (motion > SKIP)
        return skip(printer, motion - SKIP, timing);
    if (motion)
        space(printer, motion);
    return s370_output_status(&printer->output);
}

/* A flag on the first line sets eight lines to the inch; on any other it ends the form. */
static uint8_t load_form(struct printer *printer, struct s370_transfer *transfer)
{
    uint8_t byte = 0;
    bool more = s370_receive(transfer, &byte, 1);

    memset(printer->channel_at, 0, sizeof printer->channel_at);
    printer->index = (byte & FORMS_INDEX) == FORMS_INDEX_RIGHT ? byte & FORMS_POSITION : 0;
    if (byte & FORMS_INDEX)
        more = s370_receive(transfer, &byte, 1);
    for (unsigned line = 1; more && line <= FORM_LINES_MAX; line++) {
        if ((byte & FORMS_CHANNEL) > CHANNELS)
            break;
        printer->channel_at[line] = byte & FORMS_CHANNEL;
        if (byte & FORMS_LAST_LINE && line > 1) {
            printer->form_lines = line;
            return S370_DONE;
        }
        more = s370_receive(transfer, &byte, 1);
    }
    return s370_unit_check(&printer->output.device, LOAD_CHECK);
}

static uint8_t execute(struct s370_device *device, uint8_t command, struct s370_transfer *transfer)
{
    struct printer *printer = (struct printer *)device;
    uint8_t status = s370_unit_record_command(device, command, transfer, 1);
    uint8_t character_set[CHARACTER_SET_BYTES];
    enum timing timing = command & TIMING_BITS;
    unsigned motion = command >> 3;

    if (status)
        return status;
    if ((timing == AFTER_PRINTING || timing == AT_ONCE) &&
        (motion <= SPACE_MAX || (motion > SKIP && motion <= SKIP + CHANNELS)))
        return move_carriage(printer, motion, timing, transfer);

    switch (command) {
    case LOAD_FORMS_BUFFER:
        return load_form(printer, transfer);
    case LOAD_CHARACTER_SET:
    case LOAD_CHARACTER_SET_AND_FOLD:
        s370_receive(transfer, character_set, sizeof character_set);
        printer->fold = command == LOAD_CHARACTER_SET_AND_FOLD;
        return S370_DONE;
    case FOLD:
    case UNFOLD:
        printer->fold = command == FOLD;
        s370_immediate(transfer);
        return S370_DONE;
    case BLOCK_DATA_CHECK:
    case ALLOW_DATA_CHECK:
    case GATE_CHARACTER_SET:
        s370_immediate(transfer);
        return S370_DONE;
    default:
        return s370_unit_check(device, S370_COMMAND_REJECT) & ~S370_DONE;
    }
}

const struct s370_device_kind s370_printer = {sizeof(struct printer), attach, execute, NULL};
