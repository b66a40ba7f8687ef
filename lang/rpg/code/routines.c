/* The MSP has no multiply, divide or left shift, and no packed decimal: these routines make them
 * from zoned add and subtract, and moves. A program gets only those that it calls. */
#include "lang/rpg/code/routines.h"

#include <string.h>

/* @DIV relies on @ACC being 44 bytes past @REM. */
static const char storage[] = "@REM     DS    CL60\n"
                              "         DS    CL9\n"
                              "@ACC     DS    CL35\n"
                              "         DS    CL9\n"
                              "         DC    68C'0'\n"
                              "@ZEROS   DC    C'0'\n"
                              "@SIGN    DC    C'0'\n"
                              "@RSIGN   DC    C'0'\n"
                              "@MA      DS    CL16\n"
                              "@MB      DS    CL16\n"
                              "         DC    9C'0'          AN EDIT WORD MAY TAKE 24 DIGITS\n"
                              "@NUM     DS    CL15\n"
                              "@PACKED  DS    CL8\n"
                              "@BINARY  DS    CL4\n"
                              "@TEMP    DS    CL22\n"
                              "         DS    CL1            A FLOATING SIGN WITH NO ROOM\n"
                              "@EDITED  DS    CL24\n"
                              "@XZ      DS    CL15           AN INDEX\n"
                              "@XB      DS    CL2            THE SAME IN BINARY\n"
                              "@XT      DS    CL2\n"
                              "@DIGIT   DC    AL2(0)\n"
                              "@XRET    DS    CL2\n"
                              "@RETURN  DS    CL2\n"
                              "@T       DS    CL2\n"
                              "@N       DS    CL2            COUNTS A LOOP\n"
                              "@P1      DS    CL2            POINTERS THAT WALK ARRAYS\n"
                              "@P2      DS    CL2\n"
                              "@P3      DS    CL2\n"
                              "@COUNT   DS    CL1\n"
                              "@NULL    DC    XL4'00'\n"
                              "@ONE     DC    AL2(1)\n"
                              "@UNIT    DC    C'1'\n";

static const char signs[] = "@SIGNS   MVC   @ACC+9(44),@ZEROS\n"
                            "         MZZ   @RSIGN,@MA\n"
                            "         MZZ   @SIGN,@MA\n"
                            "         TBN   @MB,X'20'\n"
                            "         SBN   @MA,X'F0'\n"
                            "         SBN   @MB,X'F0'\n"
                            "         JF    @NEGATE\n"
                            "         B     0(,ARR)\n";

/* The zones of plus and minus, F and D, differ in one bit. */
static const char negate[] = "@NEGATE  TBN   @SIGN,X'20'\n"
                             "         SBN   @SIGN,X'20'\n"
                             "         JF    @NEGATE1\n"
                             "         SBF   @SIGN,X'20'\n"
                             "@NEGATE1 B     0(,ARR)\n";

/* For each digit of @MB, from the right, adds @MA that often to a window which moves left. */
static const char multiply[] = "@MULT    ST    @RETURN,ARR\n"
                               "         B     @SIGNS\n"
                               "         LA    @ACC-15,XR1\n"
                               "@MULT1   MVI   @COUNT,0\n"
                               "         MNN   @COUNT,@MB\n"
                               "@MULT2   SLI   @COUNT,1\n"
                               "         JL    @MULT3\n"
                               "         AZ    15(16,XR1),@MA(15)\n"
                               "         J     @MULT2\n"
                               "@MULT3   S     @ONE,XR1\n"
                               "         MVC   @MB(15),@MB-1\n"
                               "         CLC   @MB(15),@ZEROS\n"
                               "         JNE   @MULT1\n"
                               "         L     @RETURN,IAR\n";

/* Long division: subtracts @MB from a window which moves right, counting in the quotient. */
static const char divide[] = "@DIV     ST    @RETURN,ARR\n"
                             "         B     @SIGNS\n"
                             "         J     @DIV3\n"
                             "@DIV1    SZ    15(16,XR1),@MB(16)\n"
                             "         ALI   59(,XR1),1\n"
                             "         J     @DIV4\n"
                             "@DIV2    LA    1(,XR1),XR1\n"
                             "@DIV3    ST    @T,XR1\n"
                             "         CLC   @T(2),@DIVEND\n"
                             "         JH    @DIV5\n"
                             "@DIV4    CLC   15(16,XR1),@MB\n"
                             "         JNL   @DIV1\n"
                             "         J     @DIV2\n"
                             "@DIV5    L     @RETURN,IAR\n"
                             "@DIVEND  DC    AL2(@REM-15)\n";

