/* The operations of the C form, and the entries that each takes. */
#pragma once

#include <stdbool.h>

enum rpg_opcode {
    RPG_ADD,
    RPG_SUB,
    RPG_Z_ADD,
    RPG_Z_SUB,
    RPG_MULT,
    RPG_DIV,
    RPG_MVR,
    RPG_SQRT,
    RPG_XFOOT,
    RPG_MOVE,
    RPG_MOVEL,
    RPG_MOVEA,
    RPG_MHHZO,
    RPG_MHLZO,
    RPG_MLHZO,
    RPG_MLLZO,
    RPG_COMP,
    RPG_TESTZ,
    RPG_TESTB,
    RPG_BITON,
    RPG_BITOF,
    RPG_SETON,
    RPG_SETOF,
    RPG_LOKUP,
    RPG_SORTA,
    RPG_TIME,
    RPG_SHTDN,
    RPG_DEFN,
    RPG_DEBUG,
    RPG_GOTO,
    RPG_TAG,
    RPG_EXSR,
    RPG_BEGSR,
    RPG_ENDSR,
    RPG_EXIT,
    RPG_RLABL,
    RPG_IF,
    RPG_ELSE,
    RPG_DO,
    RPG_DOW,
    RPG_DOU,
    RPG_CAS,
    RPG_END,
    RPG_EXCPT,
    RPG_CHAIN,
    RPG_READ,
    RPG_READE,
    RPG_READP,
    RPG_SETLL,
    RPG_FORCE,
    RPG_KEY,
    RPG_SET,
    RPG_WORKSTN_OPERATION,
};

/* The xx of IFxx and its kin. */
enum rpg_relation {
    RPG_ALWAYS,
    RPG_EQ,
    RPG_NE,
    RPG_GT,
    RPG_LE,
    RPG_LT,
    RPG_GE
};

enum rpg_operation_flag {
    RPG_RELATIONAL = 1,      /* its name ends in a relation */
    RPG_ELEMENTWISE = 2,     /* with a whole array as its result, it works on each element */
    RPG_NEEDS_INDICATOR = 4, /* in columns 54-59 */
    RPG_UNCONDITIONAL = 8,   /* nothing in columns 9-17 */
};

struct rpg_operation {
    const char *name;
    enum rpg_opcode code;
    /* A letter each for factor 1, factor 2 and the result, in lower case if it may be left out:
     * Numeric, Alphameric, Value of either kind, Whole array, Move's (a value or a whole array),
     * Label, File, Symbol, ? for a rule of its own, - for blank. */
    const char *entries;
    const char *indicators; /* which of High, Low and Equal it can set */
    unsigned flags;
};

/* NULL if there is none of that name. */
const struct rpg_operation *rpg_operation_named(const char *name, enum rpg_relation *relation);
