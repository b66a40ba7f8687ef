/* Runs one System/36 instruction for each line of standard input. All numbers are hexadecimal.
 *
 *   in:   IAR XR1 XR2 ARR PSR address bytes address bytes ...
 *   out:  stop IAR XR1 XR2 ARR PSR bytes bytes ...
 *
 * Pages are allocated apart and mapped in a shuffled order, so a field that crosses from one to the
 * next is really translated twice. */
#include "emu/s36/msp/msp.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define AREAS_MAX 8

struct area {
    unsigned address, length;
};

static uint8_t *byte_at(const struct s36_msp *msp, uint16_t address)
{
    return msp->writable[S36_DIRECT][address / S36_PAGE_BYTES] + address % S36_PAGE_BYTES;
}

static unsigned next_number(char **at)
{
    return strtoul(*at, at, 16);
}

static void run_case(struct s36_msp *msp, char *at)
{
    struct area areas[AREAS_MAX];
    size_t count = 0;

    msp->iar = next_number(&at);
    msp->index[S36_BY_XR1] = next_number(&at);
    msp->index[S36_BY_XR2] = next_number(&at);
    msp->arr = next_number(&at);
    msp->psr = next_number(&at);
    for (; *at == ' ' && count < AREAS_MAX; count++) {
        areas[count] = (struct area){next_number(&at), 0};
        for (at++; *at > ' '; at += 2)
            *byte_at(msp, areas[count].address + areas[count].length++) =
                strtoul((char[]){at[0], at[1], '\0'}, NULL, 16);
    }
    enum s36_stop stop = s36_msp_run(msp, 1);
    printf("%X %X %X %X %X %X", stop, msp->iar, msp->index[S36_BY_XR1], msp->index[S36_BY_XR2],
           msp->arr, msp->psr);
    for (size_t i = 0; i < count; i++)
        for (unsigned j = 0; j < areas[i].length; j++)
            printf(j ? "%02X" : " %02X", *byte_at(msp, areas[i].address + j));
    putchar('\n');
}

int main(void)
{
    struct s36_frame frames[S36_PAGES] = {0};
    struct s36_msp msp;
    char line[4096];

    s36_msp_reset(&msp, frames, S36_PAGES);
    for (unsigned page = 0; page < S36_PAGES; page++) {
        frames[page] = (struct s36_frame){calloc(S36_PAGE_BYTES, 1), false};
        msp.atrs[page] = (page * 13 + 5) % S36_PAGES;
    }
    s36_msp_remap(&msp);
    while (fgets(line, sizeof line, stdin))
        run_case(&msp, line);
    for (unsigned page = 0; page < S36_PAGES; page++)
        free(frames[page].bytes);
    return 0;
}
