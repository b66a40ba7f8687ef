#include "jobs/hasp/rules/banner.h"

#include <stdio.h>
#include <string.h>

#define ROWS 7
#define COLUMNS 5
#define NAME_MAX_LETTERS 16

static const char letters[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/* A number for each row, whose five bits are its dots. */
static const unsigned char shapes[sizeof letters - 1][ROWS] = {
    {14, 17, 17, 31, 17, 17, 17}, {30, 17, 17, 30, 17, 17, 30}, {15, 16, 16, 16, 16, 16, 15},
    {30, 17, 17, 17, 17, 17, 30}, {31, 16, 16, 30, 16, 16, 31}, {31, 16, 16, 30, 16, 16, 16},
    {15, 16, 16, 19, 17, 17, 15}, {17, 17, 17, 31, 17, 17, 17}, {31, 4, 4, 4, 4, 4, 31},
    {7, 1, 1, 1, 1, 17, 14},      {17, 18, 20, 24, 20, 18, 17}, {16, 16, 16, 16, 16, 16, 31},
    {17, 27, 21, 21, 17, 17, 17}, {17, 25, 25, 21, 19, 19, 17}, {14, 17, 17, 17, 17, 17, 14},
    {30, 17, 17, 30, 16, 16, 16}, {14, 17, 17, 17, 21, 18, 13}, {30, 17, 17, 30, 20, 18, 17},
    {15, 16, 16, 14, 1, 1, 30},   {31, 4, 4, 4, 4, 4, 4},       {17, 17, 17, 17, 17, 17, 14},
    {17, 17, 17, 17, 10, 10, 4},  {17, 17, 17, 21, 21, 27, 17}, {17, 17, 10, 4, 10, 17, 17},
    {17, 17, 10, 4, 4, 4, 4},     {31, 1, 2, 4, 8, 16, 31},     {14, 17, 19, 21, 25, 17, 14},
    {4, 12, 4, 4, 4, 4, 31},      {14, 17, 1, 2, 4, 8, 31},     {30, 1, 1, 14, 1, 1, 30},
    {17, 17, 17, 31, 1, 1, 1},    {31, 16, 16, 30, 1, 1, 30},   {14, 16, 16, 30, 17, 17, 14},
    {31, 1, 2, 4, 4, 4, 4},       {14, 17, 17, 14, 17, 17, 14}, {14, 17, 17, 15, 1, 1, 14},
};

static char *draw_row(char *out, const char *name, int row)
{
    const char *start = out;

    for (int i = 0; i < NAME_MAX_LETTERS && name[i]; i++) {
        const char *letter = strchr(letters, name[i]);
        unsigned dots = letter ? shapes[letter - letters][row] : 0;
        *out++ = ' ';
        *out++ = ' ';
        for (int column = COLUMNS - 1; column >= 0; column--)
            *out++ = dots >> column & 1 ? name[i] : ' ';
    }
    while (out > start && out[-1] == ' ')
        out--;
    *out++ = '\n';
    return out;
}

size_t hasp_banner(char page[BANNER_BYTES], const char *name, const char *legend)
{
    char *out = page + sprintf(page, "**** %.120s ****\n\n", legend);

    for (int row = 0; row < ROWS; row++)
        out = draw_row(out, name, row);
    return out + sprintf(out, "\n**** %.120s ****\n", legend) - page;
}
