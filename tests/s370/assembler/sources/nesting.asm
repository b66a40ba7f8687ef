* Macros that call macros and themselves; &SYSNDX, &SYSECT and MEXIT.
         MACRO
         FACT  &N
         GBLA  &F
         LCLA  &M
         AIF   (&N GT 1).DOWN
&F       SETA  1
         MEXIT
.DOWN    ANOP
&M       SETA  &N-1
         FACT  &M
&F       SETA  &F*&N
F&SYSNDX DC    F'&F'
         DC    C'&SYSNDX'
         MEND
         MACRO
&NAME    ASIDE &TEXT
.* THE TEXT GOES INTO ANOTHER SECTION.
&NAME    L     1,A&SYSNDX
         B     B&SYSNDX
A&SYSNDX DC    A(T&SYSNDX)
TEXTS    CSECT
T&SYSNDX DC    C&TEXT
         DC    C'&SYSECT'
&SYSECT  CSECT
B&SYSNDX EQU   *
         MEND
         MACRO
         BOTH  &A,&KEY=(3,4)
         ASIDE &A
         FACT  &KEY(2)
         MNOTE *,'BOTH HAS BEEN HERE'
         MEND
NESTING  CSECT
         USING *,15
         FACT  6
HERE     ASIDE 'ONE'
         BOTH  'TWO'
         BOTH  'THREE',KEY=(1,2)
         DC    A(HERE,F0001)
         END   HERE
