/* The card readers: 2540, 3505, 2501 and 1442. The decks are read whole and checked when the
 * reader is attached. A deck is 80-byte EBCDIC cards, or text with a line for each card. */
#include "emu/s370/io/unit_record.h"

#include "lib/text/ebcdic.h"
#include "lib/text/text.h"

#include <stdlib.h>
#include <string.h>

#define OPTIONS "ascii ebcdic eof intrq trunc autopad multifile"
#define SNIFFED_BYTES 160
#define RETRY_AFTER_INTERVENTION 0x10 /* in sense byte 1 */

struct deck {
    char *name;
    uint8_t *cards; /* an EBCDIC deck, padded to whole cards */
    struct text text;
    size_t count;
};

struct reader {
    struct s370_device device;
    const struct s370_host *host;
    bool ascii, ebcdic, end_of_file, truncate, pad, multifile;
    struct deck decks[S370_STATEMENT_WORDS];
    size_t deck_count;
    size_t deck, card; /* the next to be read */
};

/* Text may have accents, but then it has ASCII's blanks or line ends, which EBCDIC text has not. */
static bool looks_like_text(const uint8_t *bytes, size_t size)
{
    bool beyond_ascii = false, spaced = false;

    if (size >= 2 && (!memcmp(bytes, "\xFF\xFE", 2) || !memcmp(bytes, "\xFE\xFF", 2)))
        return true;
    for (size_t i = 0; i < size && i < SNIFFED_BYTES; i++) {
        if (bytes[i] < ' ' && (!bytes[i] || !strchr("\t\n\f\r\x1A", bytes[i])))
            return false;
        beyond_ascii |= bytes[i] > '~';
        spaced |= bytes[i] == ' ' || bytes[i] == '\n';
    }
    return spaced || !beyond_ascii;
}

static bool decode_text(const struct reader *reader, struct deck *deck,
                        const struct s370_statement *statement, int word, size_t size)
{
    const char *problem = text_decode(&deck->text, deck->cards, size);

    free(deck->cards);
    deck->cards = NULL;
    if (problem)
        return s370_remark(statement, word, "%s: %s", deck->name, problem);
    deck->count = deck->text.count;
    for (size_t i = 0; i < deck->count; i++) {
        const struct text_line *line = &deck->text.lines[i];
        if (line->foreign_column && line->foreign_column <= S370_CARD_COLUMNS) {
            fprintf(reader->host->notes, "%s:%u:%u: U+%04X has no EBCDIC form\n", deck->name,
                    (unsigned)i + 1, (unsigned)line->foreign_column, (unsigned)line->foreign);
            return false;
        }
    }
    return true;
}

static bool load_deck(struct reader *reader, struct s370_image *image,
                      const struct s370_statement *statement, int word)
{
    struct deck *deck = &reader->decks[reader->deck_count++];

    if (!s370_image_open(image, statement, word, S370_READ_ONLY))
        return false;
    if (image->size > TEXT_BYTES_MAX)
        return s370_remark(statement, word, "%s: it is larger than 64 MB", image->name);
    deck->name = strdup(image->name);
    deck->cards = calloc(1, image->size + S370_CARD_COLUMNS);
    if (!deck->name || !deck->cards)
        return s370_remark(statement, word, "%s: there is not enough storage", image->name);
    if (!s370_image_read(image, 0, deck->cards, image->size))
        return false;
    if (reader->ascii || (!reader->ebcdic && looks_like_text(deck->cards, image->size)))
        return decode_text(reader, deck, statement, word, image->size);

    unsigned odd = image->size % S370_CARD_COLUMNS;
    deck->count = image->size / S370_CARD_COLUMNS + (odd > 0);
    if (odd && !reader->pad)
        return s370_remark(statement, word,
                           "%s: the last card of this EBCDIC deck has only %u of its 80 bytes; "
                           "the option autopad would fill it",
                           deck->name, odd);
    return true;
}

static void take_option(struct reader *reader, const struct s370_statement *statement, int word)
{
    reader->ascii |= s370_word_is(statement, word, "ascii");
    reader->ebcdic |= s370_word_is(statement, word, "ebcdic");
    reader->truncate |= s370_word_is(statement, word, "trunc");
    reader->pad |= s370_word_is(statement, word, "autopad");
    reader->multifile |= s370_word_is(statement, word, "multifile");
    if (s370_word_among(statement, word, "eof intrq"))
        reader->end_of_file = s370_word_is(statement, word, "eof");
}

