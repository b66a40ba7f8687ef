#include "kernel/mm/rules/memory_links.h"
#include "kernel/mm/rules/slots.h"
#include "kernel/mm/rules/swapper.h"
#include "tests/unit/unit.h"

#define KB 1024UL
#define WINDOW 4096
#define LINKS 64

static void the_five_swap_examples_hold(void **state)
{
    static const size_t needed_victim_swapped[][3] = {
        {12, 10, 10}, {12, 30, 30}, {18, 50, 24}, {26, 60, 26}, {24, 24, 24},
    };

    (void)state;
    for (size_t i = 0; i < COUNT_OF(needed_victim_swapped); i++) {
        const size_t *row = needed_victim_swapped[i];
        assert_int_equal(swapper_amount(row[0] * KB, row[1] * KB), row[2] * KB);
    }
}

static void the_search_takes_its_four_steps_in_order(void **state)
{
    struct storage_owner owners[] = {
        {.priority = 192},
        {.priority = 97},
        {.priority = 129},
        {.priority = 96},
        {.priority = 64},
        {.priority = 192, .is_in_long_wait = true, .waiting_since = 9, .is_guaranteed = true},
        {.priority = 192, .is_in_long_wait = true, .waiting_since = 5},
        {.priority = 64, .is_guaranteed = true},
    };
    static const struct swap_choice expected[] = {{6, 1}, {5, 1}, {3, 2}, {4, 2},
                                                  {1, 3}, {2, 3}, {0, 4}};

    (void)state;
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        struct swap_choice choice = swapper_choose(owners, COUNT_OF(owners), 129);
        assert_int_equal(choice.owner, expected[i].owner);
        assert_int_equal(choice.step, expected[i].step);
        owners[choice.owner].is_busy = true;
    }
    assert_int_equal(swapper_choose(owners, COUNT_OF(owners), 129).step, 0);
}

static bool model_has_room(const bool *used, uint32_t size, uint32_t alignment)
{
    for (uint32_t start = 0; start + size <= WINDOW; start += alignment)
        if (!memchr(used + start, true, size))
            return true;
    return false;
}

static void memory_links_agree_with_a_map_of_bytes(void **state)
{
    static struct memory_link all[LINKS];
    static bool used[WINDOW + 1];
    struct memory_links links;
    uint64_t seed = 3;

    (void)state;
    links_start(&links, WINDOW);
    for (int step = 0; step < 20000; step++) {
        struct memory_link *link = &all[random_below(&seed, LINKS)];
        uint32_t alignment = random_below(&seed, 8) ? 8 : 256,
                 size = 8 + 8 * random_below(&seed, 30);
        if (link_is_listed(&link->in_order)) {
            memset(used + link->offset, false, link->size);
            struct extent gap = links_remove(&links, link);
            assert_null(memchr(used + gap.offset, true, gap.size));
            assert_true(!gap.offset || used[gap.offset - 1]);
            assert_true(gap.offset + gap.size == WINDOW || used[gap.offset + gap.size]);
        } else if (links_place(&links, link, size, alignment, link)) {
            assert_true(link->offset % alignment == 0 && link->offset + size <= WINDOW);
            assert_null(memchr(used + link->offset, true, size));
            assert_ptr_equal(link->descriptor, link);
            memset(used + link->offset, true, size);
        } else {
            assert_false(model_has_room(used, size, alignment));
        }
    }
}

static void the_lowest_free_slot_is_always_taken(void **state)
{
    uint64_t bits[4] = {0}, seed = 4;
    struct slots slots = {bits, 200, 0, 0};
    bool used[200] = {true};

    (void)state;
    for (int step = 0; step < 20000; step++) {
        uint32_t slot = 1 + random_below(&seed, 199);
        if (used[slot] && random_below(&seed, 100) < 49) {
            slots_give(&slots, slot);
            used[slot] = false;
            continue;
        }
        const bool *lowest = memchr(used, false, sizeof used);
        slot = slots_take(&slots);
        assert_int_equal(slot, lowest ? lowest - used : 0);
        used[slot] = true;
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_five_swap_examples_hold),
        cmocka_unit_test(the_search_takes_its_four_steps_in_order),
        cmocka_unit_test(memory_links_agree_with_a_map_of_bytes),
        cmocka_unit_test(the_lowest_free_slot_is_always_taken),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
