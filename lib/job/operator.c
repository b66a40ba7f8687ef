#include "lib/job/operator.h"

#include "lib/job/job.h"

#include <stdio.h>
#include <string.h>

static long communicate(enum communicate_verb verb, const char *text, char *reply, size_t size)
{
    struct communicate message = {.verb = verb};

    if (strlcpy(message.text, text, sizeof message.text) >= sizeof message.text &&
        verb == COMMUNICATE_ZIP)
        return -ERROR_LINE_TOO_LONG;
    fflush(stdout);
    long result = svc_communicate(&message);
    if (result < 0)
        return result;
    if (reply)
        strlcpy(reply, message.text, size);
    return message.result;
}

long operator_display(const char *text)
{
    if (job_option_is("mode", "run"))
        return puts(text) < 0 ? -ERROR_IO : 0;
    return communicate(COMMUNICATE_DISPLAY, text, NULL, 0);
}

long operator_accept(char *text, size_t size)
{
    char line[JOB_LINE_SIZE];

    if (job_option_is("mode", "run")) {
        if (!fgets(line, sizeof line, stdin))
            return -ERROR_CLOSED;
        line[strcspn(line, "\r\n")] = '\0';
        strlcpy(text, line, size);
        return (long)strlen(text);
    }
    long result = communicate(COMMUNICATE_ACCEPT, "", text, size);
    return result < 0 ? result : (long)strlen(text);
}

long operator_wait(const char *need)
{
    if (job_option_is("mode", "run"))
        return -ERROR_CLOSED;
    return communicate(COMMUNICATE_OPERATOR, need, NULL, 0);
}

long operator_zip(const char *line)
{
    return communicate(COMMUNICATE_ZIP, line, NULL, 0);
}
