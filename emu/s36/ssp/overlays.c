/* The loader's part in overlays. One that is displaced is put back in the work area first, so it
 * always returns as it was left. */
#include "emu/s36/ssp/task.h"

#include <stdlib.h>

#define WORK_AREA "the overlay work area"

/* Moves bytes to or from an overlay's place in the work area. */
static bool transfer(struct s36_task *task, size_t number, uint8_t *bytes, bool is_out)
{
    const struct s36_host *host = task->job->host;
    size_t offset = task->overlays[number].offset, size = task->program->segments[number].size;

    if (!size)
        return true;
    if (task->overlay_file < 0) {
        if (is_out)
            s36_area_store(&task->overlay_space, offset, bytes, size);
        else
            s36_area_fetch(&task->overlay_space, offset, bytes, size);
        return true;
    }
    return (is_out ? host->write(host->context, task->overlay_file, offset, bytes, size)
                   : host->read(host->context, task->overlay_file, offset, bytes, size) ==
                         (long)size) ||
           s36_fail_on(task->job, WORK_AREA);
}

bool s36_overlays_begin(struct s36_task *task)
{
    const struct s36_program *program = task->program;
    char title[32];
    size_t size = 0;

    if (!(task->overlays = calloc(program->segment_count, sizeof *task->overlays)))
        return s36_fail_for_storage(task->job);
    if (program->segment_count == 1)
        return true;
    for (size_t i = 1; i < program->segment_count; i++) {
        task->overlays[i].offset = size;
        size += program->segments[i].size;
    }
    snprintf(title, sizeof title, S36_WORK_FAMILY "/%u-OVERLAYS", task->job->host->job_number);
    if (program->attributes.keeps_overlays
            ? !s36_work_space(task, size, &task->overlay_space)
            : (task->overlay_file = s36_open_when_free(task->job, title, S36_TO_REPLACE)) < 0)
        return false;
    for (size_t i = 1; i < program->segment_count; i++)
        if (!transfer(task, i, program->segments[i].bytes, true))
            return false;
    return true;
}

bool s36_overlay_load(struct s36_task *task, unsigned number)
{
    const struct s36_program *program = task->program;
    uint8_t bytes[S36_ADDRESSES];

    if (!number || number >= program->segment_count)
        return s36_fail(task->job, "the program has no overlay %u", number);
    if (task->overlays[number].is_present)
        return true;

    const struct s36_segment *wanted = &program->segments[number];
    for (size_t i = 1; i < program->segment_count; i++) {
        const struct s36_segment *other = &program->segments[i];
        if (!task->overlays[i].is_present || other->address >= wanted->address + wanted->size ||
            wanted->address >= other->address + other->size)
            continue;
        task->overlays[i].is_present = false;
        if (!s36_fetch(task, other->address, bytes, other->size) || !transfer(task, i, bytes, true))
            return false;
    }
    task->overlays[number].is_present = true;
    task->overlay_loads++;
    return transfer(task, number, bytes, false) &&
           s36_store(task, wanted->address, bytes, wanted->size);
}

void s36_overlays_end(struct s36_task *task)
{
    const struct s36_host *host = task->job->host;

    if (task->overlay_file >= 0)
        host->close(host->context, task->overlay_file, false);
    free(task->overlays);
}
