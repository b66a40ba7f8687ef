* Positional and keyword parameters, sublists and &SYSLIST.
         MACRO
&LABEL   MOVE  &TO,&FROM,&VIA=2,&OP=L,&NOTE=
&LABEL   &OP   &VIA,&FROM
         ST    &VIA,&TO
         DC    C'<&NOTE>'
         MEND
         MACRO
         PICK  &LIST,&PLAIN
         DC    AL1(&LIST(2),&LIST(1),&PLAIN(1))
         DC    C'&LIST(3).X&LIST(9).Y&PLAIN..Z&PLAIN&PLAIN'
         DC    C'&LIST'
         MEND
         MACRO
         EVERY
         LCLA  &I,&N
.NEXT    AIF   (&I EQ N'&SYSLIST).DONE
&I       SETA  &I+1
&N       SETA  N'&SYSLIST(&I)
         DC    AL1(&I,&N)
         DC    C'/&SYSLIST(&I,1)'
         AGO   .NEXT
.DONE    MEND
         MACRO
         QUOTE &TEXT
         DC    C&TEXT
         MEND
PARAM    CSECT
         USING *,15
TOP      MOVE  ONE,TWO
         MOVE  TWO,0(3,4),OP=LH,VIA=7
         MOVE  ONE,=F'5',NOTE=(A,B)
         MOVE  ONE,                  THE OPERANDS MAY BREAK OFF        X
               TOP,                  AT A COMMA                        X
               OP=LA
         PICK  (10,20,THIRD),5
         EVERY A,(B,C,D),,(E)
         EVERY
         QUOTE 'IT''S, (AS IT WERE) && SO'
ONE      DS    F
TWO      DS    F
         END
