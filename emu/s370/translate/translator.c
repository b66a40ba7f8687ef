#include "emu/s370/translate/translator.h"

void s370_attach_translator(struct s370_cpu *cpu, void *memory)
{
    cpu->translator = memory;
}
