/* How the bytes of decks, listings and the console stand for EBCDIC: Hercules' CODEPAGE. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct s370_code_page {
    uint8_t from_ebcdic[256];
    uint8_t to_ebcdic[256];
};

/* Takes `default`, `819/037` and `819/1047`. For any other name gives 819/037, and false. */
bool s370_code_page_select(struct s370_code_page *page, const char *name);
