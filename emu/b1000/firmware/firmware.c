#include "emu/b1000/firmware/firmware.h"

#include "emu/b1000/s_code.h"
#include "lib/text/words.h"

#define INCLUDE(name, file)                                                                        \
    extern const uint8_t name[], name##_end[];                                                     \
    __asm__(".pushsection .rodata." #name ", \"a\"\n" #name ": .incbin \"" file "\"\n" #name       \
            "_end:\n.popsection")

INCLUDE(b1000_sdl_interpreter, "build/b1000/sdl.mil.code");
INCLUDE(b1000_keyed_access, "build/b1000/keyed.sdl.code");

static const uint8_t *between(const uint8_t *start, const uint8_t *end, size_t *size)
{
    *size = (uintptr_t)end - (uintptr_t)start;
    return start;
}

const uint8_t *b1000_firmware(const char *title, size_t *size)
{
    if (words_equal(title, SDL_INTERPRETER))
        return between(b1000_sdl_interpreter, b1000_sdl_interpreter_end, size);
    if (words_equal(title, SDL_KEYED_ACCESS))
        return between(b1000_keyed_access, b1000_keyed_access_end, size);
    return NULL;
}
