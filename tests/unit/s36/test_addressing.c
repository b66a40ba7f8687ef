/* Prefixes, ATRs, protection and privilege; and the disassembler, by way of the assembler. */
#include "emu/s36/msp/msp.h"
#include "emu/s36/msp/opcodes.h"
#include "lang/asm36/asm36.h"
#include "tests/unit/unit.h"

#define FRAMES 40

struct bench {
    struct s36_msp msp;
    struct s36_frame frames[FRAMES];
    uint8_t storage[FRAMES][S36_PAGE_BYTES];
};

static struct bench bench;

/* Five pages, which lie in storage in the order 2, 4, 1, 0, 3. The code goes at address 0. */
static struct s36_msp *load(const char *code, size_t size)
{
    static const uint16_t atrs[] = {3, 2, 0, 4, 1};

    memset(&bench, 0, sizeof bench);
    for (int i = 0; i < FRAMES; i++)
        bench.frames[i].bytes = bench.storage[i];
    s36_msp_reset(&bench.msp, bench.frames, FRAMES);
    memcpy(bench.msp.atrs, atrs, sizeof atrs);
    s36_msp_remap(&bench.msp);
    memcpy(bench.storage[3], code, size);
    return &bench.msp;
}

#define LOAD(code) load(code, sizeof(code) - 1)

static void each_byte_of_a_field_is_translated(void **state)
{
    struct s36_msp *msp = LOAD("\x0C\x01\x10\x00\x00\x07\xAB\xCD");

    (void)state;
    assert_int_equal(s36_msp_run(msp, 1), S36_RUNNING);
    assert_int_equal(bench.storage[2][S36_PAGE_BYTES - 1], 0xAB);
    assert_int_equal(bench.storage[0][0], 0xCD);
}

static void a_field_that_reaches_a_protected_page_changes_nothing(void **state)
{
    struct s36_msp *msp = LOAD("\x0C\x01\x10\x00\x00\x07\xAB\xCD");

    (void)state;
    msp->atrs[1] |= 0x2000;
    s36_msp_remap(msp);
    assert_int_equal(s36_msp_run(msp, 1), S36_CHECK_PROTECTION);
    assert_int_equal(msp->check_address, 0x0FFF);
    assert_int_equal(msp->iar, 0);
    assert_int_equal(bench.storage[0][0], 0);
}

static void an_address_is_not_an_access_until_it_is_fetched_from(void **state)
{
    struct s36_msp *msp = LOAD("\xC2\x01\x90\x00\xD0\x87\x05");

    (void)state;
    assert_int_equal(s36_msp_run(msp, 2), S36_RUNNING);
    assert_int_equal(s36_msp_run(msp, 1), S36_CHECK_PROTECTION);
    assert_int_equal(msp->check_address, 0x9005);
    assert_int_equal(msp->instructions, 2);
}

static void an_instruction_may_end_just_before_a_protected_page(void **state)
{
    struct s36_msp *msp = LOAD("");

    (void)state;
    memcpy(&bench.storage[1][S36_PAGE_BYTES - 3], "\xF4\x01\x04", 3);
    msp->iar = 5 * S36_PAGE_BYTES - 3;
    assert_int_equal(s36_msp_run(msp, 1), S36_STOP_SVC);
    assert_int_equal(msp->q << 8 | msp->r, 0x0104);
}

static void a_users_program_cannot_leave_translation(void **state)
{
    (void)state;
    assert_int_equal(s36_msp_run(LOAD("\x35\xA1\x00\x06\x01\x08\x00"), 1), S36_CHECK_PRIVILEGED);
    assert_int_equal(bench.msp.index[S36_BY_XR1], 0);
    assert_int_equal(s36_msp_run(LOAD("\xF6\x00\x00"), 1), S36_CHECK_PRIVILEGED);
    assert_int_equal(s36_msp_run(LOAD("\x35\xA1\x00\x06\x80\x08\x00"), 1), S36_RUNNING);
    assert_int_equal(bench.msp.index[S36_BY_XR1], 0x0800);
}

