/* The listing: each statement with its address and bytes, and then the names. */
#include "lang/asm36/assembly.h"

#include "lib/text/printer.h"

#include <stdlib.h>
#include <string.h>

static void print_line(FILE *out, const char *front, const char *text)
{
    char line[ASM36_STATEMENT_MAX + 64];

    snprintf(line, sizeof line, "%s%.*s", front, ASM36_STATEMENT_MAX, text);
    printer_latin1(&(struct printer){.out = out}, line, strlen(line));
}

void asm36_list_heading(struct asm36 *assembly)
{
    if (!assembly->listing.out)
        return;
    print_line(assembly->listing.out, "SYSTEM/36 ASSEMBLER  ", assembly->listing.title);
    fputs("LOC  OBJECT CODE        LINE  SOURCE STATEMENT\n", assembly->listing.out);
}

void asm36_list_statement(struct asm36 *assembly)
{
    const struct asm36_listing *listing = &assembly->listing;
    const struct asm36_statement *statement = assembly->statement;
    char address[5] = "", code[2 * ASM36_LISTED_BYTES + 1] = "", front[48];

    if (!listing->out || listing->is_off || (statement->generated && listing->hides_generated))
        return;
    if (listing->has_address)
        snprintf(address, sizeof address, "%04X", listing->address);
    for (size_t i = 0; i < listing->byte_count; i++)
        snprintf(code + 2 * i, 3, "%02X", listing->bytes[i]);
    if (statement->generated) {
        snprintf(front, sizeof front, "%-4s %-16s %6s +", address, code, "");
        print_line(listing->out, front, statement->generated);
        return;
    }
    for (unsigned line = statement->line; line <= statement->last_line; line++) {
        snprintf(front, sizeof front, "%-4s %-16s %6u  ", address, code, line);
        print_line(listing->out, front, assembly->source->lines[line - 1].characters);
        address[0] = code[0] = '\0';
    }
}

static int compare_names(const void *first, const void *second)
{
    return strcmp(((const struct asm36_symbol *)first)->name,
                  ((const struct asm36_symbol *)second)->name);
}

/* This is the table's last use, so it is sorted where it lies. */
void asm36_list_symbols(struct asm36 *assembly)
{
    struct asm36_symbol *symbols = assembly->symbols;
    FILE *out = assembly->listing.out;
    size_t count = 0;

    if (!out)
        return;
    for (size_t i = 0; i < assembly->symbol_capacity; i++)
        if (symbols[i].state == ASM36_DEFINED && !symbols[i].statement->generated)
            symbols[count++] = symbols[i];
    qsort(symbols, count, sizeof *symbols, compare_names);
    fputs("\nSYMBOL    LENGTH  VALUE    LINE  SECTION\n", out);
    for (const struct asm36_symbol *symbol = symbols; symbol < symbols + count; symbol++) {
        int base = symbol->value.base;
        char front[48];
        snprintf(front, sizeof front, "%-8s  %6u   %04X  %6u  ", symbol->name, symbol->value.length,
                 (uint16_t)symbol->value.number, (unsigned)symbol->statement->line);
        print_line(out, front,
                   base < 0 ? "(EXTRN)"
                   : base   ? assembly->object->sections[base - 1].name
                            : "");
    }
    fprintf(out, "\n%u ERRORS\n", (unsigned)assembly->diagnostics->errors);
}