/* For each pair of digits, subtracts the odd numbers from 20 * root + 1 up, counting them. */
static const char square_root[] = "@SQRT    ST    @RETURN,ARR\n"
                                  "         MVC   @ACC+9(44),@ZEROS\n"
                                  "         MVI   @SIGN,C'0'\n"
                                  "         MVC   @ODD(22),@ZEROS\n"
                                  "@SQRT1   MVC   @TEMP(21),@ODD\n"
                                  "         SBF   @TEMP,1\n"
                                  "         MVC   @ODD-1(21),@TEMP\n"
                                  "         MVI   @ODD,C'1'\n"
                                  "         MVC   @TEMP(21),@ACC\n"
                                  "         MVC   @ACC-1(21),@TEMP\n"
                                  "         MVI   @ACC,C'0'\n"
                                  "@SQRT2   CLC   21(22,XR1),@ODD\n"
                                  "         JL    @SQRT3\n"
                                  "         SZ    21(22,XR1),@ODD(16)\n"
                                  "         SZ    5(6,XR1),@ODD-16(6)\n"
                                  "         AZ    @ODD(22),@TWO(7)\n"
                                  "         ALI   @ACC,1\n"
                                  "         J     @SQRT2\n"
                                  "@SQRT3   LA    2(,XR1),XR1\n"
                                  "         ST    @T,XR1\n"
                                  "         CLC   @T(2),@SQRTEND\n"
                                  "         JNH   @SQRT1\n"
                                  "         L     @RETURN,IAR\n"
                                  "@SQRTEND DC    AL2(@REM-21)\n"
                                  "@TWO     DC    C'0000002'\n"
                                  "@ODD     DS    CL22\n";

#define TEN_TIMES_PLUS(digit)                                                                      \
    "         ALC   @XB(2),@XB\n"                                                                  \
    "         MVC   @XT(2),@XB\n"                                                                  \
    "         ALC   @XB(2),@XB\n"                                                                  \
    "         ALC   @XB(2),@XB\n"                                                                  \
    "         ALC   @XB(2),@XT\n"                                                                  \
    "         MNN   @DIGIT," digit "\n"                                                            \
    "         ALC   @XB(2),@DIGIT\n"

/* clang-format off */
static const char binary_index[] = "@INDEX   MVC   @XB(2),@NULL\n"
                                   "         MNN   @XB,@XZ-1\n"
                                   "         CLC   @XZ-2(2),@ZEROS\n"
                                   "         JE    @INDEX1\n"
                                   "         MNN   @XB,@XZ-3\n"
                                   TEN_TIMES_PLUS("@XZ-2")
                                   TEN_TIMES_PLUS("@XZ-1")
                                   "@INDEX1  EQU   *\n"
                                   TEN_TIMES_PLUS("@XZ")
                                   "         B     0(,ARR)\n";
/* clang-format on */

static const char unpack[] = "@UNPACK  MVC   @NUM(15),@ZEROS\n"
                             "         LA    @NUM-14,XR1\n"
                             "         LA    @PACKED-7,XR2\n"
                             "         MVI   @COUNT,7\n"
                             "@UNPACK1 MNZ   0(,XR1),0(,XR2)\n"
                             "         MNN   1(,XR1),0(,XR2)\n"
                             "         LA    2(,XR1),XR1\n"
                             "         LA    1(,XR2),XR2\n"
                             "         SLI   @COUNT,1\n"
                             "         JNE   @UNPACK1\n"
                             "         MNZ   @NUM,@PACKED\n"
                             "         MZN   @NUM,@PACKED\n"
                             "         B     0(,ARR)\n";

static const char pack[] = "@PACK    LA    @NUM-14,XR1\n"
                           "         LA    @PACKED-7,XR2\n"
                           "         MVI   @COUNT,7\n"
                           "@PACK1   MZN   0(,XR2),0(,XR1)\n"
                           "         MNN   0(,XR2),1(,XR1)\n"
                           "         LA    2(,XR1),XR1\n"
                           "         LA    1(,XR2),XR2\n"
                           "         SLI   @COUNT,1\n"
                           "         JNE   @PACK1\n"
                           "         MZN   @PACKED,@NUM\n"
                           "         MNZ   @PACKED,@NUM\n"
                           "         B     0(,ARR)\n";

