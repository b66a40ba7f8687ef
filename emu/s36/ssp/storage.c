/* A task's storage. Each page that the system gives it becomes a frame of real storage; the ATRs
 * name those of the region, and protect the rest of the 64 KB. */
#include "emu/s36/ssp/task.h"

#include <string.h>

#define TRANSIENT_AREA_BYTES 4096

static size_t whole_pages(size_t size)
{
    return (size + S36_PAGE_BYTES - 1) / S36_PAGE_BYTES * S36_PAGE_BYTES;
}

static bool add_frames(struct s36_task *task, const struct s36_region *request)
{
    const struct s36_host *host = task->job->host;
    size_t first = task->msp.frame_count, count = request->size / S36_PAGE_BYTES;

    if (first + count > S36_FRAMES_MAX)
        return s36_fail(task->job, "a task may have up to %u KB of main storage",
                        (S36_FRAMES_MAX - S36_NUCLEUS_FRAMES) * S36_PAGE_BYTES / 1024);
    void *region = host->region(host->context, request, task->pages + first);
    if (!region)
        return s36_fail(task->job, "%u KB of main storage cannot be had: %s",
                        (unsigned)request->size / 1024, host->error(host->context));
    task->regions[task->region_count++] = region;
    for (size_t frame = first; frame < first + count; frame++)
        task->frames[frame] =
            (struct s36_frame){task->pages[frame], request->sharing == S36_REENTRANT};
    task->msp.frame_count += count;
    return true;
}

/* A program that is shared has pages of its own, and the rest of the region is the user's. A region
 * that OCL has not set grows to fit the program. */
bool s36_make_region(struct s36_task *task)
{
    const struct s36_program *program = task->program;
    struct s36_job *job = task->job;
    enum s36_sharing sharing = program->attributes.sharing;
    size_t size = s36_program_size(program) ? s36_program_size(program) : 1;
    size_t region = job->region ? job->region : S36_DEFAULT_REGION;

    if (job->region && size > job->region)
        return s36_fail(job, "%s needs a region of %u KB, and has %u", program->name,
                        (unsigned)whole_pages(size) / 1024, (unsigned)job->region / 1024);
    if (sharing == S36_TRANSIENT && size > TRANSIENT_AREA_BYTES)
        return s36_fail(job, "%s does not fit the 4 KB transient area", program->name);
    if (sharing != S36_RELOADABLE)
        size = whole_pages(size);
    task->region_size = region > size ? region : whole_pages(size);

    struct s36_region request = {sharing, sharing == S36_RELOADABLE ? task->region_size : size,
                                 program->segments[0].size, program->segments[0].bytes};
    if (!add_frames(task, &request) ||
        (request.size < task->region_size &&
         !add_frames(task, &(struct s36_region){.size = task->region_size - request.size})))
        return false;
    for (unsigned page = 0; page < task->region_size / S36_PAGE_BYTES; page++)
        task->msp.atrs[page] = S36_NUCLEUS_FRAMES + page;
    s36_msp_remap(&task->msp);
    memset(task->is_assigned, true, (size + S36_ASSIGN_UNIT - 1) / S36_ASSIGN_UNIT);
    return true;
}

void s36_release_regions(struct s36_task *task)
{
    const struct s36_host *host = task->job->host;

    while (task->region_count)
        host->release(host->context, task->regions[--task->region_count]);
}

bool s36_fail_for_check(struct s36_task *task, enum s36_stop check)
{
    if (check < S36_CHECK_PROTECTION)
        return s36_fail(task->job, "%s AT IAR %04X", s36_check_text(check), task->call_address);
    return s36_fail(task->job, "%s AT IAR %04X, ADDRESS %04X", s36_check_text(check),
                    task->call_address, task->msp.check_address);
}

static bool reach(struct s36_task *task, uint32_t address, size_t size, bool to_store,
                  struct s36_area *area)
{
    uint32_t end = address + size;
    enum s36_stop check = S36_CHECK_PROTECTION;

    *area = (struct s36_area){task->pages + S36_NUCLEUS_FRAMES, address, size};
    task->msp.check_address = address > task->region_size ? address : task->region_size;
    if (!size)
        return true;
    if (end <= task->region_size) {
        if (!to_store || !task->frames[task->msp.atrs[address / S36_PAGE_BYTES]].is_read_only)
            return true;
        task->msp.check_address = address;
        check = S36_CHECK_READ_ONLY;
    }
    return s36_fail_for_check(task, check);
}

bool s36_fetch(struct s36_task *task, uint32_t address, void *bytes, size_t size)
{
    struct s36_area area;

    if (!reach(task, address, size, false, &area))
        return false;
    s36_area_fetch(&area, 0, bytes, size);
    return true;
}

bool s36_store(struct s36_task *task, uint32_t address, const void *bytes, size_t size)
{
    struct s36_area area;

    if (!reach(task, address, size, true, &area))
        return false;
    s36_area_store(&area, 0, bytes, size);
    return true;
}

static size_t units_for(size_t size)
{
    return (size + S36_ASSIGN_UNIT - 1) / S36_ASSIGN_UNIT;
}

uint32_t s36_assign(struct s36_task *task, size_t size)
{
    size_t wanted = units_for(size), found = 0;

    for (size_t unit = 0; wanted && unit < task->region_size / S36_ASSIGN_UNIT; unit++) {
        found = task->is_assigned[unit] ? 0 : found + 1;
        if (found == wanted) {
            memset(&task->is_assigned[unit + 1 - wanted], true, wanted);
            return (unit + 1 - wanted) * S36_ASSIGN_UNIT;
        }
    }
    return 0;
}

void s36_free(struct s36_task *task, uint32_t address, size_t size)
{
    memset(&task->is_assigned[address / S36_ASSIGN_UNIT], false, units_for(size));
}

bool s36_work_space(struct s36_task *task, size_t size, struct s36_area *area)
{
    *area = (struct s36_area){task->pages, task->msp.frame_count * S36_PAGE_BYTES, size};
    if (!add_frames(task, &(struct s36_region){.size = whole_pages(size ? size : 1)}))
        return false;
    s36_msp_remap(&task->msp);
    return true;
}

bool s36_buffer(struct s36_task *task, size_t size, struct s36_area *area)
{
    uint32_t address = s36_assign(task, size);

    if (address) {
        *area = (struct s36_area){task->pages, S36_NUCLEUS_FRAMES * S36_PAGE_BYTES + address, size};
        return true;
    }
    if (task->spare_space.size < size &&
        !s36_work_space(task, whole_pages(size), &task->spare_space))
        return false;
    *area = (struct s36_area){task->pages, task->spare_space.start, size};
    task->spare_space.start += size;
    task->spare_space.size -= size;
    return true;
}

/* Translated if it is in the region, and real if it is not. */
uint32_t s36_buffer_address(const struct s36_task *task, const struct s36_area *area)
{
    size_t address = area->start - S36_NUCLEUS_FRAMES * S36_PAGE_BYTES;
    return address < task->region_size ? S36_TRANSLATE << 16 | address : area->start;
}
