/* The life of a segment, as its owner directs it: defined, made present and freed. */
#include "kernel/job/task.h"
#include "kernel/mm/access.h"
#include "kernel/mm/assign.h"
#include "kernel/mm/backing.h"
#include "kernel/mm/frames.h"
#include "kernel/mm/window.h"
#include "kernel/svc.h"

#include <string.h>

#define PRIORITY_ABOVE_THE_JOBS 8
#define ROOM_FOR_OWN_PAGES (4 * PAGE_BYTES)

struct definition {
    struct segment_request request;
    struct staged staged;
};

static struct window *own_window(void)
{
    return current_task->structure->holdings.window;
}

static struct segment *numbered(const struct window *window, size_t number)
{
    return window->table[(number - 1) / SEGMENTS_A_FRAME][(number - 1) % SEGMENTS_A_FRAME];
}

static struct segment *find(const struct window *window, uint64_t number)
{
    struct segment *segment = number - 1 < window->segment_count ? numbered(window, number) : NULL;
    return segment && segment->window ? segment : NULL;
}

static struct segment *take_number(struct window *window)
{
    struct segment *segment = list_first(&window->free_numbers, struct segment, standing);
    size_t index = window->segment_count;

    if (segment) {
        list_remove(&segment->standing);
        return segment;
    }
    if (index == SEGMENTS_MAX)
        return NULL;
    struct segment ***frame = &window->table[index / SEGMENTS_A_FRAME];
    if ((!*frame && !(*frame = frame_assign(FRAME_ASSIGN_FREE))) ||
        !(segment = assign(sizeof *segment)))
        return NULL;
    (*frame)[index % SEGMENTS_A_FRAME] = segment;
    segment->number = ++window->segment_count;
    return segment;
}

static void destroy(struct segment *segment)
{
    struct window *window = segment->window;

    overlay_delist(segment);
    if (segment->is_present)
        window_vacate(segment);
    if (segment->code)
        code_drop(segment->code);
    if (segment->slots)
        backing_free(segment->slots, ROUND_UP(segment->length, PAGE_BYTES) / PAGE_BYTES);
    assign_free(segment->slots);
    for (int i = 0; i < RECENT_SEGMENTS; i++)
        if (window->recent[i] == segment)
            window->recent[i] = NULL;
    *segment = (struct segment){.number = segment->number};
    list_append(&window->free_numbers, &segment->standing);
}

void segments_destroy_all(struct window *window)
{
    for (size_t number = 1; number <= window->segment_count; number++)
        if (find(window, number))
            destroy(numbered(window, number));
    for (size_t number = 1; number <= window->segment_count; number++)
        assign_free(numbered(window, number));
    for (size_t i = 0; i < COUNT_OF(window->table) && window->table[i]; i++)
        frame_free(window->table[i]);
}

static long store_contents(struct segment *segment, const struct staged *staged)
{
    if (segment->kind == SEGMENT_CODE)
        return code_hold(staged, &segment->code);
    if (!(segment->slots = assign(staged->frame_count * sizeof *segment->slots)))
        return -ERROR_NO_STORAGE;
    return backing_copy(true, staged->frames, segment->slots, staged->frame_count);
}

static long define(struct claim *claim, void *argument)
{
    const struct definition *definition = argument;
    struct segment *segment = take_number(claim->holdings->window);

    if (!segment)
        return -ERROR_NO_STORAGE;
    segment->window = claim->holdings->window;
    segment->kind = definition->request.kind;
    segment->length = definition->request.length;
    segment->tag = definition->request.tag;
    segment->full_priority = current_task->memory_priority + PRIORITY_ABOVE_THE_JOBS;
    long result = definition->staged.frames ? store_contents(segment, &definition->staged) : 0;
    if (result < 0)
        destroy(segment);
    return result < 0 ? result : segment->number;
}

long svc_segment(const struct svc_call *call)
{
    struct definition definition = {0};
    const struct segment_request *request = &definition.request;
    long result = job_fetch(&definition.request, call->first, sizeof *request);

    if (result < 0)
        return result;
    if (!own_window() || request->kind > SEGMENT_CODE || !request->length ||
        (request->kind == SEGMENT_CODE && !request->contents))
        return -ERROR_ARGUMENT;
    if (request->length > own_window()->area->size ||
        (request->contents && request->length > CODE_BYTES_MAX))
        return -ERROR_TOO_LARGE;
    if (request->contents)
        result = code_stage(&definition.staged, CORE_SEGMENTS, (uintptr_t)request->contents,
                            request->length, request->length);
    if (result >= 0)
        result = core_claim(task_space(current_task), define, &definition);
    code_unstage(&definition.staged);
    return result;
}

