#include "emu/s370/io/console.h"

#include "lib/text/ebcdic.h"

#define ASCII_END 0x80
#define NEW_LINE 0x15
#define LINE_FEED 0x25

enum command {
    WRITE = 0x01,
    WRITE_AND_RETURN = 0x09,
    READ_INQUIRY = 0x0A,
    ALARM = 0x0B,
};

struct console {
    struct s370_device device;
    struct s370_keyboard *keyboard;
    size_t blanks; /* held back until something follows them on the line */
    bool in_line;
};

static bool attach(struct s370_device *device, const struct s370_statement *statement)
{
    /* The arguments are a prompt and a prefix for Hercules' own panel, or a telnet client. */
    (void)device;
    (void)statement;
    return true;
}

void s370_console_connect(struct s370_device *device, struct s370_keyboard *keyboard)
{
    ((struct console *)device)->keyboard = keyboard;
}

static void return_carrier(struct console *console)
{
    fputc('\n', console->keyboard->host->typewriter);
    console->blanks = 0;
    console->in_line = false;
}

void s370_console_finish_line(struct s370_device *device)
{
    if (((struct console *)device)->in_line)
        return_carrier((struct console *)device);
}

static void type_blanks(struct console *console)
{
    for (; console->blanks; console->blanks--)
        fputc(' ', console->keyboard->host->typewriter);
}

/* The code page decides ASCII, as in decks and listings. The rest is Unicode, by code page 037. */
static void type(struct console *console, uint8_t ebcdic)
{
    uint8_t character = console->device.code_page->from_ebcdic[ebcdic];
    uint8_t in_037 = character < ASCII_END ? ebcdic_from_latin1[character] : ebcdic;
    char utf8[3];

    if (ebcdic == NEW_LINE || ebcdic == LINE_FEED) {
        return_carrier(console);
        return;
    }
    console->in_line = true;
    ebcdic_to_utf8(&in_037, 1, utf8);
    if (utf8[0] == ' ') {
        console->blanks++;
        return;
    }
    type_blanks(console);
    fputs(utf8, console->keyboard->host->typewriter);
}

static uint8_t write_line(struct console *console, uint8_t command, struct s370_transfer *transfer)
{
    uint8_t ebcdic;

    for (size_t i = 0; i < S370_RECORD_MAX && s370_receive(transfer, &ebcdic, 1); i++)
        type(console, ebcdic);
    if (command == WRITE_AND_RETURN)
        return_carrier(console);
    return S370_DONE;
}

static uint8_t read_line(struct console *console, struct s370_transfer *transfer)
{
    bool echoes = console->keyboard->host->keyboard_echoes;
    struct text text;

    if (echoes)
        type_blanks(console);
    if (!s370_keyboard_take(console->keyboard, &text))
        return S370_NOT_YET;
    for (size_t i = 0; text.count && i < text.lines[0].length; i++) {
        uint8_t character = (uint8_t)text.lines[0].characters[i];
        const uint8_t *table =
            character < ASCII_END ? console->device.code_page->to_ebcdic : ebcdic_from_latin1;
        s370_send(transfer, &table[character], 1);
    }
    text_free(&text);
    if (echoes)
        console->in_line = false;
    s370_console_finish_line(&console->device);
    return S370_DONE;
}

static uint8_t execute(struct s370_device *device, uint8_t command, struct s370_transfer *transfer)
{
    switch (command) {
    case WRITE:
    case WRITE_AND_RETURN:
        return write_line((struct console *)device, command, transfer);
    case READ_INQUIRY:
        return read_line((struct console *)device, transfer);
    case ALARM:
    case S370_NO_OPERATION:
        s370_immediate(transfer);
        return S370_DONE;
    case S370_SENSE:
        return s370_send_sense(device, transfer, 1);
    case S370_SENSE_ID:
        return s370_send_identity(transfer, device->model, 0, device->model, 0);
    default:
        return s370_unit_check(device, S370_COMMAND_REJECT);
    }
}

const struct s370_device_kind s370_console = {sizeof(struct console), attach, execute, NULL};
