/* Rules of the Principles of Operation for which Hercules 3.13 is no oracle, because it lacks them
 * or departs from them. Each program ends in an invalid opcode, or sooner. */
#include "tests/unit/s370/cpu/bench.h"

enum events {
    FETCHING = 0x40000000,
    ALTERING_STORAGE = 0x20000000,
    ALTERING_REGISTERS = 0x10000000,
};

/* Pages of 4 KB, of which the first three are mapped to themselves; the page table is at X'3100'.
 */
static void map_pages(struct cpu_bench *bench, const char *segment_entry)
{
    bench->cpu.cr[0] = S370_CR0_4K_PAGES;
    bench->cpu.cr[1] = 0x3000;
    cpu_bench_store(bench, 0x3000, segment_entry);
    cpu_bench_store(bench, 0x3100, "0000 0010 0020");
}

static void watch(struct cpu_bench *bench, uint32_t events)
{
    bench->cpu.cr[9] = events;
    bench->cpu.cr[11] = S370_ADDRESS_MASK;
}

static void a_page_table_ends_where_its_length_says(void **state)
{
    struct cpu_bench *bench = *state;
    bench->cpu.gr[2] = 0x2000;
    map_pages(bench, "20003100");
    assert_int_equal(cpu_bench_exception(bench, DAT, "58102000 0000"), S370_OPERATION);
    map_pages(bench, "10003100");
    assert_int_equal(cpu_bench_exception(bench, DAT, "58102000 0000"), S370_PAGE_TRANSLATION);
    assert_int_equal(cpu_bench_exception(bench, 0, "B1102000 0000"), S370_OPERATION); /* LRA */
    assert_int_equal(bench->cpu.gr[1], 0x3104);
    assert_int_equal(bench->bytes[S370_PROGRAM_OLD_PSW + 2], 0x30);
}

static void a_monitor_event_stores_its_class_and_code_in_bc_mode_too(void **state)
{
    struct cpu_bench *bench = *state;
    bench->cpu.cr[8] = 0x8000 >> 5;
    cpu_bench_load(bench, BC, "AF050123");
    assert_int_equal(cpu_bench_run(bench), S370_PROGRAM_OLD_PSW);
    assert_int_equal(get16(bench->bytes + 148), 5);
    assert_int_equal(get32(bench->bytes + 156), 0x123);
}

static void test_block_clears_and_marks_a_whole_page(void **state)
{
    struct cpu_bench *bench = *state;
    memset(bench->bytes + 0x4000, 0xFF, 0x1001);
    bench->cpu.gr[2] = 0x4ABC;
    assert_int_equal(cpu_bench_exception(bench, 0, "B22C0002 0000"), S370_OPERATION);
    assert_ptr_equal(memchr(bench->bytes + 0x4000, 0xFF, 0x1001), bench->bytes + 0x5000);
    assert_int_equal(get16(bench->storage.keys + 8), 0x0606);
}

static void the_two_keys_of_a_page_are_apart_except_to_extended_instructions(void **state)
{
    struct cpu_bench *bench = *state;
    bench->cpu.gr[2] = 0x4000;
    bench->storage.keys[8] = 0x34;
    bench->storage.keys[9] = 0xCA;
    cpu_bench_exception(bench, 0, "B2290012 B2132000 0000"); /* ISKE 1,2; RRB 0(2) */
    assert_int_equal(bench->cpu.gr[1], 0x36);
    assert_int_equal(bench->bytes[S370_PROGRAM_OLD_PSW + 2], 0x20);
    assert_int_equal(get16(bench->storage.keys + 8), 0x30CA);
}

static void set_prefix_ignores_the_first_byte(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_store(bench, 0x800, "FF005FFF");
    cpu_bench_load(bench, EC, "B2100800");
    s370_run(&bench->cpu, 1);
    assert_int_equal(bench->cpu.prefix, 0x5000);
}

static void an_exception_under_execute_has_the_length_of_the_execute(void **state)
{
    struct cpu_bench *bench = *state;
    cpu_bench_store(bench, 0x800, "1D22"); /* DR 2,2 */
    cpu_bench_load(bench, BC, "44000800");
    cpu_bench_run(bench);
    assert_int_equal(get64(bench->bytes + S370_PROGRAM_OLD_PSW), 0x0000000980001004);
}

