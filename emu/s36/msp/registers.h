/* The registers as instructions select them, and the program mode register (PMR). */
#pragma once

#include "emu/s36/msp/fields.h"

typedef enum s36_stop s36_register_instruction(struct s36_msp *msp, unsigned operation,
                                               unsigned selector, struct s36_operand operand);

/* L, ST, A and S, and LA, with any selector. The interpreter does the commonest itself. */
s36_register_instruction s36_register_operation, s36_load_address;

enum s36_stop s36_load_pmr(struct s36_msp *msp, unsigned q, unsigned r);
