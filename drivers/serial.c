#include "drivers/serial.h"

#include "drivers/apic.h"
#include "kernel/io/terminal.h"
#include "kernel/trap.h"
#include "kernel/x86.h"

#define COM1_LINE 4
#define FIFO_BYTES 16

enum uart_port {
    UART_DATA = 0x3F8,
    UART_ENABLE,
    UART_FIFO,
    UART_FORMAT,
    UART_MODEM,
    UART_STATUS,
};

#define ENABLE_RECEIVED 0x01
#define ENABLE_SENT 0x02
#define FIFO_ON_AND_DEEP 0xC1
#define FORMAT_DIVISOR 0x80
#define FORMAT_8N1 0x03
#define MODEM_READY_AND_INTERRUPTING 0x0B
#define STATUS_RECEIVED 0x01
#define STATUS_SEND_EMPTY 0x20
#define STATUS_ABSENT 0xFF

static struct terminal *line;

static bool has_received(void)
{
    uint8_t status = in8(UART_STATUS);
    return status != STATUS_ABSENT && status & STATUS_RECEIVED;
}

/* The line is edge-triggered. Dropping the enables and raising them again makes a new edge if any
 * work is left. While the input ring is full nothing is read, and QEMU holds the sender back. */
void serial_service(void)
{
    uint8_t burst[FIFO_BYTES];

    out8(UART_ENABLE, 0);
    while (ring_room(&line->input) && has_received())
        terminal_receive(line, in8(UART_DATA));
    if (in8(UART_STATUS) & STATUS_SEND_EMPTY) {
        size_t count = terminal_take_output(line, burst, sizeof burst);
        for (size_t i = 0; i < count; i++)
            out8(UART_DATA, burst[i]);
    }
    out8(UART_ENABLE, (ring_room(&line->input) ? ENABLE_RECEIVED : 0) |
                          (ring_count(&line->output) ? ENABLE_SENT : 0));
}

static void interrupt(void *unused)
{
    (void)unused;
    serial_service();
}

void serial_start(struct terminal *terminal)
{
    line = terminal;
    out8(UART_ENABLE, 0);
    out8(UART_FORMAT, FORMAT_DIVISOR);
    out8(UART_DATA, 1); /* 115,200 baud */
    out8(UART_ENABLE, 0);
    out8(UART_FORMAT, FORMAT_8N1);
    out8(UART_FIFO, FIFO_ON_AND_DEEP);
    out8(UART_MODEM, MODEM_READY_AND_INTERRUPTING);
    apic_route(COM1_LINE, trap_attach("SERIAL", interrupt, NULL));
    serial_service();
}

static void put_now(uint8_t byte)
{
    out8(UART_DATA, byte);
    while (!(in8(UART_STATUS) & STATUS_SEND_EMPTY))
        spin_pause();
}

void serial_write_now(const char *text, size_t length)
{
    while (!(in8(UART_STATUS) & STATUS_SEND_EMPTY))
        spin_pause();
    for (uint8_t byte; line && ring_take(&line->output, &byte, 1);)
        put_now(byte);
    for (; length--; text++) {
        if (*text == '\n')
            put_now('\r');
        put_now(*text);
    }
}
