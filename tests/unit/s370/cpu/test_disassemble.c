/* The disassembler, and the opcode table behind it. */
#include "tests/unit/s370/cpu/bench.h"

#include "emu/s370/cpu/disassemble.h"
#include "emu/s370/cpu/opcodes.h"

static void expect(struct cpu_bench *bench, const char *hex, size_t available, const char *expected)
{
    char line[S370_DISASSEMBLY_SIZE];
    cpu_bench_store(bench, 0, hex);
    assert_int_equal(s370_disassemble(bench->bytes, available, line), strlen(hex) / 2);
    assert_string_equal(line, expected);
}

static void each_format_is_written_as_the_manual_writes_it(void **state)
{
    static const char *const examples[][2] = {
        {"1A79", "AR    7,9"},
        {"0460", "SPM   6"},
        {"0AFF", "SVC   255"},
        {"B2210034", "IPTE  3,4"},
        {"B2260050", "EPAR  5"},
        {"4A5DC6B0", "AH    5,1712(13,12)"},
        {"90ECD00C", "STM   14,12,12(13)"},
        {"8F20001F", "SLDA  2,31(0)"},
        {"94FE8001", "NI    1(8),254"},
        {"9C01200E", "SIOF  14(2)"},
        {"B20D0000", "PTLB"},
        {"D2FFB001CFFF", "MVC   1(256,11),4095(12)"},
        {"FA32C002D000", "AP    2(4,12),0(3,13)"},
        {"F0451000003F", "SRP   0(5,1),63(0),5"},
        {"D9FFFFFFFFFF", "MVCK  4095(15,15),4095(15),15"},
        {"E50110000080", "TPROT 0(1),128(0)"},
    };
    for (size_t i = 0; i < sizeof examples / sizeof examples[0]; i++)
        expect(*state, examples[i][0], 6, examples[i][1]);
}

static void what_is_unknown_or_cut_short_is_a_constant(void **state)
{
    expect(*state, "0001", 6, "DC    X'0001'");
    expect(*state, "B2FF0000", 6, "DC    X'B2FF0000'");
    expect(*state, "D20110", 3, "DC    X'D20110'");
}

static void every_row_is_found_by_its_code_and_by_its_mnemonic(void **state)
{
    (void)state;
    for (const struct s370_opcode *row = s370_opcodes; row < s370_opcodes + s370_opcode_count;
         row++) {
        assert_ptr_equal(s370_decode((uint64_t)row->code << (row->code > 0xFF ? 48 : 56)), row);
        assert_ptr_equal(s370_find_mnemonic(row->mnemonic), row);
    }
    assert_null(s370_find_mnemonic("MVCLE"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(each_format_is_written_as_the_manual_writes_it),
        BENCH_TEST(what_is_unknown_or_cut_short_is_a_constant),
        BENCH_TEST(every_row_is_found_by_its_code_and_by_its_mnemonic),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