static void a_watched_register_is_an_event_even_if_its_value_stays(void **state)
{
    struct cpu_bench *bench = *state;
    watch(bench, ALTERING_REGISTERS | 0x8000 >> 3);
    assert_int_equal(cpu_bench_exception(bench, PER, "1822 1933 1833"), S370_PROGRAM_EVENT);
    assert_int_equal(get32(bench->bytes + S370_PROGRAM_CODE), 0x00020080);
    assert_int_equal(get16(bench->bytes + S370_EVENT_CODE), 0x1000);
    assert_int_equal(get32(bench->bytes + S370_EVENT_ADDRESS), BENCH_PROGRAM + 4);
    assert_int_equal(cpu_bench_exception(bench, PER, "1C24"), S370_PROGRAM_EVENT);     /* MR */
    assert_int_equal(cpu_bench_exception(bench, PER, "98F40800"), S370_PROGRAM_EVENT); /* LM */
    assert_int_equal(cpu_bench_exception(bench, PER, "1D24"), S370_FIXED_POINT_DIVIDE);
}

static void an_event_at_a_supervisor_call_follows_the_call(void **state)
{
    struct cpu_bench *bench = *state;
    watch(bench, FETCHING);
    assert_int_equal(cpu_bench_exception(bench, PER, "0A07"), S370_PROGRAM_EVENT);
    assert_int_equal(get32(bench->bytes + S370_SVC_CODE), 0x00020007);
    assert_memory_equal(bench->bytes + S370_PROGRAM_OLD_PSW, bench->bytes + 0x60, 8);
}

static void an_instruction_that_turns_recording_off_is_still_recorded(void **state)
{
    watch(*state, ALTERING_STORAGE);
    assert_int_equal(cpu_bench_exception(*state, PER, "AC000800"), S370_PROGRAM_EVENT);
}

static void any_byte_of_an_operand_in_the_range_is_an_event(void **state)
{
    struct cpu_bench *bench = *state;
    watch(bench, ALTERING_STORAGE);
    bench->cpu.cr[10] = 0x808;
    assert_int_equal(cpu_bench_exception(bench, PER, "90010800 0000"), S370_OPERATION); /* STM */
    assert_int_equal(cpu_bench_exception(bench, PER, "90020800 0000"), S370_PROGRAM_EVENT);
}

static void compare_and_swap_is_an_event_only_if_it_stores(void **state)
{
    struct cpu_bench *bench = *state;
    watch(bench, ALTERING_STORAGE);
    bench->cpu.gr[1] = 1;
    assert_int_equal(cpu_bench_exception(bench, PER, "BA120800 0000"), S370_OPERATION);
    assert_int_equal(cpu_bench_exception(bench, PER, "BA120800 0000"), S370_PROGRAM_EVENT);
}

static void a_long_move_reports_its_stores_along_with_its_exception(void **state)
{
    struct cpu_bench *bench = *state;
    watch(bench, ALTERING_STORAGE);
    bench->cpu.gr[2] = sizeof bench->bytes - 8;
    bench->cpu.gr[3] = 16;
    assert_int_equal(cpu_bench_exception(bench, PER, "0E24"), S370_PROGRAM_EVENT | S370_ADDRESSING);
}

static void there_are_two_address_space_modes(void **state)
{
    struct cpu_bench *bench = *state;
    map_pages(bench, "F0003100");
    bench->cpu.cr[0] |= S370_CR0_SECONDARY_SPACE;
    assert_int_equal(cpu_bench_exception(bench, DAT, "B2190200"), S370_SPECIFICATION);
}

/* Program call 0 leads to X'1100' in address space 1, whose entry asks for an event. */
static void link_two_spaces(struct cpu_bench *bench)
{
    map_pages(bench, "F0003100");
    bench->cpu.cr[4] = 7;
    bench->cpu.cr[5] = 0x80003200;
    bench->cpu.cr[14] = S370_CR14_ASN_TRANSLATION | 4;
    cpu_bench_store(bench, 0x3200, "00003300");
    cpu_bench_store(bench, 0x3300, "00000001 00001100");
    cpu_bench_store(bench, 0x4000, "00005000");
    cpu_bench_store(bench, 0x5010, "00000000 00000000 00003001 80003200");
}

