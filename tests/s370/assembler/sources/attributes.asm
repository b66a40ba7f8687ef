* The attributes of symbols defined before and after a macro's call.
         MACRO
         TYPE  &X
         LCLA  &K,&N
         LCLC  &T
&T       SETC  T'&X
&K       SETA  K'&X
&N       SETA  N'&X
         DC    C'&T'
         DC    AL1(&K,&N)
         MEND
         MACRO
         SIZE  &X
         LCLA  &L,&S,&I
&L       SETA  L'&X
         DC    AL1(&L)
         AIF   (T'&X EQ 'C' OR T'&X EQ 'I').DONE
&S       SETA  S'&X
&I       SETA  I'&X
         DC    AL1(&S,&I)
.DONE    MEND
ATTRIB   CSECT
         EXTRN AWAY
EARLY    DC    CL11'E'
         TYPE  EARLY
         TYPE  WORD
         TYPE  SHORT
         TYPE  REAL
         TYPE  CUT
         TYPE  MONEY
         TYPE  POINTER
         TYPE  NARROW
         TYPE  CODE
         TYPE  COMMAND
         TYPE  ATTRIB
         TYPE  AWAY
         TYPE  EQUATED
         TYPE  123
         TYPE  X'1F'
         TYPE
         TYPE  (WORD,REAL)
         TYPE  WORD+4
         TYPE  NOWHERE
         SIZE  EARLY
         SIZE  WORD
         SIZE  SHORT
         SIZE  REAL
         SIZE  MONEY
         SIZE  ZONED
         SIZE  CODE
WORD     DC    FS8'1'
SHORT    DC    HL1'1'
REAL     DC    DS2'1'
CUT      DC    EL3'1'
MONEY    DC    P'1234.56'
ZONED    DC    Z'1.234'
POINTER  DC    A(0)
NARROW   DC    AL2(0)
CODE     MVC   0(1,1),0(1)
COMMAND  CCW   3,0,0,1
EQUATED  EQU   5
         END
