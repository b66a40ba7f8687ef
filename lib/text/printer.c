#include "lib/text/printer.h"

#include "lib/text/ebcdic.h"

/* `table` gives the Latin-1 for a byte, or is null if the byte is Latin-1 already. */
static uint8_t graphic(uint8_t byte, const uint8_t *table)
{
    uint8_t latin1 = table ? table[byte] : byte;
    bool control = latin1 < ' ' || (latin1 >= 0x7F && latin1 < 0xA0);
    return control ? ' ' : latin1;
}

static void put_utf8(FILE *out, const uint8_t *text, size_t length, const uint8_t *table)
{
    uint8_t chunk[256];
    size_t filled = 0;
    for (size_t i = 0; i < length; i++) {
        uint8_t latin1 = graphic(text[i], table);
        if (latin1 >= 0x80) {
            chunk[filled++] = 0xC0 | latin1 >> 6;
            latin1 = 0x80 | (latin1 & 0x3F);
        }
        chunk[filled++] = latin1;
        if (filled >= sizeof chunk - 1 || i + 1 == length) {
            fwrite(chunk, 1, filled, out);
            filled = 0;
        }
    }
}

void printer_put_latin1(FILE *out, const char *text, size_t length)
{
    put_utf8(out, (const uint8_t *)text, length, NULL);
}

static void print(struct printer *printer, const uint8_t *line, size_t length, const uint8_t *table)
{
    while (length > 0 && graphic(line[length - 1], table) == ' ')
        length--;
    put_utf8(printer->out, line, length, table);
    fputc('\n', printer->out);
    printer->used = true;
    printer->on_line = true;
}

void printer_latin1(struct printer *printer, const char *line, size_t length)
{
    print(printer, (const uint8_t *)line, length, NULL);
}

void printer_ebcdic(struct printer *printer, const uint8_t *line, size_t length)
{
    print(printer, line, length, latin1_from_ebcdic);
}

void printer_space(struct printer *printer, unsigned lines)
{
    for (; lines > 0; lines--) {
        if (!printer->on_line) {
            fputc('\n', printer->out);
            printer->used = true;
        }
        printer->on_line = false;
    }
}

void printer_new_page(struct printer *printer)
{
    if (printer->used)
        fputc('\f', printer->out);
    printer->on_line = false;
}

static void space_before(struct printer *printer, unsigned empty_lines)
{
    printer->on_line = false;
    printer_space(printer, empty_lines);
}

bool printer_control(struct printer *printer, char control)
{
    switch (control) {
    case ' ':
        space_before(printer, 0);
        return true;
    case '0':
        space_before(printer, 1);
        return true;
    case '-':
        space_before(printer, 2);
        return true;
    case '1':
        printer_new_page(printer);
        return true;
    case '+':
        return true;
    default:
        return false;
    }
}

void printer_controlled_latin1(struct printer *printer, const char *line, size_t length)
{
    size_t skipped = length > 0 && printer_control(printer, line[0]);
    printer_latin1(printer, line + skipped, length - skipped);
}

void printer_controlled_ebcdic(struct printer *printer, const uint8_t *line, size_t length)
{
    size_t skipped = length > 0 && printer_control(printer, (char)latin1_from_ebcdic[line[0]]);
    printer_ebcdic(printer, line + skipped, length - skipped);
}
