/* Code that works on up to 16 decimal digits in one host register, all at once, as cpu/packed.h
 * does. The operands are among RSI, RDI, R8, R9 and CONDITION; RAX, RCX and RDX are spoiled. */
#pragma once

#include "emu/x86/emitter.h"

/* Of at most 15 digits each. The second is spoiled, and in subtraction is not the greater. */
void s370_add_digits(struct x86_code *code, x86_operand to, x86_operand addend);
void s370_subtract_digits(struct x86_code *code, x86_operand from, x86_operand subtrahend);

void s370_digits_to_binary(struct x86_code *code, x86_operand number);

/* `spare` is spoiled too. */
void s370_digits_from_binary(struct x86_code *code, x86_operand number, x86_operand spare);

/* Between the right halves of 8 bytes and the low 8 digits. The other bits become zeros. */
void s370_gather_digits(struct x86_code *code, x86_operand number);
void s370_scatter_digits(struct x86_code *code, x86_operand number);