static void the_last_bit_of_a_segment_table_designation_asks_for_a_space_switch_event(void **state)
{
    struct cpu_bench *bench = *state;
    link_two_spaces(bench);
    assert_int_equal(cpu_bench_exception(bench, DAT, "B2180000"), S370_SPACE_SWITCH_EVENT);
    assert_int_equal(get32(bench->bytes + S370_PROGRAM_OLD_PSW + 4), 0x1100);
    assert_int_equal(get32(bench->bytes + S370_TRANSLATION_ADDRESS), 7);
}

static void table_origins_have_24_bits(void **state)
{
    struct cpu_bench *bench = *state;
    link_two_spaces(bench);
    bench->bytes[0x5010] = 1;
    assert_int_equal(cpu_bench_exception(bench, DAT, "B2180000"),
                     S370_ASN_TRANSLATION_SPECIFICATION);
    bench->bytes[0x3200] = 1;
    assert_int_equal(cpu_bench_exception(bench, DAT, "B2180000"),
                     S370_PC_TRANSLATION_SPECIFICATION);
}

/* Key 0 touches `blocks` blocks of key 2, and then key 1, which has run before, tries the last. */
static uint16_t after_key_0(struct cpu_bench *bench, unsigned blocks, uint8_t key, const char *code)
{
    memset(bench->storage.keys + (0x10000 >> S370_KEY_SHIFT), key, blocks);
    bench->cpu.gr[1] = 0x10000 - S370_KEY_BLOCK;
    bench->cpu.gr[2] = blocks;
    bench->cpu.gr[12] = BENCH_PROGRAM;
    cpu_bench_store(bench, BENCH_PROGRAM + 20, code);
    /* SPKA 16; SPKA 0; LA 1,2048(1); ST 0,0(1); BCT 2,8(12), and after it SPKA 16 */
    return cpu_bench_exception(bench, 0, "B20A0010 B20A0000 41101800 50001000 4620C008");
}

static void a_program_gains_no_right_from_what_its_supervisor_has_touched(void **state)
{
    const char *store = "B20A0010 50001000 0000", *load = "B20A0010 58001000 0000";
    for (unsigned blocks = 1; blocks < 2 * S370_LENT_MAX; blocks++) {
        assert_int_equal(after_key_0(*state, blocks, 0x20, store), S370_PROTECTION);
        assert_int_equal(after_key_0(*state, blocks, 0x20, load), S370_OPERATION);
        assert_int_equal(after_key_0(*state, blocks, 0x28, load), S370_PROTECTION);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BOTH_WAYS(a_program_gains_no_right_from_what_its_supervisor_has_touched),
        BOTH_WAYS(a_page_table_ends_where_its_length_says),
        BOTH_WAYS(a_monitor_event_stores_its_class_and_code_in_bc_mode_too),
        BOTH_WAYS(test_block_clears_and_marks_a_whole_page),
        BOTH_WAYS(the_two_keys_of_a_page_are_apart_except_to_extended_instructions),
        BOTH_WAYS(set_prefix_ignores_the_first_byte),
        BOTH_WAYS(an_exception_under_execute_has_the_length_of_the_execute),
        BOTH_WAYS(a_watched_register_is_an_event_even_if_its_value_stays),
        BOTH_WAYS(an_event_at_a_supervisor_call_follows_the_call),
        BOTH_WAYS(an_instruction_that_turns_recording_off_is_still_recorded),
        BOTH_WAYS(any_byte_of_an_operand_in_the_range_is_an_event),
        BOTH_WAYS(compare_and_swap_is_an_event_only_if_it_stores),
        BOTH_WAYS(a_long_move_reports_its_stores_along_with_its_exception),
        BOTH_WAYS(there_are_two_address_space_modes),
        BOTH_WAYS(the_last_bit_of_a_segment_table_designation_asks_for_a_space_switch_event),
        BOTH_WAYS(table_origins_have_24_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
