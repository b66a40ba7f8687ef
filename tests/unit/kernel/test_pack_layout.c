/* The pack's own code, on sectors and headers from real B1000 packs. */
#include "kernel/fs/rules/header.h"
#include "lib/abi/error.h"
#include "tests/unit/unit.h"

#include <stdio.h>
#include <stdlib.h>

struct sample {
    FILE *file;
    uint32_t path[10];
    size_t steps;
};

static void from_hex(uint8_t *bytes, const char *hex, size_t size)
{
    for (size_t i = 0; i < size; i++)
        bytes[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], '\0'}, NULL, 16);
}

static long read_sample(void *argument, uint32_t sector, uint8_t bytes[SECTOR_BYTES])
{
    struct sample *sample = argument;
    char line[512], *rest;

    sample->path[sample->steps++] = sector;
    rewind(sample->file);
    while (fgets(line, sizeof line, sample->file)) {
        if (line[0] != '#' && sector_of_address(strtoull(line, &rest, 16)) == sector) {
            from_hex(bytes, rest + 1, SECTOR_BYTES);
            return 0;
        }
    }
    return -ERROR_IO;
}

static void showitall_is_found_by_the_tutorials_path(void **state)
{
    const char *guests = getenv("GLASSHOUSE_GUESTS");
    char path[4096];
    uint8_t family[NAME_BYTES], file[NAME_BYTES], bytes[SECTOR_BYTES];

    (void)state;
    snprintf(path, sizeof path, "%s/../vectors/b1000-directory.txt",
             guests ? guests : "../shared/guests");
    struct sample sample = {.file = fopen(path, "r")};
    if (!sample.file) {
        print_message("%s is absent\n", path);
        skip();
    }
    directory_name(family, "WASHINGTON");
    directory_name(file, "SHOWITALL");
    assert_int_equal(directory_hash(family), 5);
    assert_int_equal(
        directory_look_up(&(struct directory_reader){read_sample, &sample}, family, file), 0x14E2);
    assert_int_equal(sample.steps, 5);
    assert_memory_equal(sample.path, ((uint32_t[]){0x25, 0x345, 0xAA9, 0x1165, 0x14A8}), 20);
    assert_int_equal(
        directory_look_up(&(struct directory_reader){read_sample, &sample}, NULL, family),
        -ERROR_NO_SUCH_FILE);

    assert_int_equal(read_sample(&sample, 0x14E2, bytes), 0);
    struct file_header header = file_header_get(bytes);
    assert_true(header.own_address == 0xF410014E2 && header.type == 73 &&
                header.record_bits == 720);
    assert_true(header.records_a_block == 20 && header.sectors_an_area == 10 &&
                header.end_of_file == 2);
    assert_int_equal(header.creation_time, ((12 * 60 + 37) * 60 + 31) * 10 + 4);
    assert_int_equal(header.update_date, 86 << 9 | 283);
    assert_int_equal(field_get(bytes, AREA_ADDRESS(0)), 0xF41005641);
    fclose(sample.file);
}

static void real_headers_decode_and_encode_again(void **state)
{
    static const struct {
        const char *hex;
        uint32_t type, record_bytes, blocking, sectors, end_of_file, year, day;
    } reals[] = {
        {"021C08F40004E7A0000010002400005A010000100000C00000C00100100000C0000000000000B63F05F7BF000"
         "0000"
         "0000A35FAE41000000000000000000000000000000F40004E80",
         8, 180, 1, 12, 12, 81, 351},
        {"021C55F2000CC6D0000010002400002D010001400000300001E0010010000320000000000000AB5704164E000"
         "0000"
         "0000AB36AE41000000000000000000000000000000F2000CC6E",
         85, 90, 20, 30, 50, 85, 310},
    };

    (void)state;
    for (size_t i = 0; i < 2; i++) {
        uint8_t bytes[SECTOR_BYTES] = {0}, again[SECTOR_BYTES] = {0};
        assert_int_equal(strlen(reals[i].hex), 144);
        from_hex(bytes, reals[i].hex, 72);
        struct file_header header = file_header_get(bytes);
        assert_int_equal(header.type, reals[i].type);
        assert_int_equal(header.record_bits, 8 * reals[i].record_bytes);
        assert_int_equal(header.records_a_block, reals[i].blocking);
        assert_int_equal(header.sectors_an_area, reals[i].sectors);
        assert_int_equal(header.end_of_file, reals[i].end_of_file);
        assert_int_equal(header.creation_date, reals[i].year << 9 | reals[i].day);
        file_header_set(again, &header);
        field_set(again, AREA_ADDRESS(0), field_get(bytes, AREA_ADDRESS(0)));
        assert_memory_equal(again, bytes, SECTOR_BYTES);
    }
}

static void a_name_past_the_limit_is_refused_and_never_cut_short(void **state)
{
    struct pack_title title;
    char text[100] = "abcdefghij/";

    (void)state;
    memset(text + 11, 'x', 64);
    assert_int_equal(title_parse(&title, text), 0);
    assert_true(!strcmp(title.family, "ABCDEFGHIJ") && strlen(title.file) == 64);
    text[75] = 'x';
    assert_int_equal(title_parse(&title, text), -ERROR_PACK_NAME_TOO_LONG);
    assert_int_equal(title_parse(&title, "ABCDEFGHIJK/X"), -ERROR_PACK_NAME_TOO_LONG);
    assert_int_equal(title_parse(&title, "A/B/C"), -ERROR_TITLE);
    assert_int_equal(title_parse(&title, "A/"), -ERROR_TITLE);
    assert_int_equal(title_parse(&title, "A/€"), -ERROR_NAME_CHARACTER);
    assert_true(!title_parse(&title, "café") && !strcmp(title.file, "CAF\xC9"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(showitall_is_found_by_the_tutorials_path),
        cmocka_unit_test(real_headers_decode_and_encode_again),
        cmocka_unit_test(a_name_past_the_limit_is_refused_and_never_cut_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
