/* The translator changes nothing but the speed. */
#include "tests/unit/s370/cpu/bench.h"
#include "tests/unit/s370/cpu/code_cache.h"
#include "tests/unit/s370/translate/twins.h"

#define COUNTING_LOOP "05C0 41101001 07FC" /* BALR 12,0; LA 1,1(1); BR 12 */
#define WARM 2

static struct cpu_bench *translating(void **state, uint32_t mode, const char *program)
{
    struct cpu_bench *bench = *state;
    s370_attach_translator(&bench->cpu, host_map_code_cache(WARM));
    cpu_bench_load(bench, mode, program);
    return bench;
}

static struct s370_translation_counts counts(const struct cpu_bench *bench)
{
    return s370_translation_counts(&bench->cpu);
}

static void run_for(struct cpu_bench *bench, uint32_t budget)
{
    assert_int_equal(s370_run(&bench->cpu, budget), S370_BUDGET_SPENT);
}

static void run_to_interruption(struct cpu_bench *bench, enum s370_location old_psw)
{
    assert_int_equal(s370_run(&bench->cpu, 1000000), S370_DISABLED_WAIT);
    assert_int_equal(bench->cpu.psw.address, old_psw);
}

static void random_programs_keep_in_step_with_the_interpreter(void **state)
{
    struct s370_translation_counts total = {0};
    (void)state;
    for (uint64_t seed = 1; seed <= 600; seed++)
        run_twins(&(struct choices){.seed = seed * 0x9E3779B97F4A7C15ULL}, 60, &total);
    assert_true(total.instructions > 1000000);
    assert_true(total.discards > 1000);
}

static void every_budget_is_spent_exactly(void **state)
{
    struct cpu_bench *bench = translating(state, BC, COUNTING_LOOP);
    uint64_t spent = 101;
    run_for(bench, spent);
    for (uint32_t budget = 1; budget < 100; spent += budget++) {
        assert_int_equal(bench->cpu.gr[1], spent / 2);
        assert_int_equal(bench->cpu.instructions, spent);
        run_for(bench, budget);
    }
    assert_true(counts(bench).instructions > spent * 9 / 10);
}

static void cold_code_is_left_to_the_interpreter(void **state)
{
    struct cpu_bench *bench = translating(state, BC, COUNTING_LOOP);
    s370_set_translation_threshold(bench->cpu.translator, 500);
    run_for(bench, 900);
    assert_int_equal(counts(bench).regions, 0);
    run_for(bench, 10000);
    assert_int_equal(counts(bench).regions, 1);
}

static void a_fault_in_a_loop_leaves_what_came_before_it_and_nothing_after(void **state)
{
    /* BALR 12,0; LA 2,256(2); LCR 3,2; L 4,0(2); LA 5,1(5); BR 12 */
    struct cpu_bench *bench = translating(state, EC, "05C0 41202100 1332 58402000 41505001 07FC");
    const uint32_t turns = sizeof bench->bytes / 256;
    run_to_interruption(bench, S370_PROGRAM_OLD_PSW);
    assert_int_equal(get32(bench->bytes + S370_PROGRAM_CODE), 4 << 16 | S370_ADDRESSING);
    assert_int_equal(get64(bench->bytes + S370_PROGRAM_OLD_PSW),
                     (uint64_t)(EC | 0x1000) << 32 | (BENCH_PROGRAM + 12));
    assert_int_equal(bench->cpu.gr[3], (uint32_t) - sizeof bench->bytes);
    assert_int_equal(bench->cpu.gr[5], turns - 1);
    assert_int_equal(bench->cpu.instructions, 1 + 5 * turns - 2);
    assert_int_equal(counts(bench).regions, 1);
}

static void a_program_that_sets_its_own_switch_is_translated_again_only_once(void **state)
{
    /* BALR 12,0; LR 3,2; SLL 3,22; LTR 3,3; BNZ next; XI next+3,3; next LA 1,1(1); LA 2,1(2); BR 12
     */
    struct cpu_bench *bench =
        translating(state, BC, "05C0 1832 89300016 1233 4770C010 9703C013 41101001 41202001 07FC");
    bench->cpu.gr[2] = 1;
    while (bench->cpu.gr[2] < 20 * 1024)
        run_for(bench, 1000);
    while (bench->cpu.psw.address != BENCH_PROGRAM + 2)
        run_for(bench, 1);
    uint32_t expected = 0;
    for (uint32_t turn = 1; turn < bench->cpu.gr[2]; turn++)
        expected += turn / 1024 % 2 ? 2 : 1;
    assert_int_equal(bench->cpu.gr[1], expected);
    assert_int_equal(counts(bench).discards, 1);
    assert_true(counts(bench).instructions > bench->cpu.instructions * 9 / 10);
}

static void variables_beside_the_code_cost_it_nothing(void **state)
{
    /* BALR 12,0; LA 2,14(12); ST 1,0(2); STH 1,18(12); BR 12 */
    struct cpu_bench *bench = translating(state, BC, "05C0 4120C00E 50102000 4010C012 07FC");
    run_for(bench, 10000);
    assert_int_equal(counts(bench).regions, 1);
    assert_int_equal(counts(bench).discards, 0);
}