static void a_real_address_is_the_prefix_joined_to_the_register(void **state)
{
    struct s36_msp *msp =
        LOAD("\x35\xA1\x00\x13\x7C\x55\x03\xD2\xA2\x01\x34\xA2\x00\x16\x7C\x00\xFF"
             "\x01\x3F\xF0");

    (void)state;
    msp->control = 0;
    assert_int_equal(s36_msp_run(msp, 4), S36_RUNNING);
    assert_int_equal(bench.storage[0x13FF3 / S36_PAGE_BYTES][0x13FF3 % S36_PAGE_BYTES], 0x55);
    assert_memory_equal(&bench.storage[3][0x14], "\x01\x3F\xF1", 3);
    assert_int_equal(s36_msp_pmr(msp), S36_PMR_TRANSLATE_IAR | S36_PMR_TRANSLATE_DIRECT);
    assert_int_equal(s36_msp_run(msp, 1), S36_CHECK_ADDRESS);
}

static void the_pmr_shares_its_latches_with_the_prefixes(void **state)
{
    struct s36_msp *msp = LOAD("\xF6\x00\x1C\x3C\x77\x00\x09\xF6\x80\x81\xF6\x00\x1E");

    (void)state;
    msp->control = 0;
    assert_int_equal(s36_msp_run(msp, 4), S36_CHECK_PRIVILEGED);
    assert_int_equal(bench.storage[0][9], 0x77);
    assert_int_equal(s36_msp_pmr(msp), 0x9D);
    LOAD("\xF6\x01\x00")->control = 0;
    assert_int_equal(s36_msp_run(msp, 1), S36_CHECK_Q_BYTE);
}

static void work_registers_load_add_and_store(void **state)
{
    struct s36_msp *msp = LOAD("\xC2\x47\x12\x34\x36\x47\x00\x03\x34\x47\x00\x21\x35\x48\x00\x03");

    (void)state;
    assert_int_equal(s36_msp_run(msp, 4), S36_CHECK_Q_BYTE);
    assert_int_equal(msp->iar, 12);
    assert_memory_equal(&bench.storage[3][0x20], "\x24\x68", 2);
}

static void what_is_disassembled_assembles_to_the_same_bytes(void **state)
{
    uint64_t seed = 36;

    (void)state;
    for (unsigned round = 0; round < 2560; round++) {
        uint8_t bytes[S36_INSTRUCTION_MAX] = {round % 256};
        char line[80] = " ";
        struct diagnostics diagnostics = {.file = ""};
        struct link36_object object;
        for (size_t i = 1; i < sizeof bytes; i++)
            bytes[i] = random_below(&seed, 256);
        unsigned length = s36_disassemble(bytes, 0, line + 1, sizeof line - 1);
        if (line[1] == 'J' || bytes[0] == 0xFC)
            continue; /* a jump is shown by its target, and FC as F4 is */
        struct text text = {&(struct text_line){.characters = line, .length = strlen(line)}, 1,
                            NULL};
        assert_true(asm36_assemble(&text, &diagnostics, NULL, &object));
        assert_int_equal(object.sections[0].size, length);
        assert_memory_equal(object.sections[0].bytes, bytes, length);
        link36_object_free(&object);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_byte_of_a_field_is_translated),
        cmocka_unit_test(a_field_that_reaches_a_protected_page_changes_nothing),
        cmocka_unit_test(an_address_is_not_an_access_until_it_is_fetched_from),
        cmocka_unit_test(an_instruction_may_end_just_before_a_protected_page),
        cmocka_unit_test(a_users_program_cannot_leave_translation),
        cmocka_unit_test(a_real_address_is_the_prefix_joined_to_the_register),
        cmocka_unit_test(the_pmr_shares_its_latches_with_the_prefixes),
        cmocka_unit_test(work_registers_load_add_and_store),
        cmocka_unit_test(what_is_disassembled_assembles_to_the_same_bytes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
