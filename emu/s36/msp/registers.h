/* The registers as instructions select them, and the program mode register (PMR). */
#pragma once

#include "emu/s36/msp/fields.h"

/* L, ST, A and S with any selector. The interpreter does the commonest itself. */
enum s36_stop s36_register_operation(struct s36_msp *msp, unsigned operation, unsigned selector,
                                     struct s36_operand operand);

enum s36_stop s36_load_address(struct s36_msp *msp, unsigned selector, struct s36_operand operand);

enum s36_stop s36_load_pmr(struct s36_msp *msp, unsigned q, unsigned r);
