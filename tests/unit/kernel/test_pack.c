#include "lib/abi/error.h"
#include "tests/unit/kernel/pack_rig.h"
#include "tests/unit/unit.h"

#include <stdio.h>
#include <stdlib.h>

static struct rig *mounted(uint32_t clusters, uint64_t seed)
{
    struct rig *rig = rig_make(clusters);

    rig->seed = seed;
    assert_int_equal(rig_mount(rig), 0);
    return rig;
}

static void the_pack_agrees_with_a_plain_model(void **state)
{
    struct rig *rig = mounted(1024, 1);

    (void)state;
    for (int step = 1; step <= 4000; step++) {
        assert_int_equal(rig_step(rig), 0);
        if (step % 100 == 0)
            assert_true(rig_matches(rig, &rig->model) && rig_is_clean(rig));
    }
    for (unsigned file = 0; file < MODEL_FILES; file++) {
        struct pack_title title = rig_title(file);
        assert_int_equal(file_remove(rig->pack, &title),
                         rig->model.files[file].exists ? 0 : -ERROR_NO_SUCH_FILE);
        assert_true(rig_is_clean(rig));
    }
    assert_int_equal(rig->pack->available.free_count, 1024 - available_first(1024));
    rig_free(rig);
}

static void a_full_pack_refuses_the_write_and_keeps_the_old_file(void **state)
{
    struct rig *rig = mounted(96, 2);
    int refusals = 0;

    (void)state;
    for (int step = 0; step < 1500; step++) {
        long result = rig_step(rig);
        assert_true(!result || result == -ERROR_PACK_FULL);
        if (result && refusals++ % 4 == 0)
            assert_true(rig_matches(rig, &rig->model) && rig_is_clean(rig));
    }
    assert_in_range(refusals, 100, 1300);
    rig_free(rig);
}

/* What has been written since the last flush, and the disk as it was then. */
static struct {
    struct rig *rig, *survivor;
    uint8_t *flushed;
    struct unflushed {
        uint64_t offset;
        size_t size;
        uint8_t *bytes;
    } writes[256];
    size_t count;
    unsigned cuts;
    uint64_t seed;
} cut;

/* Each unflushed write is lost, done, done in part, or leaves rubbish; and in any order. */
static void cut_power(bool does_all)
{
    uint8_t *bytes = memcpy(cut.survivor->disk.bytes, cut.flushed, cut.rig->disk.disk.size);
    uint32_t rotation = does_all ? 0 : random_below(&cut.seed, cut.count);

    for (size_t i = 0; i < cut.count; i++) {
        const struct unflushed *write = &cut.writes[(i + rotation) % cut.count];
        unsigned fate = does_all ? 1 : random_below(&cut.seed, 4);
        for (size_t at = 0; fate && at < write->size; at += DISK_BLOCK_BYTES) {
            if (fate == 1 || random_below(&cut.seed, 8))
                memcpy(bytes + write->offset + at, write->bytes + at, DISK_BLOCK_BYTES);
            else if (fate == 3)
                memset(bytes + write->offset + at + random_below(&cut.seed, 400), 0x5A, 100);
        }
    }
    assert_int_equal(rig_mount(cut.survivor), 0);
    assert_true(rig_is_clean(cut.survivor));
    assert_true(rig_matches(cut.survivor, &cut.rig->model) ||
                rig_matches(cut.survivor, &cut.rig->pending));
    cut.cuts++;
}

static void observe(uint64_t offset, const uint8_t *bytes, size_t size)
{
    if (!bytes) {
        for (struct unflushed *write = cut.writes; cut.count; cut.count--, write++) {
            memcpy(cut.flushed + write->offset, write->bytes, write->size);
            free(write->bytes);
        }
        return;
    }
    assert_true(cut.count < COUNT_OF(cut.writes));
    cut.writes[cut.count++] = (struct unflushed){offset, size, memcpy(malloc(size), bytes, size)};
    cut_power(false);
    cut_power(offset == CLUSTER_JOURNAL * CLUSTER_DISK_BYTES);
}

static void a_cut_at_every_write_leaves_each_file_wholly_old_or_wholly_new(void **state)
{
    (void)state;
    cut.rig = rig_make(400);
    cut.survivor = rig_make(400);
    cut.flushed =
        memcpy(malloc(cut.rig->disk.disk.size), cut.rig->disk.bytes, cut.rig->disk.disk.size);
    cut.rig->disk.observe = observe;
    cut.rig->seed = 3;
    assert_int_equal(rig_mount(cut.rig), 0);
    for (int step = 0; step < 110; step++)
        assert_int_equal(rig_step(cut.rig), 0);
    assert_true(cut.cuts > 800);
    observe(0, NULL, 0);
    free(cut.flushed);
    rig_free(cut.rig);
    rig_free(cut.survivor);
}

