/* Halts. Each message has a stub, which records who branched to it and goes to @HALT, followed by
 * the length of its text and the text. */
#include <string.h>

#include "emu/s36/calls.h"
#include "lang/rpg/code/code.h"
#include "lib/text/ebcdic.h"

#define HALT_TEXT_SIZE 64

struct rpg_halt {
    struct rpg_halt *next;
    unsigned number;
    const char *text;
};

static unsigned halt_number(struct rpg_code *code, const char *text)
{
    struct rpg_halt *halt = rpg_find(code->program, RPG_CODE_NAMES, text);

    if (!halt) {
        halt = rpg_allocate(code->program, sizeof *halt);
        halt->number = code->halts.last ? code->halts.last->number + 1 : 1;
        halt->text = rpg_copy(code->program, text);
        RPG_APPEND(code->halts, halt);
        rpg_enter(code->program, RPG_CODE_NAMES, text, halt);
    }
    return halt->number;
}

void rpg_halt(struct rpg_code *code, enum rpg_jump_condition condition, const char *format, ...)
{
    char text[HALT_TEXT_SIZE];
    va_list operands;

    va_start(operands, format);
    vsnprintf(text, sizeof text, format, operands);
    va_end(operands);
    rpg_emit(code, "B%s @H%u", rpg_suffix(condition), halt_number(code, text));
}

void rpg_halt_for_caller(struct rpg_code *code, const char *message)
{
    rpg_emit(code, "L @XRET,ARR");
    rpg_emit(code, "BD @H%u", halt_number(code, message));
}

void rpg_emit_halts(struct rpg_code *code)
{
    static const uint8_t log[S36_LOG_SIZE] = {
        [S36_LOG_FLAGS] = S36_LOG_HALT | S36_LOG_SHOW, [S36_LOG_TEXT] = 0x80};

    if (!code->halts.first)
        return;
    rpg_remark(code, "Halts");
    for (const struct rpg_halt *halt = code->halts.first; halt; halt = halt->next) {
        uint8_t text[HALT_TEXT_SIZE];
        size_t length = strlen(halt->text);

        for (size_t i = 0; i < length; i++)
            text[i] = ebcdic_from_latin1[(uint8_t)halt->text[i]];
        rpg_emit_named(code, rpg_symbol("@H%u", halt->number).text, "ST @LOG+%d,ARR",
                       S36_LOG_PLACE + 1);
        rpg_emit(code, "B @HALT");
        rpg_emit(code, "DC AL1(%zu)", length);
        rpg_emit_bytes(code, text, length);
    }
    rpg_emit_named(code, "@HALT", "ST @T,ARR");
    rpg_emit(code, "L @T,XR1");
    rpg_emit(code, "MVC @LOG+%d(1),0(,XR1)", S36_LOG_LENGTH);
    rpg_emit(code, "LA 1(,XR1),XR1");
    rpg_emit(code, "ST @LOG+%d,XR1", S36_LOG_TEXT + 2);
    rpg_transient(code, "@LOG", S36_SYSLOG);
    rpg_emit_named(code, "@LOG", "EQU *");
    rpg_emit_bytes(code, log, sizeof log);
}
