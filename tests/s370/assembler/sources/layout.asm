* ORG, CNOP, EQU, alignment and continuation.
LAYOUT   CSECT
         DC    C'X'
         LR    1,2
         DC    C'Y'
         CNOP  0,4
         BCR   0,0
         CNOP  6,8
         CNOP  2,8
         CNOP  2,4
         DC    C'Z'
         DS    0D
         DS    C
         DS    H
         DS    CL3
         DS    2F
         DS    P'123'
         DS    X'ABCDEF'
         DC    C'W'
         DC    F'1'
         DC    C'V'
         DC    D'1'
TABLE    DC    16X'FF'
         ORG   TABLE+3
         DC    X'0102'
         ORG   *+2
         DC    X'03'
         ORG
WIDTH    EQU   *-TABLE
ALIAS    EQU   TABLE+WIDTH/2
LONG     DC    (WIDTH/8)CL(WIDTH-13)'ABCD'
SAME     EQU   LONG
         DC    AL1(WIDTH,L'ALIAS,L'SAME,L'WIDTH,L'LAYOUT)
         DC    C'A STRING THAT GOES ON PAST THE END OF ITS CARD, AND ENX
               DS ON THE NEXT'                                          00000020
         DC    8AL1(*-TABLE)
         ORG   *+50
         END
