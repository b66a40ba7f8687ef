* Sections that are left and resumed; dummy and common sections.
FIRST    CSECT
         USING *,15
         USING RECORD,3
         USING SHARED,4
         USING SECOND,5
         MVC   NAME,TITLE
         AP    PAY,RAISE
         L     1,COUNT
RECORD   DSECT
KEY      DS    F
NAME     DS    CL21
SECOND   CSECT
TITLE    DC    CL21'ENGINEER'
RECORD   DSECT
PAY      DS    PL5
SIZE     EQU   *-RECORD
FIRST    CSECT
         LA    3,SIZE(3)
         L     2,=A(TITLE)
RAISE    DC    P'1500'
         COM
SHARED   DS    3D
COUNT    DS    F
SECOND   CSECT
         DC    A(COUNT,RAISE,SIZE,PAY-KEY)
         CSECT
NAMELESS DC    A(*,FIRST)
         DC    X'01'
THIRD    CSECT
         DS    CL5
         DC    A(NAMELESS)
         DS    100C
         END   FIRST
