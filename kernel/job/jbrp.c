#include "kernel/job/jbrp.h"

#include "kernel/io/devices.h"
#include "kernel/job/end.h"
#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"

#include <string.h>

#define STACK_BYTES (8UL << 20)

/* The area's object is kernel storage that the job may see as it is. */
static long supply_in_place(struct area *area, uintptr_t address)
{
    return area_map(area, address, (char *)area->object + (address - area->start), 0);
}

static const struct area_type code_area = {"CODE", true, supply_in_place, NULL};
static const struct area_type clock_area = {"CLOCK", true, supply_in_place, NULL};
static const struct area_type job_page_area = {"JOB PAGE", true, supply_in_place, NULL};

static long add_mapped(struct space *space, struct area model, struct area **made)
{
    struct area *area = *made = space_add(space, model);
    long result = area ? 0 : -ERROR_NO_STORAGE;

    for (size_t offset = 0; result >= 0 && offset < area->size; offset += PAGE_BYTES)
        result = supply_in_place(area, area->start + offset);
    return result;
}

static long add_private(struct space *space, uintptr_t start, size_t size)
{
    struct area model = {.type = &private_area, .start = start, .size = size, .is_writable = true};
    const struct area *area = space_add(space, model);

    return area ? (long)area->start : -ERROR_NO_STORAGE;
}

static long add_job_page(struct task *task)
{
    struct area model = {
        .type = &job_page_area,
        .size = PAGE_BYTES,
        .is_writable = true,
        .object = task->page,
    };
    return add_mapped(task_space(task), model, &task->page_area);
}

/* Every job that runs a program shares the frames of its code. */
static long load(struct space *space, const struct image *image)
{
    struct area code = {
        .type = &code_area,
        .start = image->code.address,
        .size = image->code.size,
        .is_executable = true,
        .object = (void *)image->code.bytes,
    };
    struct area clock = {
        .type = &clock_area,
        .start = CLOCK_PAGE_ADDRESS,
        .size = PAGE_BYTES,
        .object = clock_page,
    };
    struct area *area;
    long result;

    if ((result = add_mapped(space, code, &area)) < 0 ||
        (result = add_mapped(space, clock, &area)) < 0 ||
        (result = add_private(space, SPACE_TOP - STACK_BYTES, STACK_BYTES)) < 0 ||
        (result = add_private(space, image->data.address, image->data.size)) < 0)
        return result;
    return space_store(space, image->data.address, image->data.bytes, image->data.file_size);
}

static long build_run_structure(struct task *task)
{
    struct run_structure *structure = assign(sizeof *structure);

    if (!structure || space_create(&structure->space) < 0) {
        assign_free(structure);
        return -ERROR_NO_STORAGE;
    }
    structure->users = 1;
    task->structure = structure;
    list_append(&structure->tasks, &task->structure_link);
    long result = load(&structure->space, task->program->image);
    return result < 0 ? result : add_job_page(task);
}

static long preallocate_buffers(struct task *task, const struct job_header *header)
{
    for (size_t i = 0; i < JOB_HEADER_BUFFERS && header->buffer_sizes[i]; i++) {
        long address = add_private(task_space(task), 0, header->buffer_sizes[i]);
        if (address < 0)
            return address;
        task->page->buffers[i] = (void *)address;
    }
    return 0;
}

void jbrp(void)
{
    struct task *task = current_task;
    const struct job_header *header = &task->program->definition->header;
    struct trap_frame *frame = task_frame(task);
    long result;

    if (task->is_ending)
        return;
    if ((result = build_run_structure(task)) < 0 ||
        (result = preallocate_buffers(task, header)) < 0) {
        task_destroy(task, "CANNOT START: %s", error_text(result));
        return;
    }
    for (const char *type = header->devices; *type; type += DEVICE_TYPE_LENGTH) {
        if ((result = device_acquire(type)) < 0) {
            task_destroy(task, "CANNOT START: %.4s: %s", type, error_text(result));
            return;
        }
    }

    uintptr_t page = task->page_area->start;
    trap_frame_enter(frame, task->program->image->entry, SPACE_TOP);
    frame->rdi = page + offsetof(struct job_page, switches);
    frame->rsi = page + offsetof(struct job_page, buffers);
    frame->rdx = page + offsetof(struct job_page, parameters);
    frame->rcx = (uintptr_t)header->entry;
}

void jbrp_join(void)
{
    long result = add_job_page(current_task);

    if (result < 0)
        task_destroy(current_task, "CANNOT START: %s", error_text(result));
    else
        task_frame(current_task)->rsi = current_task->page_area->start;
}
