#include "drivers/keyboard.h"

#include "drivers/apic.h"
#include "kernel/io/terminal.h"
#include "kernel/trap.h"
#include "kernel/x86.h"

#define KEYBOARD_LINE 1
#define DATA_PORT 0x60
#define STATUS_PORT 0x64
#define STATUS_FULL 0x01
#define STATUS_FROM_MOUSE 0x20
#define STATUS_ABSENT 0xFF

/* Scan code set 1, into which the controller translates. */
enum scan_code {
    KEY_CONTROL = 0x1D,
    KEY_LEFT_SHIFT = 0x2A,
    KEY_RIGHT_SHIFT = 0x36,
    KEY_CAPS_LOCK = 0x3A,
    KEY_HOME = 0x47,
    KEY_UP = 0x48,
    KEY_LEFT = 0x4B,
    KEY_RIGHT = 0x4D,
    KEY_END = 0x4F,
    KEY_DOWN = 0x50,
    KEY_DELETE = 0x53,
    KEY_RELEASED = 0x80,
};

static const char plain[] =
    "\0\0331234567890-=\b\tqwertyuiop[]\r\0asdfghjkl;'`\0\\zxcvbnm,./\0*\0 ";
static const char shifted[] =
    "\0\033!@#$%^&*()_+\b\tQWERTYUIOP{}\r\0ASDFGHJKL:\"~\0|ZXCVBNM<>?\0*\0 ";
static const char *const sequences[KEY_RELEASED] = {
    [KEY_HOME] = "\033[H", [KEY_UP] = "\033[A",   [KEY_LEFT] = "\033[D",    [KEY_RIGHT] = "\033[C",
    [KEY_END] = "\033[F",  [KEY_DOWN] = "\033[B", [KEY_DELETE] = "\033[3~",
};

static void take_scan_code(struct terminal *terminal, uint8_t code)
{
    static bool shift, control, caps_lock;
    bool pressed = !(code & KEY_RELEASED);
    uint8_t key = code & ~KEY_RELEASED;

    if (key == KEY_LEFT_SHIFT || key == KEY_RIGHT_SHIFT) {
        shift = pressed;
    } else if (key == KEY_CONTROL) {
        control = pressed;
    } else if (key == KEY_CAPS_LOCK) {
        caps_lock ^= pressed;
    } else if (pressed && sequences[key]) {
        for (const char *c = sequences[key]; *c; c++)
            terminal_receive(terminal, *c);
    } else if (pressed && key < sizeof plain && plain[key]) {
        bool is_letter = plain[key] >= 'a' && plain[key] <= 'z';
        char c = (shift != (caps_lock && is_letter) ? shifted : plain)[key];
        terminal_receive(terminal, control && is_letter ? c & 0x1F : c);
    }
}

static void interrupt(void *terminal)
{
    for (uint8_t status; (status = in8(STATUS_PORT)) != STATUS_ABSENT && status & STATUS_FULL;) {
        uint8_t code = in8(DATA_PORT);
        if (!(status & STATUS_FROM_MOUSE))
            take_scan_code(terminal, code);
    }
}

void keyboard_start(struct terminal *terminal)
{
    apic_route(KEYBOARD_LINE, trap_attach("KEYBOARD", interrupt, terminal));
    interrupt(terminal);
}
