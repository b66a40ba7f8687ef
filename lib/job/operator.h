/* A job's dealings with the operator, through the MCP. Under `glasshouse run` there is no operator:
 * DISPLAY prints, ACCEPT reads the card reader, and any other wait is refused. */
#pragma once

#include <stddef.h>

long operator_display(const char *text);

/* Waits for the operator's AX, and returns the length of its text. */
long operator_accept(char *text, size_t size);

/* Shows what the job needs, and waits for the operator's GO. */
long operator_wait(const char *need);

/* Has the MCP obey an EX line, and returns the new job's number. */
long operator_zip(const char *line);
