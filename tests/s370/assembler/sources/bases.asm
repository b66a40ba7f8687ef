* The choice of a base register, and every way to write an address.
BASES    START 0
R3       EQU   3
         USING BASES,10,11
         L     R3,NEAR
         L     R3,FAR
         USING NEAR,9
         L     R3,NEAR
         L     R3,NEAR-4
         USING NEAR,8
         L     R3,NEAR+4(R3+1)
         DROP  9
         L     R3,NEAR
         DROP  8
         L     1,100
         L     1,100(2)
         L     1,100(,2)
         L     1,100(2,3)
         L     1,(2+3)*4(1+1,R3)
         MVC   NEAR,FAR
         MVC   NEAR+1(2),FAR+1
         MVC   0(256,1),0(2)
         MVC   0(0,1),16
         MVC   NEAR-BASES(,1),FAR
         MVC   TEXT+2,TEXT
         PACK  NEAR,TEXT
         PACK  NEAR(3),TEXT(16)
         PACK  1(2,3),4(5,6)
         STM   14,12,12(13)
         SLL   1,2
         SRDA  2,0(5)
         MVI   TEXT+L'TEXT-1,C'*'
         TM    0(1),X'80'+B'1'
         B     *+8
         BC    8+4,*-4
         LA    1,L'*
NEAR     DC    F'1'
TEXT     DC    CL9' '
         DS    4200C
FAR      DC    F'2'
         END
