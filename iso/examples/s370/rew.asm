* REW, the small job of the MTS lectures: it rewinds a tape.
*
*     JOBLIST REW EXAMPLES/s370/rew.asm
*     MOUNT T180 EXAMPLES/s370/reel.aws
*     REW T180
*
* The job header asks for a tape and the console, which become logical
* devices 1 and 2. The operator names the drive after the job's name.
JBREW    START 0
         DC    A(BEGIN)           the first instruction
         DC    H'2'               devices
         DC    H'0'               buffers
         DC    CL4'9TP'
         DC    CL4'CON'
TAPE     EQU   1
CONSOLE  EQU   2
*
BEGIN    LR    12,15
         USING BEGIN,12
         LA    0,TAPE
         LA    1,REWIND
         SVC   2                  start the channel program
         LA    0,TAPE
         SVC   3                  wait; GR0 and GR1 become the CSW
         LA    2,SAYDONE
         CLM   1,B'1100',=X'0C00' channel end and device end alone?
         BE    SAY
         LA    2,SAYFAIL
SAY      STARTIO CONSOLE,0(,2)    the same two SVCs, as macros
         WAITIO CONSOLE
         SVC   1                  EXIT
*
SLI      EQU   X'20'              suppress incorrect length
REWIND   CCW   X'07',0,SLI,1
SAYDONE  CCW   X'09',DONE,SLI,L'DONE
SAYFAIL  CCW   X'09',FAILED,SLI,L'FAILED
DONE     DC    C'REWOUND'
FAILED   DC    C'THE DRIVE WOULD NOT REWIND'
         END
