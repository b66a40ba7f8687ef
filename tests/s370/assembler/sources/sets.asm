* SETA, SETB and SETC, in a macro and in open code.
         MACRO
         COUNT &STEP
         GBLA  &TOTAL,&SEEN(5)
         GBLB  &ODD
         GBLC  &TRAIL
&TOTAL   SETA  &TOTAL+&STEP
&SEEN(&STEP) SETA &SEEN(&STEP)+1
&ODD     SETB  (&TOTAL/2*2 NE &TOTAL)
&TRAIL   SETC  '&TRAIL.&STEP'
         DC    AL1(&TOTAL,&SEEN(&STEP),&ODD)
         DC    C'&TRAIL'
         MEND
         GBLA  &TOTAL
         LCLA  &A,&B
         LCLB  &P,&Q,&R
         LCLC  &S,&T
SETS     CSECT
         COUNT 1
         COUNT 3
         COUNT 3
&A       SETA  (&TOTAL+X'10')*B'11'-C'A'
&B       SETA  0-7/2
         DC    F'&A,&B'
&B       SETA  &A/0+&B*&B
         DC    F'&B'
&P       SETB  (&A LT 0 AND NOT (&B EQ 8 OR &B GT 9))
&Q       SETB  ('B' GT 'AA' OR '9' LT 'Z')
&R       SETB  ('AB' LE 'AC' AND &P OR &Q)
         DC    B'&P&Q&R'
&S       SETC  'ABCDEFGH'(3,4)
&T       SETC  '&S'(1,2).'-'.'&S'(4,1)
         DC    C'&S/&T'
&S       SETC  '12'
&A       SETA  &S+1
&T       SETC  'L''X'
X        DC    AL3(&A,&T)
&A       SETA  0
.LOOP    ANOP
&A       SETA  &A+1
         AIF   (&A EQ 3).LOOP
SQ&A     DC    Y(&A*&A)
         AIF   (&A LT 6).LOOP
         AGO   .OVER
         DC    C'NEVER'
.OVER    DC    A(SQ5)
         END
