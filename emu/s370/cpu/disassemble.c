/* The disassembler: a mnemonic from the opcode table, and operands by its format. */
#include "emu/s370/cpu/disassemble.h"

#include <stdio.h>

#include "emu/s370/cpu/fields.h"
#include "emu/s370/cpu/opcodes.h"

#define MNEMONIC_WIDTH 6

/* Each letter stands for a field; see field_value(). */
static const char *const layouts[] = {
    [S370_FORMAT_RR] = "r,s",
    [S370_FORMAT_RR_R1] = "r",
    [S370_FORMAT_I] = "i",
    [S370_FORMAT_RRE] = "R,S",
    [S370_FORMAT_RRE_R1] = "R",
    [S370_FORMAT_RX] = "r,d(s,b)",
    [S370_FORMAT_RS] = "r,s,d(b)",
    [S370_FORMAT_RS_R1] = "r,d(b)",
    [S370_FORMAT_SI] = "d(b),i",
    [S370_FORMAT_S] = "d(b)",
    [S370_FORMAT_S_BARE] = "",
    [S370_FORMAT_SS] = "d(L,b),D(B)",
    [S370_FORMAT_SS_LENGTHS] = "d(l,b),D(m,B)",
    [S370_FORMAT_SS_ROUNDING] = "d(l,b),D(B),s",
    [S370_FORMAT_SS_REGISTERS] = "d(r,b),D(B),s",
    [S370_FORMAT_SSE] = "d(b),D(B)",
};

/* Negative for punctuation. A length is written as one more than its field. */
static int field_value(char letter, uint64_t text)
{
    switch (letter) {
    case 'r':
        return field_r1(text);
    case 's':
        return field_r2(text);
    case 'R':
        return field_rre_r1(text);
    case 'S':
        return field_rre_r2(text);
    case 'i':
        return field_byte(text);
    case 'L':
        return field_byte(text) + 1;
    case 'l':
        return field_r1(text) + 1;
    case 'm':
        return field_r2(text) + 1;
    case 'b':
        return field_base(text);
    case 'd':
        return field_displacement(text);
    case 'B':
        return field_base(second_operand(text));
    case 'D':
        return field_displacement(second_operand(text));
    default:
        return -1;
    }
}

static void write_instruction(const struct s370_opcode *opcode, uint64_t text, char *line)
{
    const char *layout = layouts[opcode->format];
    char *end = line + S370_DISASSEMBLY_SIZE;
    line += snprintf(line, end - line, "%-*s", *layout ? MNEMONIC_WIDTH : 0, opcode->mnemonic);
    for (; *layout; layout++) {
        int value = field_value(*layout, text);
        if (value < 0)
            line += snprintf(line, end - line, "%c", *layout);
        else
            line += snprintf(line, end - line, "%d", value);
    }
}

size_t s370_disassemble(const uint8_t *bytes, size_t available, char line[S370_DISASSEMBLY_SIZE])
{
    size_t whole = s370_instruction_length((uint64_t)bytes[0] << 56);
    size_t length = whole < available ? whole : available;
    uint64_t text = 0;
    for (size_t i = 0; i < length; i++)
        text |= (uint64_t)bytes[i] << (56 - 8 * i);
    const struct s370_opcode *opcode = s370_decode(text);
    if (opcode && length == whole)
        write_instruction(opcode, text, line);
    else
        snprintf(line, S370_DISASSEMBLY_SIZE, "DC    X'%0*llX'", (int)(2 * length % 16),
                 (unsigned long long)(text >> (64 - 8 * length)));
    return length;
}
