* The towers of Hanoi: a routine that calls itself by the standard
* linkage. Each call gets a save area and its own variables from
* GETSPACE, and a DSECT describes them. PAR= may give the discs, 1-9.
HANOI    CSECT
         SAVE  (14,12),,*
         LR    12,15
         USING HANOI,12
         ST    13,SAVEAREA+4
         LA    13,SAVEAREA
         L     1,0(,1)            a halfword length, then the PAR text
         CLC   0(2,1),=H'1'
         BNE   BEGIN
         CLI   2(1),C'1'
         BL    BEGIN
         MVN   DISCS+3(1),2(1)
BEGIN    CALL  MOVE,(DISCS,=C'A',=C'C',=C'B')
         L     13,SAVEAREA+4
         RETURN (14,12),RC=0
SAVEAREA DS    18F
DISCS    DC    F'3'
         LTORG
         DROP  12
*
* MOVE(discs, from, to, by way of)
MOVE     CSECT
         ENTER 12,LENGTH=FRAMELEN
         USING FRAME,13
         LM    2,5,0(1)           the four addresses
         L     6,0(,2)
         S     6,=F'1'
         BM    DONE               no discs: nothing to do
         ST    6,FEWER
         CALL  MOVE,(FEWER(0),(3),(5),(4))
         LA    6,C'1'(,6)
         STC   6,DISC
         MVC   FROM,0(3)
         MVC   TO,0(4)
         SPRINT LINE,LINESIZE
         CALL  MOVE,(FEWER(0),(5),(4),(3))
DONE     EXIT
LINE     DC    C' MOVE DISC '
DISC     DC    C'?',C' FROM '
FROM     DC    C'?',C' TO '
TO       DC    C'?'
LINESIZE EQU   *-LINE
         LTORG
*
FRAME    DSECT
         DS    18F                the save area
FEWER    DS    F
FRAMELEN EQU   *-FRAME
         END   HANOI