static long place(struct claim *claim, struct segment *segment)
{
    struct window *window = segment->window;
    uint32_t alignment = segment->code ? PAGE_BYTES : SEGMENT_ALIGNMENT;

    while (!links_place(&window->links, &segment->link, ROUND_UP(segment->length, alignment),
                        alignment, segment)) {
        long result = overlay_for_place(claim, window);
        if (result <= 0)
            return result ? result : -ERROR_WINDOW_FULL;
    }
    return 0;
}

/* Making room may drop code that another job had present, so the need is asked again. */
static long make_room_for(struct claim *claim, const struct segment *segment)
{
    size_t spare = claim->holdings->has_pages ? ROOM_FOR_OWN_PAGES : 0;
    bool was_shared = segment->code && !code_need(segment->code);
    long result = core_make_room(claim, spare + (was_shared ? 0 : segment->length));

    if (result >= 0 && was_shared && code_need(segment->code))
        return make_room_for(claim, segment);
    return result;
}

static long bring_in(struct claim *claim, struct segment *segment)
{
    struct window *window = segment->window;
    long result;

    if ((result = make_room_for(claim, segment)) < 0 || (result = place(claim, segment)) < 0)
        return result;
    bool is_read = segment->code ? code_need(segment->code) : segment->slots != NULL;
    if (segment->code) {
        if ((result = code_attach(segment->code, window->area, segment_address(segment))) < 0)
            links_remove(&window->links, &segment->link);
    } else {
        core_charge(window->holdings, CORE_SEGMENTS, segment->length, segment->length);
        if ((result = window_transfer(segment, false)) < 0)
            window_vacate(segment);
    }
    segment->is_present = result >= 0;
    if (result >= 0 && is_read) {
        core_counts.segment_ins++;
        core_trace(window->holdings, "segment %u in, %u bytes", segment->number, segment->length);
    }
    return result;
}

static void note_recent(struct segment *segment)
{
    struct segment **recent = segment->window->recent;
    int place = 0;

    while (place < RECENT_SEGMENTS - 1 && recent[place] != segment)
        place++;
    memmove(recent + 1, recent, place * sizeof(struct segment *));
    recent[0] = segment;
}

static long make_present(struct claim *claim, void *argument)
{
    struct window *window = claim->holdings->window;
    struct segment *segment = find(window, *(const uint64_t *)argument);
    long result = segment ? window_roll_in(claim, window) : -ERROR_ARGUMENT;

    if (result < 0)
        return result;
    overlay_wanted(window);
    if (!segment->is_present && (result = bring_in(claim, segment)) < 0)
        return result;
    overlay_enlist(segment);
    note_recent(segment);
    return segment->link.offset;
}

long svc_segment_present(const struct svc_call *call)
{
    struct window *window = own_window();
    uint64_t number = call->first;

    if (!window)
        return -ERROR_ARGUMENT;
    window->tasks_at_safe_point++;
    long result = core_claim(task_space(current_task), make_present, &number);
    if (result == -ERROR_INTERRUPTED) {
        /* Another job's turn may be overlaying one of its segments at this moment. */
        struct claim claim;
        core_enter_to_release(&claim, task_space(current_task));
        core_leave(&claim);
    }
    window->tasks_at_safe_point--;
    return result;
}

long svc_safe_point(const struct svc_call *call)
{
    struct claim claim;

    (void)call;
    if (!own_window())
        return 0;
    core_enter_to_release(&claim, task_space(current_task));
    overlay_wanted(own_window());
    core_leave(&claim);
    return 0;
}

long svc_segment_free(const struct svc_call *call)
{
    struct claim claim;

    if (!own_window())
        return -ERROR_ARGUMENT;
    core_enter_to_release(&claim, task_space(current_task));
    struct segment *segment = find(own_window(), call->first);
    if (segment)
        destroy(segment);
    core_leave(&claim);
    return segment ? 0 : -ERROR_ARGUMENT;
}

long svc_segments_moved(const struct svc_call *call)
{
    struct window *window = own_window();
    struct segment *segment;
    size_t count = 0;
    long result =
        call->second > SEGMENTS_MAX || !window
            ? -ERROR_ARGUMENT
            : job_check(call->first, call->second * sizeof(struct segment_move), TOUCH_WRITE);

    while (result >= 0 && count < call->second &&
           (segment = list_first(&window->moved, struct segment, standing))) {
        struct segment_move move = {segment->number, segment->tag};
        list_remove(&segment->standing);
        result = job_store(call->first + count++ * sizeof move, &move, sizeof move);
    }
    if (result >= 0 && list_is_empty(&window->moved))
        core_signal(window->holdings, SIGNAL_MOVED, false);
    return result < 0 ? result : (long)count;
}
