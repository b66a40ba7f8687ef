* Macros and conditional assembly. The Roman numerals and the Fibonacci
* numbers are worked out by the assembler; the program only prints
* them. See what is generated with:  ASM EXAMPLES/s370/macros.asm LIST
*
* ROMAN leaves the numeral for a number in the global symbol &NUMERAL.
         MACRO
         ROMAN &NUMBER,&WORTH=(1000,900,500,400,100,90,50,40,10,9,5,4,1X
               ),&SIGN=(M,CM,D,CD,C,XC,L,XL,X,IX,V,IV,I)
         GBLC  &NUMERAL
         LCLA  &LEFT,&I
&NUMERAL SETC  ''
&LEFT    SETA  &NUMBER
.SMALLER AIF   (&I EQ N'&WORTH).DONE
&I       SETA  &I+1
.AGAIN   AIF   (&LEFT LT &WORTH(&I)).SMALLER
&NUMERAL SETC  '&NUMERAL&SIGN(&I)'
&LEFT    SETA  &LEFT-&WORTH(&I)
         AGO   .AGAIN
.DONE    MEND
*
* FIBS makes a table, with a line for each Fibonacci number.
         MACRO
&NAME    FIBS  &BELOW=100
         GBLC  &NUMERAL
         LCLA  &THIS,&NEXT
         LCLC  &PADDED
&THIS    SETA  1
&NEXT    SETA  2
&NAME    DS    0CL24
.LINE    ROMAN &THIS
&PADDED  SETC  '    &THIS'(K'&THIS,5)
         DC    CL24' &PADDED  &NUMERAL'
&NEXT    SETA  &THIS+&NEXT
&THIS    SETA  &NEXT-&THIS
         AIF   (&THIS LT &BELOW).LINE
&NAME.END EQU  *
         MEND
*
* EACH and NEXT make a loop over a table. The length attribute gives
* the step, and &SYSNDX a label that no other loop has.
         MACRO
         EACH  &REG,&TABLE
         GBLC  &TOP,&OVER
&TOP     SETC  'TOP&SYSNDX'
&OVER    SETC  '&TABLE'
         LA    &REG,&TABLE
&TOP     DS    0H
         MEND
         MACRO
         NEXT  &REG
         GBLC  &TOP,&OVER
         LA    &REG,L'&OVER.(,&REG)
         C     &REG,=A(&OVER.END)
         BL    &TOP
         MEND
*
MACROS   CSECT
         LR    12,15
         USING MACROS,12
         EACH  2,TABLE
         SPRINT (2),L'TABLE
         NEXT  2
         SYSTEM
TABLE    FIBS  BELOW=2000
         END   MACROS
