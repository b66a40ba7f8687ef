/* Any bytes, through the assembler if they are text, and then the loader and a short run among the
 * resident routines. A deck that assembles is also loaded with one of its bytes changed. */
#include "lang/asm370/assembler.h"
#include "lang/loader370/deck.h"
#include "lang/loader370/run.h"

#include <stdlib.h>
#include <string.h>

#define STORAGE_BYTES (256U << 10)
#define STEPS 2000

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static enum s370_io_result transfer(void *context, unsigned unit, struct s370_line *line)
{
    (void)context;
    line->length = unit * 37UL;
    memset(line->bytes, (int)unit, line->length);
    return unit % 7 ? S370_IO_DONE : S370_IO_END;
}

static int get_fdub(void *context, const char *name)
{
    (void)context;
    return (uint8_t)*name;
}

static uint64_t now(void *context)
{
    (void)context;
    return 1ULL << 50;
}

static void list(void *context, const char *line, size_t length)
{
    (void)context;
    if (strlen(line) != length || length > ASM370_LISTING_COLUMNS)
        abort();
}

static void load_and_run(const uint8_t *cards, size_t size)
{
    const struct s370_program_host host = {
        .read = transfer, .write = transfer, .getfd = get_fdub, .now = now};
    uint8_t *storage = calloc(STORAGE_BYTES, 1);
    struct s370_program *program = s370_program_open(&host, storage, STORAGE_BYTES);
    struct loader370 *loader = loader370_open_for(program);

    if (loader370_deck(loader, cards, size) && loader370_finish(loader)) {
        loader370_print_map(loader, stdout);
        s370_program_start(program, loader370_entry(loader), loader370_end(loader), "PAR");
        for (int step = 0; step < STEPS && s370_program_step(program) == S370_RUNNING;)
            step++;
        loader370_report(loader, program, "deck", stdout);
    }
    loader370_close(loader);
    s370_program_close(program);
    free(storage);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const struct asm370_options options = {.list = list, .test = true};
    struct diagnostics diagnostics = {.file = "source"};
    struct asm370_deck deck;
    struct text text;

    if (size && data[0] == DECK_MARK) {
        load_and_run(data, size);
        return 0;
    }
    if (text_decode(&text, data, size))
        return 0;
    if (asm370_assemble(&text, &options, &diagnostics, &deck)) {
        load_and_run(deck.cards, deck.size);
        deck.cards[size * 7919 % deck.size] ^= data[size / 2];
        load_and_run(deck.cards, deck.size);
        free(deck.cards);
    } else if (!diagnostics.errors) {
        abort();
    }
    text_free(&text);
    return 0;
}