/* Doubles the number for each bit that leaves the left end. The first bit is worth minus one. */
static const char from_binary[] = "@FROMB   ST    @RETURN,ARR\n"
                                  "         MVC   @NUM(15),@ZEROS\n"
                                  "         MVI   @COUNT,31\n"
                                  "         ALC   @BINARY(4),@BINARY\n"
                                  "         JNOL  @FROMB1\n"
                                  "         SZ    @NUM(15),@UNIT(1)\n"
                                  "@FROMB1  AZ    @NUM(15),@NUM(15)\n"
                                  "         ALC   @BINARY(4),@BINARY\n"
                                  "         JNOL  @FROMB2\n"
                                  "         AZ    @NUM(15),@UNIT(1)\n"
                                  "@FROMB2  SLI   @COUNT,1\n"
                                  "         JNE   @FROMB1\n"
                                  "         L     @RETURN,IAR\n";

static const char to_binary[] = "@TOBIN   MVC   @BINARY(4),@NULL\n"
                                "         LA    @NUM-8,XR1\n"
                                "         MVI   @COUNT,9\n"
                                "@TOBIN1  ALC   @BINARY(4),@BINARY\n"
                                "         MVC   @TEMP(4),@BINARY\n"
                                "         ALC   @BINARY(4),@BINARY\n"
                                "         ALC   @BINARY(4),@BINARY\n"
                                "         ALC   @BINARY(4),@TEMP\n"
                                "         MVC   @TEMP(4),@NULL\n"
                                "         MNN   @TEMP,0(,XR1)\n"
                                "         ALC   @BINARY(4),@TEMP\n"
                                "         LA    1(,XR1),XR1\n"
                                "         SLI   @COUNT,1\n"
                                "         JNE   @TOBIN1\n"
                                "         TBN   @NUM,X'20'\n"
                                "         JT    @TOBIN2\n"
                                "         MVC   @TEMP(4),@BINARY\n"
                                "         MVC   @BINARY(4),@NULL\n"
                                "         SLC   @BINARY(4),@TEMP\n"
                                "@TOBIN2  B     0(,ARR)\n";

/* A length is part of an instruction, so the routine stores it, and the displacements, there. */
static const char move_array[] = "@MOVEA   ST    @T,XR1\n"
                                 "         SLC   @P1(2),@T\n"
                                 "         ST    @T,XR2\n"
                                 "         SLC   @P2(2),@T\n"
                                 "         CLC   @P1(2),@P2\n"
                                 "         JNH   @MOVEA1\n"
                                 "         MVC   @P1(2),@P2\n"
                                 "@MOVEA1  MVC   @T(2),@P1\n"
                                 "         CLI   @T-1,0\n"
                                 "         JE    @MOVEA2\n"
                                 "         MVI   @T-1,0\n"
                                 "         MVI   @T,255\n"
                                 "@MOVEA2  MVC   @MOVEA3+3(1),@T\n"
                                 "         SLI   @MOVEA3+3,1\n"
                                 "         MVC   @MOVEA3+2(2),@MOVEA3+3\n"
                                 "@MOVEA3  MVC   0(1,XR1),0(,XR2)\n"
                                 "         A     @T,XR1\n"
                                 "         A     @T,XR2\n"
                                 "         SLC   @P1(2),@T\n"
                                 "         JNE   @MOVEA1\n"
                                 "         B     0(,ARR)\n";

static const char fill_array[] = "@FILL    MVC   0(1,XR1),@COUNT\n"
                                 "         LA    1(,XR1),XR1\n"
                                 "         ST    @T,XR1\n"
                                 "         CLC   @T(2),@P1\n"
                                 "         JL    @FILL\n"
                                 "         B     0(,ARR)\n";

static const char translate[] = "@XLATE   MVC   @XLATE1+3(1),0(,XR1)\n"
                                "@XLATE1  MVC   0(1,XR1),0(,XR2)\n"
                                "         LA    1(,XR1),XR1\n"
                                "         SLC   @T(2),@ONE\n"
                                "         JNE   @XLATE\n"
                                "         B     0(,ARR)\n";

/* Without a point, digits fill the field from the right, as at the real keyboard. After one,
 * @T-1 is 1 and @COUNT runs down. */
