/* The six classes of interruption. An instruction that meets an exception calls one of the three
 * functions that name the manual's ways of ending; none of them returns. */
#pragma once

#include "emu/s370/cpu/cpu.h"

enum s370_exception {
    S370_NO_EXCEPTION = 0x00,
    S370_OPERATION = 0x01,
    S370_PRIVILEGED_OPERATION = 0x02,
    S370_EXECUTE = 0x03,
    S370_PROTECTION = 0x04,
    S370_ADDRESSING = 0x05,
    S370_SPECIFICATION = 0x06,
    S370_DATA = 0x07,
    S370_FIXED_POINT_OVERFLOW = 0x08,
    S370_FIXED_POINT_DIVIDE = 0x09,
    S370_DECIMAL_OVERFLOW = 0x0A,
    S370_DECIMAL_DIVIDE = 0x0B,
    S370_EXPONENT_OVERFLOW = 0x0C,
    S370_EXPONENT_UNDERFLOW = 0x0D,
    S370_SIGNIFICANCE = 0x0E,
    S370_FLOATING_POINT_DIVIDE = 0x0F,
    S370_SEGMENT_TRANSLATION = 0x10,
    S370_PAGE_TRANSLATION = 0x11,
    S370_TRANSLATION_SPECIFICATION = 0x12,
    S370_SPECIAL_OPERATION = 0x13,
    S370_ASN_TRANSLATION_SPECIFICATION = 0x17,
    S370_SPACE_SWITCH_EVENT = 0x1C,
    S370_PC_TRANSLATION_SPECIFICATION = 0x1F,
    S370_AFX_TRANSLATION = 0x20,
    S370_ASX_TRANSLATION = 0x21,
    S370_LX_TRANSLATION = 0x22,
    S370_EX_TRANSLATION = 0x23,
    S370_PRIMARY_AUTHORITY = 0x24,
    S370_SECONDARY_AUTHORITY = 0x25,
    S370_MONITOR_EVENT = 0x40,
    S370_PROGRAM_EVENT = 0x80, /* added to any of the others */
};

/* The instruction has changed nothing, and the old PSW points past it. */
_Noreturn void s370_suppress(struct s370_cpu *cpu, enum s370_exception exception);

/* The old PSW points at the instruction, so that it can be tried again. `culprit` is the address or
 * number that could not be translated. */
_Noreturn void s370_nullify(struct s370_cpu *cpu, enum s370_exception exception, uint32_t culprit);

/* The instruction has given its result. */
_Noreturn void s370_complete(struct s370_cpu *cpu, enum s370_exception exception);

/* Between instructions: takes the pending interruption of highest priority that the PSW allows,
 * and says whether there was one. */
bool s370_take_interruption(struct s370_cpu *cpu);

/* Stores the timers and all registers in a page of low storage, for a machine check or a stop.
 * Returns the page, whose first 512 bytes may be stored into. */
uint8_t *s370_save_registers(struct s370_cpu *cpu, uint32_t real);