static void a_variable_that_becomes_code_is_watched_again(void **state)
{
    /* BALR 12,0; STH 1,16(12); BCT 2,0(12); SVC 0; and at 14(12): LA 3,0; BCT 2,14(12); SVC 0 */
    struct cpu_bench *bench =
        translating(state, EC, "05C0 4010C010 4620C000 0A00 00000000 41300000 4620C00E 0A00");
    run_for(bench, 1);
    for (uint32_t value = 1; value < 5; value++) {
        bench->cpu.gr[1] = value;
        bench->cpu.gr[2] = 1000;
        s370_set_psw(&bench->cpu, (uint64_t)EC << 32 | (BENCH_PROGRAM + 2));
        run_to_interruption(bench, S370_SVC_OLD_PSW);
        bench->cpu.gr[2] = 1000;
        s370_set_psw(&bench->cpu, (uint64_t)EC << 32 | (BENCH_PROGRAM + 16));
        run_to_interruption(bench, S370_SVC_OLD_PSW);
        assert_int_equal(bench->cpu.gr[3], value);
    }
}

static void a_host_may_store_over_translated_code(void **state)
{
    struct cpu_bench *bench = translating(state, BC, COUNTING_LOOP);
    run_for(bench, 2001);
    cpu_bench_store(bench, BENCH_PROGRAM + 2, "41101003");
    run_for(bench, 2000);
    assert_int_equal(bench->cpu.gr[1], 1000 + 3000);
}

static void a_change_of_key_stops_a_translated_loop(void **state)
{
    const uint32_t key_1 = 0x00100000;
    struct cpu_bench *bench = translating(state, EC | key_1, COUNTING_LOOP);
    run_for(bench, 2001);
    bench->storage.keys[BENCH_PROGRAM >> S370_KEY_SHIFT] = 0x20 | S370_KEY_FETCH_PROTECTED;
    s370_purge(&bench->cpu);
    run_to_interruption(bench, S370_PROGRAM_OLD_PSW);
    assert_int_equal(get16(bench->bytes + S370_PROGRAM_CODE + 2), S370_PROTECTION);
    assert_int_equal(bench->cpu.gr[1], 1000);
}

static void one_address_may_hold_a_program_in_each_address_space(void **state)
{
    struct cpu_bench *bench = translating(state, EC | DAT, COUNTING_LOOP);
    cpu_bench_store(bench, 0x2000, "05C0 41101010 07FC");
    cpu_bench_store(bench, 0x8000, "F0008100"); /* two segment tables, and their page tables */
    cpu_bench_store(bench, 0x8040, "F0008200");
    cpu_bench_store(bench, 0x8100, "0000 0010");
    cpu_bench_store(bench, 0x8200, "0000 0020");
    bench->cpu.cr[0] = S370_CR0_4K_PAGES;
    for (unsigned turn = 0; turn < 10; turn++) {
        bench->cpu.cr[1] = 0x8000 + 0x40 * (turn % 2);
        s370_purge(&bench->cpu);
        run_for(bench, turn ? 2000 : 2001);
    }
    assert_int_equal(bench->cpu.gr[1], 5 * (1000 + 16000));
    assert_int_equal(counts(bench).regions, 2);
}

static void a_timer_interrupts_a_translated_loop_at_the_next_turn(void **state)
{
    struct cpu_bench *bench = translating(state, EC | EXTERNAL, COUNTING_LOOP);
    cpu_bench_store(bench, S370_INTERVAL_TIMER, "00000100");
    run_for(bench, 2001);
    bench->now += 10000;
    run_to_interruption(bench, S370_EXTERNAL_OLD_PSW);
    assert_int_equal(bench->cpu.gr[1], 1000);
}

static void an_interruption_is_taken_as_soon_as_translated_code_allows_it(void **state)
{
    /* BALR 12,0; LA 1,1(1); SSM 0(1); BR 12. The 3,000th mask enables external interruptions. */
    struct cpu_bench *bench = translating(state, EC, "05C0 41101001 80001000 07FC");
    bench->cpu.gr[1] = 0x8000;
    cpu_bench_store(bench, 0x8000 + 3000, "01");
    s370_press_interrupt_key(&bench->cpu);
    run_to_interruption(bench, S370_EXTERNAL_OLD_PSW);
    assert_int_equal(get32(bench->bytes + S370_EXTERNAL_OLD_PSW + 4), BENCH_PROGRAM + 10);
    assert_int_equal(bench->cpu.gr[1], 0x8000 + 3000);
    assert_true(counts(bench).instructions > 8000);
}

static void a_full_cache_is_emptied_and_the_program_goes_on(void **state)
{
    const uint32_t instructions = 10000;
    struct cpu_bench *bench = translating(state, EC, "");
    s370_set_translation_threshold(bench->cpu.translator, 0);
    for (uint32_t i = 0; i <= instructions; i++)
        cpu_bench_store(bench, BENCH_PROGRAM + 4 * i, i < instructions ? "41101001" : "0A00");
    run_to_interruption(bench, S370_SVC_OLD_PSW);
    assert_int_equal(bench->cpu.gr[1], instructions);
    assert_int_equal(counts(bench).flushes, 2);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_programs_keep_in_step_with_the_interpreter),
        BENCH_TEST(every_budget_is_spent_exactly),
        BENCH_TEST(cold_code_is_left_to_the_interpreter),
        BENCH_TEST(a_fault_in_a_loop_leaves_what_came_before_it_and_nothing_after),
        BENCH_TEST(a_program_that_sets_its_own_switch_is_translated_again_only_once),
        BENCH_TEST(variables_beside_the_code_cost_it_nothing),
        BENCH_TEST(a_variable_that_becomes_code_is_watched_again),
        BENCH_TEST(a_host_may_store_over_translated_code),
        BENCH_TEST(a_change_of_key_stops_a_translated_loop),
        BENCH_TEST(one_address_may_hold_a_program_in_each_address_space),
        BENCH_TEST(a_timer_interrupts_a_translated_loop_at_the_next_turn),
        BENCH_TEST(an_interruption_is_taken_as_soon_as_translated_code_allows_it),
        BENCH_TEST(a_full_cache_is_emptied_and_the_program_goes_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
