* TLIST prints files from a tape, and leaves it where it stops, which
* gives REW something to do. It uses all that a job is started with:
*
*     JOBLIST TLIST EXAMPLES/s370/tlist.asm
*     TLIST T180             one file
*     TLIST T180 2           GR2: a parameter, the number of files
*     RUN TLIST T180 SW 0 1  GR0: with switch 0 on, it only skips
*
* Each block is read into the buffer whose address GR1 leads to.
JBTLIST  START 0
         DC    A(BEGIN)
         DC    H'2'               devices
         DC    H'1'               buffers
         DC    CL4'9TP'
         DC    CL4'PTR'
         DC    A(BLOCKMAX)
TAPE     EQU   1
PRINTER  EQU   2
BLOCKMAX EQU   132
*
BEGIN    LR    12,15
         USING BEGIN,12
         LR    11,0               the sense switches
         L     3,0(,1)            the buffer
         STCM  3,B'0111',READ+1
         STCM  3,B'0111',PRINT+1
         L     4,0(,2)            the first parameter,
         LTR   4,4
         BP    NEXT
         LA    4,1                or the fence, which is negative
*
NEXT     STARTIO TAPE,READ
         WAITIO TAPE
         STM   0,1,CSW
         TM    CSW+4,X'02'        unit check: the end of the tape
         BO    FINISH
         TM    CSW+4,X'01'        unit exception: a tape mark
         BO    MARK
         TM    3(11),X'01'        switch 0
         BO    NEXT
         LA    5,BLOCKMAX
         SH    5,CSW+6            less the residual count
         STH   5,PRINT+6
         STARTIO PRINTER,PRINT
         WAITIO PRINTER
         B     NEXT
MARK     BCT   4,NEXT
FINISH   SVC   1                  EXIT
*
READ     CCW   X'02',0,X'20',BLOCKMAX
PRINT    CCW   X'09',0,X'20',0
CSW      DS    D
         END
