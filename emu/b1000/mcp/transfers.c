/* The micro-MCP: reading, writing and positioning a file that is open. */
#include "emu/b1000/mcp/job.h"

#include "lib/text/ebcdic.h"

#include <unistd.h>

#define MESSAGE_HEAD_BYTES 2
#define SPACES_MAX 1000

/* A program that has no branch for the end of the file, or for a key not found, is discontinued. */
void b1000_conclude(struct b1000_job *job, const struct b1000_request *request, bool is_good)
{
    if (!is_good && !(request->adverb & TRANSFER_REPORT_EOF))
        b1000_file_fault(job, b1000_fib(job, request->object),
                         request->verb == VERB_FIND ? "KEY NOT FOUND, AND NO ON NOT_FOUND"
                                                    : "EOF, AND NO ON EOF");
    b1000_reply(job, is_good ? OUTCOME_GOOD : OUTCOME_EOF);
}

static uint8_t filler(const struct b1000_fib *fib)
{
    return fib->fpb->is_binary ? 0 : EBCDIC_BLANK;
}

static void need_disk(struct b1000_job *job, const struct b1000_fib *fib)
{
    if (fib->fpb->device != B1000_DISK)
        b1000_file_fault(job, fib, "ONLY THE RECORDS OF A DISK FILE HAVE NUMBERS");
}

/* The place after the last record is a place too. */
static bool move_to(struct b1000_fib *fib, int64_t record)
{
    if (record < 0 || record > fib->records)
        return false;
    fib->next = (uint32_t)record;
    return true;
}

static bool find_record(struct b1000_job *job, struct b1000_fib *fib,
                        const struct b1000_request *request)
{
    if (!(request->adverb & TRANSFER_KEYED))
        return true;
    need_disk(job, fib);
    return move_to(fib, b1000_signed(request->parameters[2]));
}

/* Each puts a record in `job->transfer` and returns its length, or -1 at the end of the file. */

static long receive(struct b1000_job *job, const struct b1000_fib *fib)
{
    uint8_t message[B1000_MESSAGE_BYTES];

    fflush(job->host->printer);
    if (read(fib->file, message, sizeof message) != sizeof message)
        return -1;

    size_t length = b1000_get(message, 0, 8 * MESSAGE_HEAD_BYTES) % (sizeof message - 1);
    memcpy(job->transfer, message + MESSAGE_HEAD_BYTES, length);
    return (long)length;
}

static long read_record(struct b1000_job *job, struct b1000_fib *fib)
{
    if (!fib->reads && !fib->is_new)
        b1000_file_fault(job, fib, "IT IS NOT OPEN FOR INPUT");
    if (fib->next == fib->records && !fib->title[0] && job->host->reader_is_keyboard)
        b1000_read_keyboard(job, fib);
    if (fib->next == fib->records)
        return -1;
    memcpy(job->transfer, b1000_buffered_record(job, fib), fib->fpb->record_bytes);
    fib->next++;
    return fib->fpb->record_bytes;
}

void b1000_serve_read(struct b1000_job *job, const struct b1000_request *request)
{
    struct b1000_fib *fib = b1000_fib(job, request->object);
    long length = !find_record(job, fib, request)   ? -1
                  : fib->fpb->device == B1000_QUEUE ? receive(job, fib)
                                                    : read_record(job, fib);

    if (length >= 0)
        b1000_store_field(job, request->parameters, (size_t)length, filler(fib));
    b1000_conclude(job, request, length >= 0);
}

static void send(struct b1000_job *job, struct b1000_fib *fib, size_t length)
{
    uint8_t message[B1000_MESSAGE_BYTES] = {0};

    if (length > sizeof message - MESSAGE_HEAD_BYTES)
        b1000_file_fault(job, fib, "THE MESSAGE IS TOO LONG");
    b1000_put(message, 0, 8 * MESSAGE_HEAD_BYTES, length);
    memcpy(message + MESSAGE_HEAD_BYTES, job->transfer, length);
    b1000_write_bytes(job, fib, fib->sender, message, sizeof message);
}

