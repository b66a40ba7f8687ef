/* A device's cached file, against an array that is given the same operations. */
#include "emu/s370/io/image.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cmocka.h>

/* More than the cache holds, so that pages are displaced. */
#define FILE_BYTES_MAX (7U << 20)
#define PART_MAX 200000

static uint8_t model[FILE_BYTES_MAX + PART_MAX], bytes[FILE_BYTES_MAX + PART_MAX];
static size_t model_size;

static const char *locate(void *context, const char *name, char *title)
{
    (void)context;
    snprintf(title, S370_TITLE_SIZE, "%s", name);
    return NULL;
}

static void assert_file_is_model(int descriptor)
{
    assert_int_equal(pread(descriptor, bytes, sizeof bytes, 0), model_size);
    assert_true(!memcmp(bytes, model, model_size));
}

static void step(struct s370_image *image, int descriptor, unsigned *seed)
{
    int choice = rand_r(seed) % 100;
    size_t offset = (size_t)rand_r(seed) % (model_size + 1), length = rand_r(seed) % PART_MAX;
    bool appending = image->access == S370_OUTPUT || choice < 50;

    if (choice < 70 && model_size < FILE_BYTES_MAX) {
        offset = appending ? model_size : offset;
        memset(model + offset, rand_r(seed), length);
        assert_true(s370_image_write(image, offset, model + offset, length));
        model_size = offset + length > model_size ? offset + length : model_size;
    } else if (choice < 97 && !appending) {
        bool present = offset + length <= model_size;
        assert_int_equal(s370_image_read(image, offset, bytes, length), present);
        assert_true(!present || !memcmp(bytes, model + offset, length));
    } else if (choice == 97) {
        model_size = appending ? 0 : offset;
        s370_image_truncate(image, model_size);
    } else if (choice == 98) {
        assert_true(s370_image_flush(image));
        assert_file_is_model(descriptor);
    }
}

static void exercise(enum s370_access access)
{
    char name[] = "/tmp/s370-image-XXXXXX";
    int descriptor = mkstemp(name);
    const struct s370_host host = {.locate = locate, .notes = stderr};
    const struct s370_statement statement = {.host = &host, .count = 1, .words = {{name, 1}}};
    struct s370_image image;
    unsigned seed = 1;

    assert_true(s370_image_open(&image, &statement, 0, access));
    unlink(name);
    model_size = 0;
    for (int i = 0; i < 2000; i++)
        step(&image, descriptor, &seed);
    assert_true(s370_image_close(&image));
    assert_file_is_model(descriptor);
    close(descriptor);
}

static void reads_writes_and_truncations_leave_what_they_would_without_a_cache(void **state)
{
    (void)state;
    exercise(S370_READ_WRITE);
}

static void output_that_is_added_to_and_emptied_arrives_whole(void **state)
{
    (void)state;
    exercise(S370_OUTPUT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reads_writes_and_truncations_leave_what_they_would_without_a_cache),
        cmocka_unit_test(output_that_is_added_to_and_emptied_arrives_whole),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
