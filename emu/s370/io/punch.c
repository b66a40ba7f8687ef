/* The 3525 card punch. Its file holds 80-byte EBCDIC cards, or with `ascii` a line for each. */
#include "emu/s370/io/unit_record.h"

#include "lib/text/ebcdic.h"

#include <string.h>

enum command {
    PUNCH_STACKER_1 = 0x01,
    PUNCH_STACKER_2 = 0x41,
    PUNCH_STACKER_3 = 0x81,
};

struct punch {
    struct s370_output output;
    bool ascii;
};

static bool attach(struct s370_device *device, const struct s370_statement *statement)
{
    struct punch *punch = (struct punch *)device;

    for (int word = S370_WORD_OPTIONS; word < statement->count; word++) {
        if (s370_word_among(statement, word, "ascii ebcdic"))
            punch->ascii = s370_word_is(statement, word, "ascii");
        else if (!s370_output_option(&punch->output, statement, word))
            return s370_other_option(statement, word, "");
    }
    return s370_output_open(&punch->output, statement);
}

/* `card` has room for a line end too. Returns the length of the line. */
static size_t make_line(const struct punch *punch, uint8_t *card)
{
    size_t length = 0;

    for (size_t column = 0; column < S370_CARD_COLUMNS; column++) {
        uint8_t character = punch->output.device.code_page->from_ebcdic[card[column]];
        card[column] = character > ' ' && character <= '~' ? character : ' ';
        if (card[column] != ' ')
            length = column + 1;
    }
    if (punch->output.crlf)
        card[length++] = '\r';
    card[length++] = '\n';
    return length;
}

static uint8_t execute(struct s370_device *device, uint8_t command, struct s370_transfer *transfer)
{
    struct punch *punch = (struct punch *)device;
    uint8_t card[S370_CARD_COLUMNS + 2];

    if (command != PUNCH_STACKER_1 && command != PUNCH_STACKER_2 && command != PUNCH_STACKER_3) {
        uint8_t status = s370_unit_record_command(device, command, transfer, 1);
        return status ? status : s370_unit_check(device, S370_COMMAND_REJECT);
    }
    memset(card, EBCDIC_BLANK, sizeof card);
    s370_receive(transfer, card, S370_CARD_COLUMNS);
    s370_output_put(&punch->output, card,
                    punch->ascii ? make_line(punch, card) : S370_CARD_COLUMNS);
    return s370_output_status(&punch->output);
}

const struct s370_device_kind s370_punch = {sizeof(struct punch), attach, execute, NULL};
