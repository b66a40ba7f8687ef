/* Each input is taken as MIL, as SDL, as damage to a code file, and as microcode. Whatever compiles
 * or loads is run for a while. */
#include "emu/b1000/firmware/firmware.h"
#include "tests/unit/b1000/plain_host.h"

#include <assert.h>
#include <stdlib.h>

#define MICROS 20000

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void compile_and_run(uint8_t *bytes, size_t size, enum b1000_language language)
{
    struct b1000_program program = {"fuzz", language, size % 8 == 0, .listing = stdout,
                                    .messages = stderr};
    FILE *file = fmemopen(bytes, size, "r");
    const char *problem = b1000_program_read(&program, file);

    fclose(file);
    assert(!problem || !program.image.bytes || b1000_is_code_file(bytes, size));
    if (!problem)
        plain_run(&program, 0, NULL, false, size % 2, MICROS);
    b1000_program_free(&program);
}

/* Each three bytes are a place and a value. */
static void damage_a_code_file(const uint8_t *data, size_t size)
{
    size_t length;
    const uint8_t *sound = b1000_firmware("KEYED/ACCESS", &length);
    uint8_t *damaged = memcpy(malloc(length), sound, length);

    for (size_t i = 0; i + 3 <= size && i < 24; i += 3) {
        size_t place = (data[i] << 8 | data[i + 1]) % 2048;
        damaged[place < 1500 ? place : length - (place - 1499)] = data[i + 2];
    }
    compile_and_run(damaged, length, B1000_UNKNOWN);
    free(damaged);
}

static void run_microcode(const uint8_t *data, size_t size)
{
    static uint8_t memory[B1000_MEMORY_BYTES + B1000_SLACK_BYTES];
    struct b1000_processor *processor = b1000_processor_new(memory);

    memcpy(processor->control, data,
           size < 2UL * B1000_CONTROL_WORDS ? size : 2UL * B1000_CONTROL_WORDS);
    for (int stops = 0; stops < 20 && b1000_run(processor, 500) != B1000_RUNNING; stops++)
        processor->a = (processor->a + 1) % B1000_MICRO_ADDRESSES;
    for (unsigned cell = 0; cell < B1000_CELLS; cell++)
        assert(processor->cells[cell] <= B1000_WORD_MASK);
    free(processor);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!size || !freopen("/dev/null", "r", stdin))
        return 0;

    uint8_t *copy = memcpy(malloc(size), data, size);
    compile_and_run(copy, size, B1000_MIL);
    compile_and_run(copy, size, B1000_SDL);
    free(copy);
    if (size % 4 == 0)
        damage_a_code_file(data, size);
    if (size % 4 == 1)
        run_microcode(data, size);
    return 0;
}
