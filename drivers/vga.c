/* Video memory is slow under emulation, so text goes to a copy, which a timer takes to the screen.
 */
#include "drivers/vga.h"

#include "boot/multiboot.h"
#include "drivers/pci.h"
#include "kernel/sched/timer.h"
#include "kernel/x86.h"

#include <string.h>

#define COLUMNS 80
#define ROWS 25
#define SCREEN_ADDRESS 0xB8000
#define GREY_ON_BLACK 0x0700
#define CONTROLLER_PORT 0x3D4
#define CURSOR_HIGH 0x0E
#define CURSOR_LOW 0x0F
#define REFRESH_DELAY (20 * MILLISECOND)

static bool is_present;
static char cells[ROWS][COLUMNS];
static unsigned row, column;
static enum {
    PLAIN,
    ESCAPED,
    SEQUENCE
} state;
static unsigned numbers[2], number_index;

void vga_refresh(void)
{
    volatile uint16_t *screen = from_real(SCREEN_ADDRESS);
    unsigned cursor = row * COLUMNS + MIN(column, COLUMNS - 1);

    if (!is_present)
        return;
    for (unsigned i = 0; i < ROWS * COLUMNS; i++)
        screen[i] = GREY_ON_BLACK | cells[i / COLUMNS][i % COLUMNS];
    out16(CONTROLLER_PORT, (cursor & 0xFF00) | CURSOR_HIGH);
    out16(CONTROLLER_PORT, cursor << 8 | CURSOR_LOW);
}

static void refresh_due(struct timer *timer)
{
    (void)timer;
    vga_refresh();
}

void vga_start(void)
{
    for (pci_slot slot = 0; slot < PCI_SLOTS && !boot.is_uefi; slot += 8)
        is_present |= pci_class(slot) == PCI_CLASS_VGA;
    memset(cells, ' ', sizeof cells);
}

static void line_feed(void)
{
    if (row < ROWS - 1) {
        row++;
        return;
    }
    memmove(cells[0], cells[1], sizeof cells - COLUMNS);
    memset(cells[row], ' ', COLUMNS);
}

static void continue_sequence(uint8_t c)
{
    if (c >= '0' && c <= '9') {
        numbers[number_index] = numbers[number_index] * 10 + c - '0';
    } else if (c == ';') {
        number_index = 1;
    } else if (c >= '@') {
        state = PLAIN;
        if (c == 'H') {
            row = MIN(MAX(numbers[0], 1), ROWS) - 1;
            column = MIN(MAX(numbers[1], 1), COLUMNS) - 1;
        } else if (c == 'K') {
            memset(&cells[row][column], ' ', COLUMNS - column);
        } else if (c == 'J') {
            unsigned from = numbers[0] ? 0 : row * COLUMNS + column;
            memset((char *)cells + from, ' ', sizeof cells - from);
        }
    }
}

static void put_plain(uint8_t c)
{
    bool continues_character = (c & 0xC0) == 0x80;

    if (c == '\033') {
        state = ESCAPED;
    } else if (c == '\r') {
        column = 0;
    } else if (c == '\n' || c == '\f') {
        line_feed();
    } else if (c == '\b') {
        column -= column > 0;
    } else if (c == '\t') {
        column = MIN(column / 8 * 8 + 8, COLUMNS);
    } else if (c >= ' ' && !continues_character) {
        if (column == COLUMNS) {
            column = 0;
            line_feed();
        }
        cells[row][column++] = (char)(c < 0x7F ? c : '?');
    }
}

void vga_write(const char *text, size_t length)
{
    static struct timer refresh = {.expired = refresh_due};

    if (!is_present)
        return;
    for (; length--; text++) {
        if (state == PLAIN) {
            put_plain(*text);
        } else if (state == SEQUENCE) {
            continue_sequence(*text);
        } else {
            state = *text == '[' ? SEQUENCE : PLAIN;
            numbers[0] = numbers[1] = number_index = 0;
        }
    }
    if (!timer_is_set(&refresh))
        timer_set(&refresh, clock_now() + REFRESH_DELAY);
}
