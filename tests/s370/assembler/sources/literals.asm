* The order and sharing of literals in their pools.
LITERAL  CSECT
         BALR  12,0
         USING *,12
         MVC   0(3,1),=C'ODD'
         LH    1,=H'2'
         L     1,=F'4'
         LD    0,=D'8'
         L     2,=F'4'
         CLC   =C'SIXSIX',0(1)
         LM    1,2,=F'1,2'
         LM    1,3,=3F'9'
         AP    0(4,1),=P'-1'
         L     1,=A(LITERAL+4)
         L     15,=V(AWAY)
         IC    1,=X'7'
         LE    2,=E'2.5'
POOL     LTORG
         L     1,=F'4'
         LA    1,POOL
         L     1,=A(*)
         L     1,=A(*)
         MVC   0(16,1),=2CL8'TWICE'
         TR    0(1,1),=B'1'
LATER    CSECT
         LH    1,=Y(LAST-LATER)
LAST     DC    X'00'
         END
