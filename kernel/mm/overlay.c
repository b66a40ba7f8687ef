/* Which segments are overlaid. Each that is present has a priority, which is full when it is
 * brought in or found in use, and decays on the timer. The lowest goes first: at once if its owner
 * is at a safe point, otherwise when the owner has been asked to come to one. An owner that does
 * not come is rolled out whole. */
#include "kernel/mm/assign.h"
#include "kernel/mm/window.h"
#include "kernel/sched/timer.h"
#include "lib/abi/error.h"

#define PRIORITIES 32
#define DECAY_PERIOD (100 * MILLISECOND)
#define DECAYS_A_PERIOD 512
#define TIME_TO_ANSWER (40 * MILLISECOND)

static struct list by_priority[PRIORITIES];
static struct list decay_order;
static size_t standing_count, wanted_bytes;

static void rank(struct segment *segment, uint8_t priority)
{
    list_remove(&segment->standing);
    segment->priority = priority;
    list_append(&by_priority[priority], &segment->standing);
}

/* Use is known by the referenced bit of its first page. Learning it again costs a flush, so it is
 * looked at only while it could matter. */
static uint64_t *watched_entry(const struct segment *segment)
{
    const struct window *window = segment->window;

    if (!core_is_short() && !window->has_been_full)
        return NULL;
    return space_entry(window->area->space, segment_address(segment));
}

static void decay(struct timer *timer)
{
    size_t count = MIN(standing_count, DECAYS_A_PERIOD);

    for (size_t i = 0; i < count; i++) {
        struct segment *segment = list_first(&decay_order, struct segment, decay_link);
        const uint64_t *entry = watched_entry(segment);
        list_remove(&segment->decay_link);
        list_append(&decay_order, &segment->decay_link);
        if (segment->is_wanted || segment->is_in_process)
            continue;
        if (entry && *entry & PAGE_REFERENCED)
            rank(segment, segment->full_priority);
        else if (segment->priority)
            rank(segment, segment->priority - 1);
    }
    /* Segments share pages, so the bits are cleared only when all have been read. */
    list_each_reverse (struct segment, segment, &decay_order, decay_link) {
        uint64_t *entry = watched_entry(segment);
        if (!count--)
            break;
        if (entry && __atomic_fetch_and(entry, ~(uint64_t)PAGE_REFERENCED, __ATOMIC_RELAXED) &
                         PAGE_REFERENCED)
            space_flush(segment->window->area->space);
    }
    if (standing_count)
        timer_set(timer, clock_now() + DECAY_PERIOD);
}

void overlay_enlist(struct segment *segment)
{
    static struct timer timer = {.expired = decay};

    overlay_delist(segment);
    if (segment->kind == SEGMENT_SAVE)
        return;
    rank(segment, segment->full_priority);
    list_append(&decay_order, &segment->decay_link);
    standing_count++;
    if (!timer_is_set(&timer))
        timer_set(&timer, clock_now() + DECAY_PERIOD);
}

void overlay_delist(struct segment *segment)
{
    standing_count -= link_is_listed(&segment->decay_link);
    wanted_bytes -= segment->is_wanted ? segment->length : 0;
    segment->is_wanted = false;
    list_remove(&segment->standing);
    list_remove(&segment->decay_link);
}

/* Data is written back and code is dropped. Then the owner is told. */
static long overlay(struct segment *segment)
{
    struct window *window = segment->window;
    size_t slot_count = ROUND_UP(segment->length, PAGE_BYTES) / PAGE_BYTES;
    long result;

    if (!segment->code) {
        if (!segment->slots && !(segment->slots = assign(slot_count * sizeof *segment->slots)))
            return -ERROR_NO_STORAGE;
        if ((result = window_transfer(segment, true)) < 0)
            return result;
    }
    core_trace(window->holdings,
               segment->code ? "code segment %u dropped, at priority %u"
                             : "segment %u out, at priority %u",
               segment->number, segment->priority);
    core_counts.segment_outs++;
    overlay_delist(segment);
    window_vacate(segment);
    segment->is_present = false;
    list_append(&window->moved, &segment->standing);
    core_signal(window->holdings, SIGNAL_MOVED, true);
    return 1;
}

static bool is_recent(const struct segment *segment)
{
    for (int i = 0; i < RECENT_SEGMENTS; i++)
        if (segment->window->recent[i] == segment)
            return true;
    return false;
}

static void want(struct segment *segment)
{
    struct window *window = segment->window;

    if (list_is_empty(&window->wanted))
        window->wanted_since = clock_now();
    list_remove(&segment->standing);
    list_append(&window->wanted, &segment->standing);
    segment->is_wanted = true;
    wanted_bytes += segment->length;
    core_signal(window->holdings, SIGNAL_STORAGE, true);
}

/* One that cannot be written stays; whoever wanted the room will meet the error in its turn. */
void overlay_wanted(struct window *window)
{
    for (struct segment *segment;
         (segment = list_first(&window->wanted, struct segment, standing));)
        if (overlay(segment) < 0)
            overlay_enlist(segment);
    core_signal(window->holdings, SIGNAL_STORAGE, false);
}

/* The owner may be one that was asked and has not come, or one with nothing left to ask for. */
static long roll_out_an_owner(struct claim *claim)
{
    unsigned step;
    struct holdings *victim = core_choose_victim(claim, CORE_SEGMENTS, &step);

    if (!victim)
        return 0;
    const struct window *window = victim->window;
    bool is_expected = wanted_bytes && (list_is_empty(&window->wanted)
                                            ? clock_now() - claim->since < 2 * TIME_TO_ANSWER
                                            : clock_now() - window->wanted_since < TIME_TO_ANSWER);
    if (step > 1 && is_expected)
        return 0;
    size_t bytes = victim->bytes[CORE_SEGMENTS];
    long result = window_roll_out(victim);
    core_note_roll_out(victim, bytes);
    return result < 0 ? result : 1;
}

long segments_evict(struct claim *claim, size_t needed)
{
    for (int priority = 0; priority < PRIORITIES; priority++) {
        list_each (struct segment, segment, &by_priority[priority], standing) {
            if (is_recent(segment))
                continue;
            if (segment->window->tasks_at_safe_point)
                return overlay(segment);
            if (wanted_bytes < needed)
                want(segment);
            else if (!claim->has_paused)
                return roll_out_an_owner(claim);
        }
    }
    return roll_out_an_owner(claim);
}

long segments_evict_recent(struct claim *claim)
{
    struct window *window = claim->holdings->window;

    if (!window || window->is_rolled_out || !window->tasks_at_safe_point)
        return 0;
    for (int i = RECENT_SEGMENTS; i-- > 0;)
        if (window->recent[i] && window->recent[i]->is_present &&
            window->recent[i]->kind != SEGMENT_SAVE)
            return overlay(window->recent[i]);
    return 0;
}

long overlay_for_place(struct claim *claim, struct window *window)
{
    window->has_been_full = true;
    for (int priority = 0; priority < PRIORITIES; priority++)
        list_each (struct segment, segment, &by_priority[priority], standing)
            if (segment->window == window && !is_recent(segment))
                return overlay(segment);
    return segments_evict_recent(claim);
}
