/* What cpu.h promises to a host. */
#include "tests/unit/s370/cpu/bench.h"

static void a_budget_is_an_exact_count_of_instructions(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_load(bench, BC, "05C0 41101001 07FC"); /* BALR 12,0; LA 1,1(1); BR 12 */
    assert_int_equal(s370_run(&bench->cpu, 1), S370_BUDGET_SPENT);
    assert_int_equal(bench->cpu.psw.address, BENCH_PROGRAM + 2);
    assert_int_equal(s370_run(&bench->cpu, 1000), S370_BUDGET_SPENT);
    assert_int_equal(bench->cpu.gr[1], 500);
    assert_int_equal(bench->cpu.instructions, 1001);
}

static void a_long_move_gives_the_host_its_turn(void **state)
{
    struct cpu_bench *bench = *state;
    bench->cpu.gr[2] = 0x10000;
    bench->cpu.gr[3] = 0x20000;
    cpu_bench_load(bench, BC, "0E24"); /* MVCL 2,4 */
    assert_int_equal(s370_run(&bench->cpu, 1000), S370_BUDGET_SPENT);
    assert_int_equal(bench->cpu.instructions, 1);
    assert_int_equal(bench->cpu.gr[3], 0);
}

static void a_hosting_supervisor_gets_calls_and_exceptions(void **state)
{
    struct cpu_bench *bench = *state;
    bench->cpu.hosted = true;
    cpu_bench_load(bench, PROBLEM, "0A2A 1D22 82000000"); /* SVC 42; DR 2,2; LPSW 0 */
    assert_int_equal(s370_run(&bench->cpu, 100), S370_HOSTED_SVC);
    assert_int_equal(bench->cpu.interruption.code, 42);
    assert_int_equal(s370_run(&bench->cpu, 100), S370_HOSTED_PROGRAM_INTERRUPTION);
    assert_string_equal(s370_exception_name(bench->cpu.interruption.code), "FIXED-POINT DIVIDE");
    assert_int_equal(s370_run(&bench->cpu, 100), S370_HOSTED_PROGRAM_INTERRUPTION);
    assert_int_equal(bench->cpu.interruption.code, S370_PRIVILEGED_OPERATION);
    assert_int_equal(bench->cpu.interruption.length, 4);
    assert_int_equal(bench->cpu.psw.address, BENCH_PROGRAM + 8);
    assert_int_equal(bench->storage.keys[0], 0); /* low storage was not touched */
}

static void empty_storage_is_an_interruption_loop(void **state)
{
    struct cpu_bench *bench = *state;
    memset(bench->bytes, 0, sizeof bench->bytes);
    s370_restart(&bench->cpu);
    assert_int_equal(s370_run(&bench->cpu, 1000), S370_INTERRUPTION_LOOP);
}

static void an_invalid_program_new_psw_is_an_interruption_loop(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_store(bench, 0x68, "FF080000 00001000");
    cpu_bench_load(bench, BC, "0000");
    assert_int_equal(s370_run(&bench->cpu, 1000), S370_INTERRUPTION_LOOP);
}

static void an_enabled_external_new_psw_is_an_interruption_loop(void **state)
{
    struct cpu_bench *bench = *state;
    bench->cpu.cr[0] = S370_CR0_CLOCK_COMPARATOR;
    cpu_bench_store(bench, 0x58, "01000000 00001000");
    cpu_bench_load(bench, EXTERNAL, "0700");
    assert_int_equal(s370_run(&bench->cpu, 1000), S370_INTERRUPTION_LOOP);
}

static void a_handler_that_does_work_is_no_loop(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_store(bench, 0x68, "00000000 00001000");
    cpu_bench_load(bench, BC, "41101001 0000"); /* LA 1,1(1) */
    assert_int_equal(s370_run(&bench->cpu, 1000), S370_BUDGET_SPENT);
    assert_int_equal(bench->cpu.gr[1], 500);
}

