#include "jobs/system/launcher.h"

#include "lib/job/job.h"

#include <stdarg.h>
#include <stdio.h>

void launcher_tell(const char *pattern, ...)
{
    static long control;
    char line[512];
    va_list arguments;

    if (!control)
        control = svc_device("CTRL");
    if (control < 0)
        return;
    va_start(arguments, pattern);
    size_t length = (size_t)vsnprintf(line, sizeof line, pattern, arguments);
    va_end(arguments);
    if (length >= sizeof line)
        length = sizeof line - 1;
    for (size_t i = 0; i < length; i++)
        if (line[i] == '\n')
            line[i] = ' ';
    line[length] = '\n';
    svc_write((int)control, line, length + 1);
}
