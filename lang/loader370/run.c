#include "lang/loader370/run.h"

#include "lib/text/printer.h"

#include <string.h>

#define RETURN_REGISTER 14
#define SHORTEST_INSTRUCTION 2

struct loader370 *loader370_open_for(struct s370_program *program)
{
    const struct s370_storage *storage = s370_program_cpu(program)->storage;
    struct loader370 *loader = loader370_open(storage->bytes, S370_PROGRAM_ORIGIN, storage->size);
    const char *name;
    uint32_t address;

    for (size_t i = 0; loader && s370_resident_symbol(i, &name, &address); i++)
        loader370_define(loader, name, address);
    return loader;
}

static void print_place(struct loader370_place place, FILE *out)
{
    printer_put_latin1(out, place.section, strlen(place.section));
    fprintf(out, "+%X", (unsigned)place.offset);
    if (place.line) {
        fprintf(out, ", line %u: ", place.line);
        printer_put_latin1(out, place.text, strlen(place.text));
    }
    fputc('\n', out);
}

void loader370_report(const struct loader370 *loader, const struct s370_program *program,
                      const char *name, FILE *out)
{
    const struct s370_cpu *cpu = s370_program_cpu((struct s370_program *)program);
    struct loader370_place place = loader370_place(loader, s370_program_location(program));
    bool is_astray = !place.section;

    /* After a wild branch the last call is the best clue that there is. */
    if (is_astray)
        place = loader370_place(loader, (cpu->gr[RETURN_REGISTER] - SHORTEST_INSTRUCTION) &
                                            S370_ADDRESS_MASK);
    fputs(place.file ? place.file : name, out);
    if (place.line)
        fprintf(out, ":%u:1", place.line);
    fprintf(out, ": %s\n", s370_program_reason(program));
    if (is_astray)
        fprintf(out, "  outside the program%s", place.section ? "; GR14 returns to after " : "\n");
    else
        fputs("  at ", out);
    if (place.section)
        print_place(place, out);
    s370_program_dump(program, out);
}
