/* Edit codes and edit words, both reduced to what the MSP's ED and ITC instructions need. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define RPG_EDIT_MAX 24
#define RPG_DIGIT_PLACE 0x20 /* ED puts a digit there */

/* As the H form sets it. Latin-1. */
struct rpg_punctuation {
    char currency, point, comma, date;
    bool zero_before_point;
};

/* The pattern is a body, which takes the digits; a status, shown only for a negative number; and
 * an expansion, always shown. */
struct rpg_edit {
    uint8_t pattern[RPG_EDIT_MAX]; /* EBCDIC, as are `fill` and `floating` */
    uint8_t body_end, status_end, width;
    uint8_t suppress_from, suppress_end; /* where `fill` replaces all before the first digit 1-9 */
    uint8_t fill;
    uint8_t floating; /* the currency sign that goes just before what is left, or 0 */
    bool hide_zero;
};

/* Each returns NULL, or what is wrong. `modifier` is *, the currency sign, or 0. */
const char *rpg_edit_code(struct rpg_edit *edit, char code, char modifier, unsigned digits,
                          unsigned decimals, struct rpg_punctuation punctuation);
const char *rpg_edit_word(struct rpg_edit *edit, const char *word, unsigned digits, char currency);