/* Waits with one timer enabled, and checks that it interrupts when foretold and no sooner. */
static void expect_timer(struct cpu_bench *bench, uint32_t mask, const char *setting, uint64_t due,
                         uint16_t code)
{
    bench->cpu.cr[0] = mask;
    cpu_bench_load(bench, EC, setting);
    s370_run(&bench->cpu, 1);
    cpu_bench_load(bench, EC | EXTERNAL | WAIT, "");
    assert_int_equal(s370_next_timer_event(&bench->cpu), due);
    bench->now = due - 1;
    assert_int_equal(s370_run(&bench->cpu, 100), S370_ENABLED_WAIT);
    bench->now = due;
    assert_int_equal(cpu_bench_run(bench), S370_EXTERNAL_OLD_PSW);
    assert_int_equal(get32(bench->bytes + S370_EXTERNAL_CODE), code);
    assert_int_equal(s370_next_timer_event(&bench->cpu), S370_NEVER);
}

static void the_interval_timer_loses_76800_a_second(void **state)
{
    put32(((struct cpu_bench *)*state)->bytes + S370_INTERVAL_TIMER, 76800 - 1);
    expect_timer(*state, S370_CR0_INTERVAL_TIMER, "0700", 1000000, 0x0080);
}

static void the_cpu_timer_interrupts_once_it_is_negative(void **state)
{
    cpu_bench_store(*state, 0x800, "00000000 003E8000"); /* 1000 microseconds */
    expect_timer(*state, S370_CR0_CPU_TIMER, "B2080800", 1001, 0x1005);
}

/* The TOD clock's value at the start of 1970 is a published one. */
static void the_comparator_interrupts_once_the_clock_is_past_it(void **state)
{
    cpu_bench_store(*state, 0x800, "7D91048B CA005000");
    expect_timer(*state, S370_CR0_CLOCK_COMPARATOR, "B2060800", 6, 0x1004);
}

static void the_clock_can_be_set_and_never_reads_the_same_twice(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_store(bench, 0x800, "12345678 00000000");
    cpu_bench_load(bench, BC, "B2040800 B2050808 B2050810 B2050818"); /* SCK, and three STCKs */
    s370_run(&bench->cpu, 3);
    bench->now = 2;
    s370_run(&bench->cpu, 1);
    assert_int_equal(get64(bench->bytes + 0x808), 0x1234567800000000);
    assert_int_equal(get64(bench->bytes + 0x810), 0x1234567800000001);
    assert_int_equal(get64(bench->bytes + 0x818), 0x1234567800002000);
}

static int accept_order(void *channels, enum s370_io_order order, uint16_t address, uint32_t prefix)
{
    (void)prefix;
    assert_int_equal(order, S370_START_IO);
    ((struct s370_bus *)channels)->pending = 0x80000000U >> (address >> 8);
    return 0;
}

static uint16_t give_interruption(void *channels, uint32_t enabled, uint32_t prefix)
{
    (void)enabled;
    (void)prefix;
    ((struct s370_bus *)channels)->pending = 0;
    return 0x180;
}

static void interruptions_come_in_order_of_priority(void **state)
{
    struct cpu_bench *bench = *state;
    struct s370_bus bus = {&bus, 0, accept_order, give_interruption};
    const uint32_t enabled = EC | WAIT | MACHINE_CHECKS | EXTERNAL | IO;
    bench->cpu.bus = &bus;
    bench->cpu.gr[5] = 0x12345678;
    cpu_bench_load(bench, BC, "9C000180");
    assert_int_equal(s370_run(&bench->cpu, 100), S370_IO_ORDERED);
    s370_press_interrupt_key(&bench->cpu);
    s370_report_external_damage(&bench->cpu);

    cpu_bench_load(bench, enabled, "");
    assert_int_equal(cpu_bench_run(bench), S370_MACHINE_CHECK_OLD_PSW);
    assert_int_equal(bench->bytes[S370_MACHINE_CHECK_CODE], 0x04);
    assert_int_equal(get32(bench->bytes + 384 + 4 * 5), 0x12345678);
    cpu_bench_load(bench, enabled, "");
    assert_int_equal(cpu_bench_run(bench), S370_EXTERNAL_OLD_PSW);
    assert_int_equal(get32(bench->bytes + S370_EXTERNAL_CODE), 0x0040);
    cpu_bench_load(bench, enabled, "");
    assert_int_equal(cpu_bench_run(bench), S370_IO_OLD_PSW);
    assert_int_equal(get32(bench->bytes + S370_IO_CODE), 0x180);
    cpu_bench_load(bench, enabled, "");
    assert_int_equal(s370_run(&bench->cpu, 100), S370_ENABLED_WAIT);
}

