* Address constants, and the relocation that each needs.
ADDRESS  START 256
         EXTRN OUT1,OUT2
         ENTRY HERE,THERE
         USING ADDRESS,11
HERE     DC    A(HERE,THERE,*,*+4)
         DC    AL3(THERE)
         DC    AL2(THERE-HERE)
         DC    AL1(255)
         DC    AL4(0-1)
         DC    Y(THERE-HERE,L'THERE)
         DC    Y(HERE)
         DC    A(OUT1,OUT1+8,OUT2-4,OUT1-OUT2,HERE-OUT1)
         DC    A(FAR-HERE,FAR+THERE,FAR-FAR2+HERE)
         DC    V(SUB1,SUB2)
         DC    VL3(SUB1)
         DC    2V(SUB3)
         DC    S(THERE,12(13),4095,HERE+2)
         DC    3A(THERE)
         DC    A(C'AB',X'FFF',B'101',2*3+4,(2+3)*4,7/2,7/0,0-7/2)
THERE    DC    CL7'END'
         CCW   X'02',THERE,X'60',L'THERE
         CCW   8,*-8,0,1
         CCW   1,OUT2+16,B'00100000',65535
         CCW   3,0,0,1
OTHER    CSECT
FAR      DC    A(HERE,FAR)
FAR2     DC    A(OTHER,ADDRESS)
         END   THERE
