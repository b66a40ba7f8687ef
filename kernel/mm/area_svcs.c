/* A job's requests for areas. */
#include "kernel/job/task.h"
#include "kernel/svc.h"

#define AREA_BYTES_MAX (1UL << 30)

long svc_area(const struct svc_call *call)
{
    struct area model = {
        .type = &private_area,
        .size = call->second,
        .is_writable = true,
        .is_executable = call->first == AREA_EXECUTABLE,
        .is_releasable = true,
    };

    if (call->first > AREA_PAGED || !model.size || model.size > AREA_BYTES_MAX)
        return -ERROR_ARGUMENT;
    if (call->first == AREA_PAGED)
        return task_is_relocatable(current_task)
                   ? pages_add_area(task_space(current_task), model.size)
                   : -ERROR_NOT_RELOCATABLE;
    const struct area *area = space_add(task_space(current_task), model);
    return area ? (long)area->start : -ERROR_NO_STORAGE;
}

long svc_release(const struct svc_call *call)
{
    struct area *area = space_area_at(task_space(current_task), call->first);

    if (!area || area->start != call->first || !area->is_releasable)
        return -ERROR_ADDRESS;
    if (area->faults_in_progress)
        return -ERROR_DEVICE_BUSY;
    space_remove(area);
    return 0;
}