static bool attach(struct s370_device *device, const struct s370_statement *statement)
{
    struct reader *reader = (struct reader *)device;

    reader->host = statement->host;
    for (int word = S370_WORD_FILE; word < statement->count; word++)
        take_option(reader, statement, word);
    if (reader->ascii && reader->ebcdic)
        return s370_remark(statement, S370_WORD_OPTIONS, "a deck is ascii or ebcdic, not both");

    for (int word = S370_WORD_FILE; word < statement->count; word++) {
        if (s370_word_among(statement, word, OPTIONS " * /dev/null"))
            continue;
        /* The first deck's file stays open as the reader's own. */
        struct s370_image later = {0};
        bool loaded =
            load_deck(reader, reader->deck_count ? &later : &device->image, statement, word);
        s370_image_close(&later);
        if (!loaded)
            return false;
    }
    return true;
}

static void release(struct s370_device *device)
{
    struct reader *reader = (struct reader *)device;

    for (size_t i = 0; i < reader->deck_count; i++) {
        free(reader->decks[i].name);
        free(reader->decks[i].cards);
        text_free(&reader->decks[i].text);
    }
}

static uint8_t empty_hopper(struct reader *reader)
{
    if (reader->end_of_file)
        return S370_DONE | S370_UNIT_EXCEPTION;
    reader->device.sense[1] = RETRY_AFTER_INTERVENTION;
    return s370_unit_check(&reader->device, S370_INTERVENTION_REQUIRED);
}

static uint8_t read_line(struct reader *reader, const struct deck *deck, size_t index,
                         struct s370_transfer *transfer)
{
    const struct text_line *line = &deck->text.lines[index];
    uint8_t card[S370_CARD_COLUMNS];

    if (line->length > S370_CARD_COLUMNS && !reader->truncate) {
        fprintf(reader->host->notes,
                "%s:%u:81: a card has 80 columns, so this is a data check; "
                "the option trunc would drop the rest\n",
                deck->name, (unsigned)index + 1);
        return s370_unit_check(&reader->device, S370_DATA_CHECK);
    }
    memset(card, EBCDIC_BLANK, sizeof card);
    for (size_t i = 0; i < line->length && i < S370_CARD_COLUMNS; i++)
        card[i] = reader->device.code_page->to_ebcdic[(uint8_t)line->characters[i]];
    s370_send(transfer, card, sizeof card);
    return S370_DONE;
}

/* Unless they are `multifile`, the hopper runs empty once after each deck. */
static uint8_t read_card(struct reader *reader, struct s370_transfer *transfer)
{
    while (reader->deck < reader->deck_count) {
        const struct deck *deck = &reader->decks[reader->deck];
        if (reader->card < deck->count) {
            size_t index = reader->card++;
            if (!deck->cards)
                return read_line(reader, deck, index, transfer);
            s370_send(transfer, deck->cards + index * S370_CARD_COLUMNS, S370_CARD_COLUMNS);
            return S370_DONE;
        }
        reader->deck++;
        reader->card = 0;
        if (!reader->multifile)
            break;
    }
    return empty_hopper(reader);
}

/* The other bits of a read or a feed choose a stacker and a mode. */
static bool is_read(uint8_t command)
{
    return (command & 0x17) == 0x02;
}

static bool is_feed(uint8_t command)
{
    return (command & 0x37) == 0x23;
}

static uint8_t execute(struct s370_device *device, uint8_t command, struct s370_transfer *transfer)
{
    struct reader *reader = (struct reader *)device;

    if (reader->deck == reader->deck_count) {
        if (command != S370_SENSE && command != S370_SENSE_ID)
            return empty_hopper(reader);
        if (!device->sense[0]) {
            device->sense[0] = S370_INTERVENTION_REQUIRED;
            device->sense[1] = RETRY_AFTER_INTERVENTION;
        }
    }
    if (is_read(command))
        return read_card(reader, transfer);
    if (is_feed(command) || command == S370_NO_OPERATION) {
        s370_immediate(transfer);
        return S370_DONE;
    }
    uint8_t status = s370_unit_record_command(device, command, transfer, 4);
    return status ? status : s370_unit_check(device, S370_COMMAND_REJECT);
}

const struct s370_device_kind s370_reader = {sizeof(struct reader), attach, execute, release};
