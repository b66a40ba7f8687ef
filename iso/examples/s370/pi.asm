* Pi to 7,400 digits, by the spigot of Rabinowitz and Wagon. Pi is
*     2 + 1/3 (2 + 2/5 (2 + 3/7 (2 + ...
* and each pass multiplies that mixed-radix number by 10,000, to let
* four more digits out at the top. It works through 100 KB of storage.
PI       CSECT
         REQU
DIGITS   EQU   7400
TERMS    EQU   DIGITS/4*14        a term is worth about 0.3 digits
         ENTER R12,SA=SAVEAREA
         GETSPACE TERMS*4+4
         LR    R10,R1
         L     R11,=A(TERMS*4)    the offset of the last term
         L     R8,=F'-4'          for BXH: a step down,
         SR    R9,R9              as long as the offset is above 0
         LA    R0,2000
         LR    R7,R11
FILL     ST    R0,0(R7,R10)
         BXH   R7,R8,FILL
*
PASS     LR    R7,R11
         LR    R6,R11
         SRL   R6,2               the number of the term, N
         SR    R3,R3              the carry
TERM     MR    R2,R6
         L     R5,0(R7,R10)
         M     R4,=F'10000'
         AR    R2,R4              carry * N + term * 10000, in 64 bits
         ALR   R3,R5
         BC    12,DIVIDE
         LA    R2,1(,R2)
DIVIDE   LA    R1,0(R6,R6)
         BCTR  R1,0               by 2N-1
         DR    R2,R1
         ST    R2,0(R7,R10)
         BCTR  R6,0
         BXH   R7,R8,TERM
*
         SR    R2,R2
         D     R2,=F'10000'
         A     R3,HELD            the last pass's digits, with a carry
         ST    R2,HELD
         CVD   R3,DECIMAL
         L     R1,PLACE
         UNPK  0(4,R1),DECIMAL
         OI    3(R1),C'0'
         LA    R1,4(,R1)
         ST    R1,PLACE
         S     R11,=A(14*4)       fewer terms are needed each time
         BP    PASS
*
         MVC   FIRST,RESULT+1
         L     R1,=A(RESULT+DIGITS-L'LAST)
         MVC   LAST,0(R1)
         SPRINT OPENING,L'OPENING+L'FIRST
         SPRINT CLOSING,L'CLOSING+L'LAST
         EXIT
         LTORG
SAVEAREA DS    18F
DECIMAL  DS    D
HELD     DC    F'0'
PLACE    DC    A(RESULT)
OPENING  DC    C' PI IS 3.'
FIRST    DS    CL50
CLOSING  DC    C' AND ITS 7400 DIGITS END WITH '
LAST     DS    CL29
RESULT   DS    CL(DIGITS)
         END   PI