static const char keyed_number[] = "@KEYED   ST    @RETURN,ARR\n"
                                   "         MVC   @NUM(15),@ZEROS\n"
                                   "         MVI   @SIGN,C'0'\n"
                                   "         MVI   @T-1,0\n"
                                   "         MVI   @T,120\n"
                                   "@KEYED1  CLI   0(,XR2),C'0'\n"
                                   "         JL    @KEYED2\n"
                                   "         CLI   0(,XR2),C'9'\n"
                                   "         JH    @KEYED7\n"
                                   "         CLC   @COUNT(1),@T-1\n"
                                   "         JL    @KEYED4\n"
                                   "         SLC   @COUNT(1),@T-1\n"
                                   "         MVC   @TEMP(14),@NUM\n"
                                   "         MVC   @NUM-1(14),@TEMP\n"
                                   "         MVC   @NUM(1),0(,XR2)\n"
                                   "         J     @KEYED4\n"
                                   "@KEYED2  CLI   0(,XR2),X'40'\n"
                                   "         JE    @KEYED4\n"
                                   "         CLI   0(,XR2),C'+'\n"
                                   "         JE    @KEYED4\n"
                                   "         CLI   0(,XR2),C'-'\n"
                                   "         JNE   @KEYED3\n"
                                   "         MVI   @SIGN,X'D0'\n"
                                   "         J     @KEYED4\n"
                                   "@KEYED3  CLI   0(,XR2),C'.'\n"
                                   "         JNE   @KEYED7\n"
                                   "         MVI   @T-1,1\n"
                                   "@KEYED4  LA    1(,XR2),XR2\n"
                                   "         SLI   @T,1\n"
                                   "         JNE   @KEYED1\n"
                                   "         CLI   @T-1,0\n"
                                   "         JE    @KEYED6\n"
                                   "@KEYED5  SLI   @COUNT,1\n"
                                   "         JL    @KEYED6\n"
                                   "         MVC   @TEMP(14),@NUM\n"
                                   "         MVC   @NUM-1(14),@TEMP\n"
                                   "         MVI   @NUM,C'0'\n"
                                   "         J     @KEYED5\n"
                                   "@KEYED6  MZZ   @NUM,@SIGN\n"
                                   "         CLI   @T,0\n"
                                   "@KEYED7  L     @RETURN,IAR\n";

/* An entry of the table is a mask, the indicator's byte and its name. A mask of 0 ends it. */
static const char list_on[] = "@LISTON  MVC   @LISTON1+1(1),0(,XR2)\n"
                              "         MVC   @LISTON1+3(2),@LISTON4\n"
                              "         MVC   @DIGIT(1),1(,XR2)\n"
                              "         ALC   @LISTON1+3(2),@DIGIT\n"
                              "@LISTON1 TBN   @IND,0\n"
                              "         JF    @LISTON2\n"
                              "         ST    @T,XR1\n"
                              "         CLC   @T(2),@P1\n"
                              "         JH    @LISTON3\n"
                              "         MVC   1(2,XR1),3(,XR2)\n"
                              "         LA    3(,XR1),XR1\n"
                              "@LISTON2 LA    4(,XR2),XR2\n"
                              "         CLI   0(,XR2),0\n"
                              "         JNE   @LISTON\n"
                              "@LISTON3 MVI   @DIGIT,0\n"
                              "         B     0(,ARR)\n"
                              "@LISTON4 DC    AL2(@IND)\n";

/* A routine's name is the first word of its text. */
static const char *const routines[RPG_ROUTINES] = {
    [RPG_SIGNS] = signs,
    [RPG_NEGATE] = negate,
    [RPG_MULTIPLY] = multiply,
    [RPG_DIVIDE] = divide,
    [RPG_SQUARE_ROOT] = square_root,
    [RPG_BINARY_INDEX] = binary_index,
    [RPG_UNPACK] = unpack,
    [RPG_PACK] = pack,
    [RPG_FROM_BINARY] = from_binary,
    [RPG_TO_BINARY] = to_binary,
    [RPG_MOVE_ARRAY] = move_array,
    [RPG_FILL_ARRAY] = fill_array,
    [RPG_TRANSLATE] = translate,
    [RPG_KEYED_NUMBER] = keyed_number,
    [RPG_LIST_ON] = list_on,
};

void rpg_call(struct rpg_code *code, enum rpg_routine routine)
{
    code->routines |= 1U << routine;
    if (routine == RPG_MULTIPLY || routine == RPG_DIVIDE)
        code->routines |= 1U << RPG_SIGNS | 1U << RPG_NEGATE;
    rpg_emit(code, "B %.*s", (int)strcspn(routines[routine], " "), routines[routine]);
}

void rpg_emit_routines(struct rpg_code *code)
{
    rpg_remark(code, "Run-time routines");
    for (unsigned routine = 0; routine < RPG_ROUTINES; routine++)
        if (code->routines >> routine & 1)
            rpg_emit_lines(code, routines[routine]);
    rpg_remark(code, "Work areas");
    rpg_emit_lines(code, storage);
}
