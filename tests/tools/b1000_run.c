/* b1000_run run|tight FILE [operands]   runs a source or a code file on the host
 * b1000_run save FILE CODE-FILE         compiles it
 * b1000_run micros                      disassembles every 16-bit word */
#include "lib/text/words.h"
#include "tests/unit/b1000/plain_host.h"

#define MICROS_MAX 2000000000

static int disassemble_all(void)
{
    char text[MONITOR_TEXT_SIZE];

    for (unsigned micro = 0; micro <= 0xFFFF; micro++) {
        b1000_disassemble(0x1000, micro, 0x1234, text, sizeof text);
        puts(text);
    }
    return 0;
}

static int save(const struct b1000_image *image, const char *path)
{
    FILE *out = fopen(path, "wb");

    return !out || fwrite(image->bytes, 1, image->size, out) != image->size || fclose(out);
}

int main(int count, char **words)
{
    if (count < 3)
        return disassemble_all();

    struct b1000_program program = {words[2], b1000_language_of(words[2]), .listing = stderr,
                                    .messages = stderr};
    FILE *file = fopen(words[2], "rb");
    int status = 1;

    if (!file)
        return 2;
    for (int i = 3; i < count; i++)
        program.lists |= words_equal(words[i], "LIST");

    const char *problem = b1000_program_read(&program, file);
    fclose(file);
    if (problem && !program.has_errors)
        fprintf(stderr, "%s: %s\n", words[2], problem);
    if (!problem && words_equal(words[1], "save"))
        status = save(&program.image, words[3]);
    else if (!problem)
        status = plain_run(&program, count - 3, words + 3, true, words_equal(words[1], "tight"),
                           MICROS_MAX);
    b1000_program_free(&program);
    return status;
}