static struct printer *printer_of(struct b1000_job *job, struct b1000_fib *fib)
{
    return fib->backup.out ? &fib->backup : &job->printer;
}

/* The paper moves after the line is printed. */
static void print(struct b1000_job *job, struct b1000_fib *fib, size_t length, unsigned spacing)
{
    struct printer *printer = printer_of(job, fib);

    if (length || spacing != SPACING_PAGE)
        printer_ebcdic(printer, job->transfer, length);
    if (spacing == SPACING_PAGE)
        printer_new_page(printer);
    else
        printer_space(printer, spacing == SPACING_DOUBLE ? 2 : 1);
    if (ferror(printer->out))
        b1000_file_fault(job, fib, "IT CANNOT BE WRITTEN");
}

static void write_record(struct b1000_job *job, struct b1000_fib *fib, size_t length)
{
    if (!fib->writes)
        b1000_file_fault(job, fib, "IT IS NOT OPEN FOR OUTPUT");
    if (fib->next == B1000_SIGN - 1)
        b1000_file_fault(job, fib, "A FILE MAY HAVE %u RECORDS AT MOST", B1000_SIGN - 1);

    uint8_t *record = b1000_buffered_record(job, fib);
    memcpy(record, job->transfer, length);
    memset(record + length, filler(fib), fib->fpb->record_bytes - length);
    fib->is_dirty = true;
    if (fib->next++ == fib->records) {
        fib->records++;
        fib->buffered++;
    }
}

void b1000_serve_write(struct b1000_job *job, const struct b1000_request *request)
{
    struct b1000_fib *fib = b1000_fib(job, request->object);
    enum b1000_device device = fib->fpb->device;
    size_t length = b1000_fetch_field(job, request->parameters);
    bool has_place = find_record(job, fib, request);

    while (length > fib->fpb->record_bytes && job->transfer[length - 1] == filler(fib))
        length--;
    if (length > fib->fpb->record_bytes)
        b1000_file_fault(job, fib, "%zu BYTES DO NOT FIT ITS RECORDS OF %u", length,
                         (unsigned)fib->fpb->record_bytes);
    if (device == B1000_QUEUE)
        send(job, fib, length);
    else if (device == B1000_PRINTER || device == B1000_BACKUP)
        print(job, fib, length, request->adverb & TRANSFER_SPACING);
    else if (has_place)
        write_record(job, fib, length);
    b1000_conclude(job, request, has_place);
}

/* SEEK goes to a record, and fills the buffers for it. POSITION passes over records or lines. */
void b1000_serve_position(struct b1000_job *job, const struct b1000_request *request)
{
    struct b1000_fib *fib = b1000_fib(job, request->object);
    enum b1000_device device = fib->fpb->device;
    int64_t amount = b1000_signed(request->parameters[0]);
    bool is_seek = request->verb == VERB_SEEK, is_good;

    if (is_seek || device == B1000_QUEUE)
        need_disk(job, fib);
    if (device == B1000_PRINTER || device == B1000_BACKUP) {
        if ((is_good = amount >= 0 && amount <= SPACES_MAX))
            printer_space(printer_of(job, fib), (unsigned)amount);
    } else if ((is_good = move_to(fib, is_seek ? amount : fib->next + amount))) {
        b1000_buffered_record(job, fib);
    }
    b1000_conclude(job, request, is_good);
}

/* The records in a file, or the messages in a queue. */
void b1000_serve_count(struct b1000_job *job, const struct b1000_request *request)
{
    const struct b1000_fib *fib = b1000_fib(job, request->object);

    if (fib->fpb->device == B1000_QUEUE)
        b1000_reply(job, job->host->files.queue_bytes(job->host->context, fib->file) /
                             B1000_MESSAGE_BYTES);
    else
        b1000_reply(job, fib->records);
}
