* A program for the bare machine: it asks a 3270 for a name, and greets
* it. PF3 ends it. Make its core image at the console:
*
*     ASM EXAMPLES/s370/screen.asm CORE=HOST/screen.core
*     COPY EXAMPLES/s370/screen.cnf HOST/screen.cnf
*
* Then:  glasshouse ipl screen.cnf --load-core screen.core
* and:   c3270 127.0.0.1:3270
*
* AT makes a set-buffer-address order, with a 14-bit address.
         MACRO
&NAME    AT    &ROW,&COLUMN
&NAME    DC    X'11',AL2((&ROW-1)*80+&COLUMN-1)
         MEND
*
SCREEN   START 0
         USING SCREEN,0           all of it lies below 4096
         DC    X'00000000',A(LISTEN)   the restart PSW
         ORG   SCREEN+X'40'
CSW      DS    D
CAW      DS    F
         ORG   SCREEN+X'78'
         DC    X'00000000',A(WOKEN)    the I/O new PSW
         ORG   SCREEN+X'200'
DISPLAY  EQU   X'0C0'
*
LISTEN   LPSW  WAIT               idle, until the display has news
WOKEN    TM    CSW+4,X'80'        attention: a key has been pressed
         BO    KEY
         TM    CSW+4,X'04'        device end: a terminal has connected
         BZ    LISTEN
PAINT    LA    1,ERASE
         BAL   14,EXCP
         B     LISTEN
*
* The answer is the key, the cursor, an order with the field's address,
* and then what was typed.
KEY      XC    ANSWER,ANSWER
         LA    1,READ
         BAL   14,EXCP
         CLI   ANSWER,X'F3'       PF3
         BE    FINISH
         MVC   HELLO,=C'HELLO, '
         MVC   NAME,ANSWER+6
         B     PAINT
FINISH   LPSW  STOP
*
* Runs the channel program that GR1 addresses, and waits for its end.
EXCP     ST    1,CAW
         SIO   DISPLAY
         BC    7,EXCP             busy, or old status was in the way
POLL     TIO   DISPLAY
         BC    2,POLL
         BR    14
*
         DS    0D
WAIT     DC    X'80020000',A(0)   enabled for channel 0
STOP     DC    X'00020000',A(X'3270')
ERASE    CCW   X'05',PANEL,X'20',PANELEND-PANEL
READ     CCW   X'06',ANSWER,X'20',L'ANSWER
ANSWER   DS    CL26
*
PANEL    DC    X'C3'              unlock the keyboard
         AT    2,4
         DC    X'1DE8',C'A SYSTEM/370 WITH NO OPERATING SYSTEM'
         AT    4,4
         DC    X'1D60',C'YOUR NAME:'   protected
         DC    X'1D40',X'13'      a field to type in, and the cursor
         AT    4,36
         DC    X'1D60'
         AT    6,5
HELLO    DC    CL7' '
NAME     DC    CL20' '
         AT    23,5
         DC    C'ENTER SENDS IT; PF3 ENDS'
PANELEND EQU   *
         END
