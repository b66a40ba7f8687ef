/* Sweeps over the edges that random programs seldom meet: a store that just touches translated
 * code, operands that just overlap, and a block that is not where it was. */
#include "tests/unit/s370/cpu/bench.h"
#include "tests/unit/s370/cpu/code_cache.h"

#include "emu/s370/cpu/opcodes.h"

#define LOOP_BYTES 8

static struct cpu_bench *new_bench(bool translating)
{
    void *state;
    cpu_bench_make(&state);
    struct cpu_bench *bench = state;
    if (translating)
        s370_attach_translator(&bench->cpu, host_map_code_cache(1));
    return bench;
}

static void free_bench(void *bench)
{
    cpu_bench_free(&bench);
}

static void run_from(struct cpu_bench *bench, uint32_t mode, uint32_t address, uint32_t budget)
{
    bench->cpu.gr[12] = address;
    s370_set_psw(&bench->cpu, (uint64_t)mode << 32 | address);
    assert_int_equal(s370_run(&bench->cpu, budget), S370_BUDGET_SPENT);
}

/* A loop at `code`, and another that moves some bytes onto themselves. Either may be hot first. */
static bool store_discards(uint32_t code, uint32_t start, uint32_t length, bool code_first)
{
    struct cpu_bench *bench = new_bench(true);
    cpu_bench_store(bench, code, "41303001 1843 07FC");         /* LA 3,1(3); LR 4,3; BR 12 */
    cpu_bench_store(bench, BENCH_PROGRAM, "D20010001000 07FC"); /* MVC 0(length,1),0(1); BR 12 */
    bench->bytes[BENCH_PROGRAM + 1] = length - 1;
    bench->cpu.gr[1] = code_first ? code + 0x200 : start;
    if (code_first)
        run_from(bench, EC, code, 100);
    run_from(bench, EC, BENCH_PROGRAM, 100);
    run_from(bench, EC, code, 100);
    bench->cpu.gr[1] = start;
    uint64_t before = s370_translation_counts(&bench->cpu).instructions;
    run_from(bench, EC, BENCH_PROGRAM, 100);
    struct s370_translation_counts counts = s370_translation_counts(&bench->cpu);
    assert_true(counts.instructions > before + 90);
    free_bench(bench);
    return counts.discards > 0;
}

static void a_store_discards_code_only_if_it_touches_a_byte_of_it(void **state)
{
    static const uint32_t lengths[] = {1, 2, 7, 56, 57, 113, 256};
    (void)state;
    for (unsigned i = 0; i < 4 * sizeof lengths / sizeof lengths[0]; i++) {
        uint32_t length = lengths[i / 4];
        uint32_t code = i & 1 ? 0x2800 : 0x2A06;
        assert_false(store_discards(code, code - length, length, i & 2));
        assert_true(store_discards(code, code - length + 1, length, i & 2));
        assert_true(store_discards(code, code + LOOP_BYTES - 1, length, i & 2));
        assert_false(store_discards(code, code + LOOP_BYTES, length, i & 2));
    }
}

/* Both benches obey one instruction, whose operands are at 0(1) and 0(2), at every distance. */
static void sweep_distances(struct cpu_bench *benches[2], unsigned code, unsigned lengths)
{
    const uint32_t area = 0x4000;
    for (uint32_t first = area + 3; first < area + 40; first++) {
        for (unsigned i = 0; i < 2; i++) {
            struct cpu_bench *bench = benches[i];
            for (uint32_t offset = 0; offset < 64; offset++)
                bench->bytes[area + offset] = 37 * offset + first;
            bench->cpu.gr[1] = first;
            bench->cpu.gr[2] = area + 20;
            if (first == area + 3) {
                cpu_bench_store(bench, BENCH_PROGRAM, "000010002000 0000");
                put16(bench->bytes + BENCH_PROGRAM, code << 8 | lengths);
            }
            run_from(bench, EC, BENCH_PROGRAM, 1);
        }
        assert_memory_equal(benches[0]->bytes + area, benches[1]->bytes + area, 64);
        assert_int_equal(benches[0]->cpu.psw.condition, benches[1]->cpu.psw.condition);
    }
}

static void overlapping_operands_act_a_byte_at_a_time(void **state)
{
    static const unsigned strings[] = {S370_MVC, S370_MVN, S370_NC, S370_XC, S370_TR};
    struct cpu_bench *benches[2] = {new_bench(false), new_bench(true)};
    (void)state;
    s370_set_translation_threshold(benches[1]->cpu.translator, 0);
    for (unsigned lengths = 0; lengths < 256; lengths++) {
        sweep_distances(benches, S370_PACK, lengths);
        sweep_distances(benches, S370_UNPK, lengths);
        for (unsigned i = 0; lengths < 18 && i < sizeof strings / sizeof strings[0]; i++)
            sweep_distances(benches, strings[i], lengths);
    }
    assert_true(s370_translation_counts(&benches[1]->cpu).regions > 512);
    free_bench(benches[0]);
    free_bench(benches[1]);
}

static void fixed_addresses_follow_their_page_when_dat_is_turned_on(void **state)
{
    struct cpu_bench *bench = new_bench(true);
    (void)state;
    cpu_bench_store(bench, BENCH_PROGRAM, "50100800 50100804 07FC"); /* ST, ST, BR 12 */
    cpu_bench_store(bench, 0x8000, "F0008100");
    cpu_bench_store(bench, 0x8100, "0000 0050 0010"); /* X'800' is at X'5000' */
    bench->cpu.cr[0] = S370_CR0_2K_PAGES;
    bench->cpu.cr[1] = 0x8000;
    bench->cpu.gr[1] = 1;
    run_from(bench, EC, BENCH_PROGRAM, 999);
    bench->cpu.gr[1] = 2;
    run_from(bench, EC | DAT, BENCH_PROGRAM, 3);
    assert_int_equal(get64(bench->bytes + 0x800), 0x0000000100000001);
    assert_int_equal(get64(bench->bytes + 0x5000), 0x0000000200000002);
    free_bench(bench);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_store_discards_code_only_if_it_touches_a_byte_of_it),
        cmocka_unit_test(overlapping_operands_act_a_byte_at_a_time),
        cmocka_unit_test(fixed_addresses_follow_their_page_when_dat_is_turned_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
