/* A person's terminal, as a stream. Keys wait in a ring until a job wants a line; only then are
 * they edited and echoed, so that what is typed ahead goes to whoever reads next. A message from
 * another job is put above the line that is being typed. */
#pragma once

#include "kernel/io/rules/line_editor.h"
#include "kernel/io/rules/ring.h"
#include "kernel/io/stream.h"

#define PROMPT_SIZE 160

struct terminal {
    struct stream stream;
    struct ring input, output;
    struct wait_queue changed;

    /* The driver's. `service` is called when either ring has new work for it. */
    void (*service)(struct terminal *terminal);
    void (*mirror)(const char *text, size_t length); /* optional */
    void (*unclaimed_attention)(void);               /* optional */
    bool is_hung_up; /* reads meet the end, and writes are refused */

    struct line_editor editor;
    enum edit_result edited;
    size_t line_taken;
    bool is_raw;
    uint32_t foreground;
    unsigned readers;

    /* The unfinished last line of output, and the job that it belongs to. */
    char prompt[PROMPT_SIZE];
    size_t prompt_length;
    uint32_t owner;
    bool is_hidden;
};

/* False if there is no storage for its rings. `type_ahead` is a power of two. */
bool terminal_start(struct terminal *terminal, size_t type_ahead,
                    void (*service)(struct terminal *));

/* For the driver's interrupt routine. */
void terminal_receive(struct terminal *terminal, uint8_t key);
size_t terminal_take_output(struct terminal *terminal, void *buffer, size_t size);
