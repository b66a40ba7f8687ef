/* compile SOURCE CODE-FILE: the build's way to run the MIL assembler and the SDL compiler. */
#include "lang/mil/mil.h"
#include "lang/sdl/sdl.h"

int main(int count, char **words)
{
    static struct diagnostics diagnostics;
    struct text text;
    FILE *in = count == 3 ? fopen(words[1], "r") : NULL;

    if (!in || text_read(&text, in))
        return 2;

    struct b1000_compilation compilation = {&text, words[1], &diagnostics, .listing = stdout};
    diagnostics.file = words[1];
    struct b1000_image image =
        strstr(words[1], ".mil") ? mil_assemble(&compilation) : sdl_compile(&compilation);
    diagnostics_print(&diagnostics, stderr);

    FILE *out = image.bytes ? fopen(words[2], "wb") : NULL;
    return !out || fwrite(image.bytes, 1, image.size, out) != image.size || fclose(out);
}
