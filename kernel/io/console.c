#include "kernel/io/console.h"

#include "drivers/keyboard.h"
#include "drivers/serial.h"
#include "drivers/vga.h"
#include "kernel/io/channels.h"
#include "kernel/io/devices.h"
#include "kernel/io/terminal.h"
#include "kernel/job/mcp.h"
#include "kernel/options.h"
#include "kernel/panic.h"

#include <string.h>

#define TYPE_AHEAD_BYTES 131072

static struct terminal console;

static void service(struct terminal *terminal)
{
    (void)terminal;
    serial_service();
}

static void attention(void)
{
    mcp_interrupt(INTERRUPT_ATTENTION, 0);
}

void console_start(void)
{
    if (!terminal_start(&console, TYPE_AHEAD_BYTES, service))
        panic("no storage for the console");
    console.mirror = vga_write;
    console.unclaimed_attention = attention;
    device_register("CONS", &console.stream, false);
    vga_start();
    serial_start(&console);
    keyboard_start(&console);
}

void console_station(struct stream *station[STATION_STREAMS])
{
    bool is_script = option("mode") && !strcmp(option("mode"), "script") && channel_output();

    station[STATION_RDR] = stream_hold(is_script ? &empty_stream : &console.stream);
    station[STATION_PTR] = stream_hold(is_script ? channel_output() : &console.stream);
    station[STATION_MSG] = stream_hold(station[STATION_PTR]);
}
