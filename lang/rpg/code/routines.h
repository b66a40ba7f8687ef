/* The run-time routines, which are MSP code, and the storage through which they are called.
 * Unless it says otherwise, a routine may change XR1 and XR2. */
#pragma once

#include "lang/rpg/code/emit.h"

/* @ACC is a magnitude of 35 digits, and @REM one of 60; their signs are the zones of @SIGN and
 * @RSIGN. Each is followed by 9 digits more, for results with more decimals. */
#define RPG_ACC_DIGITS 35
#define RPG_REM_DIGITS 60
#define RPG_FACTOR_DIGITS 16 /* @MA and @MB */
#define RPG_ROOT_WINDOW 22
#define RPG_KEYED_BYTES 120 /* a line at the keyboard */

enum rpg_routine {
    RPG_SIGNS,        /* serves multiply and divide, and may jump to the next */
    RPG_NEGATE,       /* reverses @SIGN; keeps the registers */
    RPG_MULTIPLY,     /* @ACC = @MA * @MB */
    RPG_DIVIDE,       /* @ACC = @REM / @MB, remainder in @REM. @MA has the dividend's sign, and XR1
                         is 15 before its first digit */
    RPG_SQUARE_ROOT,  /* @ACC = the root of @REM. XR1 is 21 before the end of its first pair */
    RPG_BINARY_INDEX, /* @XB = the last four digits of @XZ; keeps the registers */
    RPG_UNPACK,       /* @NUM = @PACKED */
    RPG_PACK,         /* @PACKED = @NUM */
    RPG_FROM_BINARY,  /* @NUM = @BINARY, which has 4 bytes */
    RPG_TO_BINARY,    /* @BINARY = @NUM */
    RPG_MOVE_ARRAY,   /* from XR2 to XR1, until either reaches its end: @P2 or @P1 */
    RPG_FILL_ARRAY,   /* the byte in @COUNT, from XR1 up to @P1 */
    RPG_TRANSLATE,    /* @T bytes at XR1, by the table at XR2 */
    RPG_KEYED_NUMBER, /* @NUM = the line at XR2, with @COUNT decimals; not equal if it is none */
    RPG_LIST_ON,      /* from the table at XR2, puts at XR1 the indicators that are on, up to @P1 */
    RPG_ROUTINES,
};

static inline struct rpg_place rpg_number_area(void)
{
    return rpg_ending("@NUM", RPG_DIGITS_MAX);
}

void rpg_call(struct rpg_code *code, enum rpg_routine routine);

/* The routines that were called, and the work areas. */
void rpg_emit_routines(struct rpg_code *code);

/* halts.c. Ends the program with a message, which names the line of the branch. */
void rpg_halt(struct rpg_code *code, enum rpg_jump_condition condition, const char *format, ...)
    RPG_PRINTF(3);

/* The same from within a routine that keeps its caller's address in @XRET, naming that line. */
void rpg_halt_for_caller(struct rpg_code *code, const char *message);
void rpg_emit_halts(struct rpg_code *code);
