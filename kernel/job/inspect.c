#include "kernel/job/inspect.h"

#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/rules/format.h"
#include "lib/text/ebcdic.h"

#define ROW_BYTES 16
#define STACK_SHOWN 128

/* Printing may wait, and meanwhile areas may come and go, so each is found afresh. */
void inspect_map(struct stream *out, const struct space *space)
{
    for (uintptr_t from = 0; from < SPACE_TOP;) {
        struct area shown = {.start = SPACE_TOP};
        list_each_reverse (struct area, area, &space->areas, link)
            if (area->start >= from)
                shown = *area;
        if (shown.size)
            stream_print(out, "%010lX-%010lX %8zuK R%c%c %s\n", shown.start,
                         shown.start + shown.size - 1, shown.size / 1024,
                         shown.is_writable ? 'W' : '-', shown.is_executable ? 'X' : '-',
                         shown.type->name);
        from = shown.start + shown.size;
    }
}

static char printable(uint8_t c)
{
    return (char)(c >= ' ' && c < 0x7F ? c : '.');
}

static void show_row(struct stream *out, uintptr_t address, const uint8_t *bytes, size_t count)
{
    char hex[40] = "", ascii[ROW_BYTES + 1] = "", ebcdic[ROW_BYTES + 1] = "";
    size_t length = 0;

    for (size_t i = 0; i < count; i++) {
        length += format(hex + length, sizeof hex - length, "%s%02X", i && i % 4 == 0 ? " " : "",
                         bytes[i]);
        ascii[i] = printable(bytes[i]);
        ebcdic[i] = printable(latin1_from_ebcdic[bytes[i]]);
    }
    stream_print(out, "%010lX %-35s %-16s %s\n", address, hex, ascii, ebcdic);
}

long inspect_storage(struct stream *out, struct space *space, uintptr_t address, size_t size)
{
    for (size_t done = 0; done < size; done += ROW_BYTES) {
        uint8_t row[ROW_BYTES];
        size_t count = MIN(size - done, ROW_BYTES);
        long result = space_fetch(space, row, address + done, count);
        if (result < 0)
            return result;
        show_row(out, address + done, row, count);
    }
    return 0;
}

static void print_register_line(const char *line)
{
    stream_print(current_task->station[STATION_MSG], "%s\n", line);
}

void inspect_dump(void)
{
    const struct trap_frame *frame = task_frame(current_task);
    struct stream *out = current_task->station[STATION_MSG];

    stream_print(out, "DUMP OF %s =%u\n", current_task->title, current_task->number);
    trap_frame_describe(frame, print_register_line);
    inspect_map(out, task_space(current_task));
    inspect_storage(out, task_space(current_task), frame->rsp, STACK_SHOWN);
}
