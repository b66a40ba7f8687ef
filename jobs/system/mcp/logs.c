/* The job log and the error log: text files on the pack. Lines gather here, and go to disk at
 * N-SECOND, when the operator's prompt comes back, and at shutdown. */
#include "jobs/system/mcp/mcp.h"

#include <stdarg.h>
#include <time.h>

#define LINE_BYTES_MAX 256
#define LOG_BYTES_MAX (1L << 20)

/* A log that has grown long is transferred to TITLE.OLD, in place of the last such. */
static void transfer(const char *title)
{
    char old[32];

    snprintf(old, sizeof old, "%s.OLD", title);
    svc_remove(old);
    svc_rename(title, old);
}

/* If the pack is full or failing the lines are dropped, so that the system can go on. */
static void write_log(struct log *log)
{
    long file =
        log->length ? svc_open(log->title, OPEN_WRITE | OPEN_CREATE | OPEN_APPEND) : -ERROR_EMPTY;

    if (file > 0) {
        svc_write(file, log->text, log->length);
        long length = svc_seek(file, 0, SEEK_FROM_END);
        svc_close(file);
        if (length > LOG_BYTES_MAX)
            transfer(log->title);
    }
    log->length = 0;
}

void mcp_write_logs(struct mcp *mcp)
{
    write_log(&mcp->job_log);
    write_log(&mcp->error_log);
}

void mcp_log(struct log *log, const char *pattern, ...)
{
    time_t now = mcp_date();
    va_list arguments;

    if (log->length + LINE_BYTES_MAX > sizeof log->text)
        write_log(log);
    char *line = log->text + log->length;
    size_t length = strftime(line, LINE_BYTES_MAX, "%Y-%m-%d %H:%M:%S ", gmtime(&now));
    va_start(arguments, pattern);
    length += (size_t)vsnprintf(line + length, LINE_BYTES_MAX - length, pattern, arguments);
    va_end(arguments);
    length = length < LINE_BYTES_MAX ? length : LINE_BYTES_MAX - 1;
    line[length] = '\n';
    log->length += length + 1;
}