static void disk_errors_fail_only_the_steps_that_meet_them(void **state)
{
    struct rig *rig = mounted(1024, 4);
    int failures = 0;

    (void)state;
    for (int round = 0; round < 500; round++) {
        rig->disk.fails_from = rig->disk.operations + 1 + random_below(&rig->seed, 20);
        rig->disk.fails_until = rig->disk.fails_from + 1 + random_below(&rig->seed, 3);
        while (rig->disk.operations < rig->disk.fails_until) {
            long result = rig_step(rig);
            assert_true(!result || result == -ERROR_IO);
            failures += result < 0;
        }
        rig->disk.fails_until = 0;
        assert_int_equal(rig_step(rig), 0);
        if (round % 5 == 0)
            assert_true(rig_matches(rig, &rig->model) && rig_is_clean(rig));
    }
    assert_true(failures > 400);
    assert_int_equal(rig_mount(rig), 0);
    assert_true(rig_matches(rig, &rig->model) && rig_is_clean(rig));
    rig_free(rig);
}

static void put_file(struct rig *rig, const char *name, const char *text)
{
    struct pack_title title;
    struct pack_file *file;

    assert_int_equal(title_parse(&title, name), 0);
    assert_int_equal(file_open(rig->pack, &title, OPEN_WRITE | OPEN_REPLACE, &file), 0);
    assert_int_equal(file_write(file, 0, text, strlen(text)), 0);
    assert_int_equal(file_commit(file), 0);
    file_close(file);
}

static void long_names_with_one_entry_name_stay_apart(void **state)
{
    static uint32_t seen[1 << 16];
    struct rig *rig = mounted(128, 0);
    char names[2][32];
    uint8_t entries[2][NAME_BYTES];

    (void)state;
    for (uint32_t number = 1;; number++) {
        snprintf(names[0], sizeof names[0], "A LONG NAME %u", number);
        directory_name(entries[0], names[0]);
        uint32_t *rival = &seen[(entries[0][9] * 97U + entries[0][8] * 5003U + entries[0][7] * 31U +
                                 entries[0][6] * 1021U + entries[0][5] * 20011U) %
                                COUNT_OF(seen)];
        snprintf(names[1], sizeof names[1], "A LONG NAME %u", *rival);
        directory_name(entries[1], names[1]);
        if (!memcmp(entries[0], entries[1], NAME_BYTES))
            break;
        *rival = number;
    }
    put_file(rig, names[0], "first");
    put_file(rig, names[1], "the second");
    for (int i = 0; i < 2; i++) {
        struct pack_title title;
        struct indexed *indexed;
        struct header header;
        title_parse(&title, names[i]);
        assert_int_equal(pack_find(rig->pack, &title, &indexed, &header), 0);
        assert_int_equal(header.length, i ? 10 : 5);
    }
    rig_free(rig);
}

static void damage_anywhere_is_found_or_harmless_and_never_misread(void **state)
{
    struct rig *rig = mounted(256, 5), *copy = rig_make(256);
    unsigned found = 0;

    (void)state;
    for (int step = 0; step < 40; step++)
        assert_int_equal(rig_step(rig), 0);
    assert_int_equal(pack_dismount(rig->pack), 0);
    for (uint32_t cluster = 0; cluster < 256; cluster++) {
        memcpy(copy->disk.bytes, rig->disk.bytes, rig->disk.disk.size);
        copy->disk.bytes[cluster * CLUSTER_DISK_BYTES + random_below(&rig->seed, 20)] ^= 4;
        struct pack_check report = {.problems = 1};
        if (!rig_mount(copy))
            pack_check(copy->pack, &report);
        assert_true(report.problems || rig_matches(copy, &rig->model));
        found += report.problems > 0;
    }
    assert_true(found > 40);
    rig_free(rig);
    rig_free(copy);
}

static void free_space_agrees_with_a_plain_map_and_survives_its_table(void **state)
{
    enum {
        COUNT = 3000
    };
    static bool taken[COUNT];
    struct rig *rig = mounted(COUNT, 6);
    struct available *available = &rig->pack->available;

    (void)state;
    for (int step = 0; step < 12000; step++) {
        uint32_t size = 1 + random_below(&rig->seed, step % 7 ? 2 : 80), lowest = available->first;
        uint32_t victim = available->first + random_below(&rig->seed, COUNT - available->first);
        if (step % 3 || step > 9000) {
            assert_int_equal(available_mark(available, victim, 1, false), !taken[victim]);
            taken[victim] = false;
            continue;
        }
        while (lowest + size <= COUNT && memchr(taken + lowest, true, size))
            lowest++;
        assert_int_equal(available_take(available, size), lowest + size <= COUNT ? lowest : 0);
        if (lowest + size <= COUNT)
            memset(taken + lowest, true, size);
    }
    assert_int_equal(pack_dismount(rig->pack), 0);
    assert_int_equal(rig_mount(rig), 0);
    for (uint32_t cluster = available->first; cluster < COUNT; cluster++)
        assert_int_equal(available_is_taken(available, cluster), taken[cluster]);
    rig_free(rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pack_agrees_with_a_plain_model),
        cmocka_unit_test(a_full_pack_refuses_the_write_and_keeps_the_old_file),
        cmocka_unit_test(a_cut_at_every_write_leaves_each_file_wholly_old_or_wholly_new),
        cmocka_unit_test(disk_errors_fail_only_the_steps_that_meet_them),
        cmocka_unit_test(long_names_with_one_entry_name_stay_apart),
        cmocka_unit_test(damage_anywhere_is_found_or_harmless_and_never_misread),
        cmocka_unit_test(free_space_agrees_with_a_plain_map_and_survives_its_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
