/* Pinned pages that jobs share by name: where WAYT and SLEEP bytes and the load figure live. Users'
 * jobs can only read those whose names are the system's. */
#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/mm/frames.h"
#include "kernel/svc.h"

#include <string.h>

#define SHARED_BYTES_MAX (1UL << 20)

struct shared {
    struct link link;
    char name[SHARED_NAME_SIZE];
    size_t size, users;
    char *frames;
};

static struct list all_shared;

static long supply(struct area *area, uintptr_t address)
{
    const struct shared *shared = area->object;
    return area_map(area, address, shared->frames + (address - area->start), 0);
}

static void drop(struct shared *shared)
{
    if (--shared->users)
        return;
    list_remove(&shared->link);
    frames_free(shared->frames, shared->size);
    assign_free(shared);
}

static void release(struct area *area)
{
    space_flush(area->space);
    drop(area->object);
}

static const struct area_type shared_area = {"SHARED", true, supply, release};

static struct shared *find_or_make(const char *name, size_t size)
{
    list_each (struct shared, shared, &all_shared, link)
        if (!strcmp(shared->name, name))
            return shared;

    struct shared *shared = assign(sizeof *shared);
    if (!shared || !(shared->frames = frames_assign(size, FRAME_PRIVATE))) {
        assign_free(shared);
        return NULL;
    }
    strlcpy(shared->name, name, sizeof shared->name);
    shared->size = size;
    list_append(&all_shared, &shared->link);
    return shared;
}

long svc_share(const struct svc_call *call)
{
    char name[SHARED_NAME_SIZE];
    long result = job_fetch_string(name, call->first, sizeof name);

    if (result < 0)
        return result;
    if (!call->second || call->second > SHARED_BYTES_MAX)
        return -ERROR_ARGUMENT;
    struct shared *shared = find_or_make(name, ROUND_UP(call->second, PAGE_BYTES));
    if (!shared)
        return -ERROR_NO_STORAGE;

    shared->users++;
    struct area model = {
        .type = &shared_area,
        .size = shared->size,
        .is_writable = task_may_use_name(current_task, name),
        .is_releasable = true,
        .object = shared,
    };
    bool fits = call->second <= shared->size;
    const struct area *area = fits ? space_add(task_space(current_task), model) : NULL;
    if (area)
        return (long)area->start;
    drop(shared);
    return fits ? -ERROR_NO_STORAGE : -ERROR_TOO_LARGE;
}
