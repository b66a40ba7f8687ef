$SIGNON DEMO
$* Assemble a subroutine and its caller apart, and let the loader join them.
$RUN *ASMG SPUNCH=-SUB SPRINT=*DUMMY*
REVERSE  CSECT                    reverses GR0 bytes at GR1, in place
         USING REVERSE,15
         LR    2,1
         AR    2,0
NEXT     BCTR  2,0                GR2 comes down as GR1 goes up
         CR    1,2
         BNLR  14
         XC    0(1,1),0(2)        three XCs exchange two bytes
         XC    0(1,2),0(1)
         XC    0(1,1),0(2)
         LA    1,1(,1)
         B     NEXT
         END
$ENDFILE
$RUN *ASMG SPUNCH=-MAIN SPRINT=*DUMMY*
MAIN     CSECT
         LR    12,15
         USING MAIN,12
READ     SCARDS CARD,(3),EXIT=DONE
         LR    0,3
         LA    1,CARD
         L     15,=V(REVERSE)
         BALR  14,15
         LA    3,1(,3)            one more, for the carriage control
         SPRINT LINE,(3)
         B     READ
DONE     MTS   ,                  to command mode, still loaded
         SPRINT ' The program has kept its place.'
         SYSTEM
         LTORG
LINE     DC    C' '
CARD     DS    CL256
         END   MAIN
$ENDFILE
$RUN -MAIN+-SUB MAP
stressed
Able was I ere I saw Elba
$ENDFILE
$* It has called MTS. Other commands can be given before it goes on.
$DISPLAY
$RESTART
$SIGNOFF