static void cr2_masks_the_first_six_channels_only_in_ec_mode(void **state)
{
    struct cpu_bench *bench = *state;
    bench->cpu.cr[2] = 0x81000000;
    cpu_bench_load(bench, 0x40000000 | IO, "");
    assert_int_equal(s370_enabled_channels(&bench->cpu), 0x41000000);
    cpu_bench_load(bench, EC | IO, "");
    assert_int_equal(s370_enabled_channels(&bench->cpu), 0x81000000);
}

static void ipl_stores_the_device_where_the_mode_says(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_store(bench, 0, "00000000 00001000");
    assert_true(s370_finish_ipl(&bench->cpu, 0x180));
    assert_int_equal(get32(bench->bytes), 0x180);
    cpu_bench_store(bench, 0, "00080000 00001000");
    assert_true(s370_finish_ipl(&bench->cpu, 0x190));
    assert_int_equal(get32(bench->bytes + 0xB8), 0x190);
    cpu_bench_store(bench, 0, "00080000 01001000");
    assert_false(s370_finish_ipl(&bench->cpu, 0x190));
}

static void a_processor_that_stops_itself_waits_for_a_restart(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_store(bench, 0, "00020000 00000ABC");
    cpu_bench_load(bench, EC, "AE000009"); /* SIGP: stop and store status */
    assert_int_equal(s370_run(&bench->cpu, 100), S370_STOPPED);
    assert_int_equal(s370_run(&bench->cpu, 100), S370_STOPPED);
    assert_int_equal(get64(bench->bytes + 256), 0x0008000000001004);
    s370_restart(&bench->cpu);
    assert_int_equal(cpu_bench_run(bench), 0xABC);
}

/* Under the sanitizers: nothing that storage holds can make the processor misbehave. */
static void random_storage_is_harmless(void **state)
{
    struct cpu_bench *bench = *state;
    uint64_t seed = 1;
    for (unsigned round = 0; round < 40000; round++) {
        for (uint32_t i = 0; i < (round % 1000 ? 0x100 : sizeof bench->bytes); i++) {
            seed = seed * 6364136223846793005ULL + 1442695040888963407ULL;
            bench->bytes[i] = seed >> 56;
        }
        for (unsigned r = 0; r < 16; r++) {
            bench->cpu.gr[r] = get32(bench->bytes + 4 * r) & (round % 4 ? 0x3FFFF : ~0U);
            bench->cpu.cr[r] = get32(bench->bytes + 0x80 + 4 * r) & 0xFFC3FFFF;
        }
        s370_restart(&bench->cpu);
        s370_set_psw(&bench->cpu, get64(bench->bytes + 0xC0) & 0x4509BF000003FFFE);
        s370_purge(&bench->cpu);
        s370_run(&bench->cpu, 20);
        assert_in_range(bench->cpu.psw.address, 0, S370_ADDRESS_MASK);
    }
    assert_true(bench->cpu.instructions > 40000);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BOTH_WAYS(a_budget_is_an_exact_count_of_instructions),
        BOTH_WAYS(a_long_move_gives_the_host_its_turn),
        BOTH_WAYS(a_hosting_supervisor_gets_calls_and_exceptions),
        BOTH_WAYS(empty_storage_is_an_interruption_loop),
        BOTH_WAYS(an_invalid_program_new_psw_is_an_interruption_loop),
        BOTH_WAYS(an_enabled_external_new_psw_is_an_interruption_loop),
        BOTH_WAYS(a_handler_that_does_work_is_no_loop),
        BOTH_WAYS(the_interval_timer_loses_76800_a_second),
        BOTH_WAYS(the_cpu_timer_interrupts_once_it_is_negative),
        BOTH_WAYS(the_comparator_interrupts_once_the_clock_is_past_it),
        BOTH_WAYS(the_clock_can_be_set_and_never_reads_the_same_twice),
        BOTH_WAYS(interruptions_come_in_order_of_priority),
        BOTH_WAYS(cr2_masks_the_first_six_channels_only_in_ec_mode),
        BOTH_WAYS(ipl_stores_the_device_where_the_mode_says),
        BOTH_WAYS(a_processor_that_stops_itself_waits_for_a_restart),
        BOTH_WAYS(random_storage_is_harmless),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
