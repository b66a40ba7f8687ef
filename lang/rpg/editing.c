/* The rules of edit codes and edit words. */
#include "lang/rpg/editing.h"

#include <string.h>

#include "lib/text/ebcdic.h"

static uint8_t ebcdic(char character)
{
    return ebcdic_from_latin1[(uint8_t)character];
}

static void append(struct rpg_edit *edit, uint8_t byte)
{
    edit->pattern[edit->width++] = byte;
}

/* nn/n, nn/nn, nn/nn/n or nn/nn/nn; only the first zero is dropped. */
static const char *date_code(struct rpg_edit *edit, unsigned digits, char separator)
{
    if (digits < 3 || digits > 6)
        return "edit code Y needs a field of 3 to 6 digits";
    for (unsigned i = 0; i < digits; i++) {
        if (i == 2 || i == 4)
            append(edit, ebcdic(separator));
        append(edit, RPG_DIGIT_PLACE);
    }
    edit->suppress_end = 1;
    edit->body_end = edit->status_end = edit->width;
    return NULL;
}

static void number_body(struct rpg_edit *edit, unsigned whole, unsigned decimals, bool commas,
                        struct rpg_punctuation punctuation)
{
    bool keep_units = decimals == 0 || punctuation.zero_before_point;

    if (keep_units && whole == 0)
        whole = 1;
    for (unsigned left = whole; left > 0; left--) {
        append(edit, RPG_DIGIT_PLACE);
        if (commas && left > 1 && left % 3 == 1)
            append(edit, ebcdic(punctuation.comma));
    }
    edit->suppress_end = edit->width - keep_units;
    if (decimals)
        append(edit, ebcdic(punctuation.point));
    while (decimals--)
        append(edit, RPG_DIGIT_PLACE);
    edit->body_end = edit->width;
}

const char *rpg_edit_code(struct rpg_edit *edit, char code, char modifier, unsigned digits,
                          unsigned decimals, struct rpg_punctuation punctuation)
{
    /* In fours: with commas, zero shown and hidden; then the same without. */
    static const char codes[] = "1234ABCDJKLM";
    static const char *const signs[] = {"", "CR", "-"};

    *edit = (struct rpg_edit){.fill = modifier == '*' ? ebcdic('*') : EBCDIC_BLANK};
    if (modifier && (code == 'Y' || code == 'Z'))
        return "edit codes X, Y and Z take no asterisk or currency sign";
    if (code == 'Y')
        return date_code(edit, digits, punctuation.date);
    if (code == 'Z')
        return rpg_edit_code(edit, '4', 0, digits, 0, punctuation);

    const char *found = code ? strchr(codes, code) : NULL;
    if (!found)
        return "the edit codes are 1-4, A-D, J-M, X, Y and Z";
    unsigned row = (found - codes) % 4;
    if (modifier && modifier != '*') {
        edit->floating = ebcdic(modifier);
        append(edit, EBCDIC_BLANK);
    }
    number_body(edit, digits - decimals, decimals, row < 2, punctuation);
    edit->hide_zero = row % 2;
    for (const char *sign = signs[(found - codes) / 4]; *sign; sign++)
        append(edit, ebcdic(*sign));
    edit->status_end = edit->width;
    return NULL;
}

static unsigned sign_length(const char *word)
{
    return word[0] == '-' ? 1 : strncmp(word, "CR", 2) == 0 ? 2 : 0;
}

const char *rpg_edit_word(struct rpg_edit *edit, const char *word, unsigned digits, char currency)
{
    unsigned places = 0;
    bool stopped = false;

    *edit = (struct rpg_edit){.fill = EBCDIC_BLANK};
    for (unsigned i = 0; word[i]; i++) {
        char character = word[i];
        bool in_body = !edit->status_end;
        bool floats = in_body && !stopped && character == currency && word[i + 1] == '0';
        bool stops = in_body && !stopped && (character == '0' || character == '*');

        /* A hyphen is the sign only once every digit has a place. */
        if (in_body && places >= digits && sign_length(word + i))
            edit->status_end = i + sign_length(word + i);
        if (floats)
            edit->floating = ebcdic(currency);
        if (stops) {
            stopped = true;
            edit->suppress_end = i + 1;
            edit->fill = character == '*' ? ebcdic('*') : EBCDIC_BLANK;
        }
        if (floats || stops || (in_body && character == ' ')) {
            append(edit, RPG_DIGIT_PLACE);
            edit->body_end = edit->width;
            places++;
        } else {
            append(edit, character == '&' ? EBCDIC_BLANK : ebcdic(character));
        }
    }
    if (places < digits)
        return "the edit word has fewer places than the field has digits";
    if (!edit->status_end)
        edit->status_end = edit->body_end;
    if (!stopped)
        edit->suppress_end = edit->body_end;
    edit->suppress_from = word[0] == currency && edit->pattern[0] != RPG_DIGIT_PLACE;
    return NULL;
}
