* The primes below 1000, by the sieve of Eratosthenes, twelve to a
* line. It shows BXLE and BXH loops, GETSPACE, MVCL and editing.
PRIMES   CSECT
         REQU  ,                  R0 to R15
LIMIT    EQU   1000
         ENTER R12,SA=SAVEAREA
         GETSPACE LIMIT           a byte for each number
         LR    R10,R1
         LR    R2,R10
         LA    R3,LIMIT
         SR    R5,R5              no source, and a pad of zero:
         MVCL  R2,R4              so MVCL clears the sieve
*
         LA    R2,2               the number in hand
         LA    R8,LINE+1          where the next prime is edited
         SR    R11,R11            how many there have been
TRY      LA    R1,0(R2,R10)
         CLI   0(R1),0
         BNE   ONWARD             it has been struck out
         LA    R11,1(,R11)
         LR    R4,R2              BXH adds R4, and compares with R5
         LA    R5,LIMIT-1(,R10)
STRIKE   BXH   R1,R4,SHOW
         MVI   0(R1),1
         B     STRIKE
*
SHOW     CVD   R2,DECIMAL
         MVC   0(L'PATTERN,R8),PATTERN
         ED    0(L'PATTERN,R8),DECIMAL+5
         LA    R8,L'PATTERN(,R8)
         C     R8,=A(LINE+L'LINE)
         BL    ONWARD
         SPRINT LINE
         LA    R8,LINE+1
ONWARD   LA    R6,1
         LA    R7,LIMIT-1
         BXLE  R2,R6,TRY
*
         S     R8,=A(LINE)        a last line may be short
         BCT   R8,SHORT
         B     TOTAL
SHORT    LA    R8,1(,R8)
         SPRINT LINE,(R8)
TOTAL    CVD   R11,DECIMAL
         ED    COUNT,DECIMAL+6
         SPRINT SUMMARY,SUMSIZE
         FREESPAC (R10)
         EXIT  0
*
SAVEAREA DS    18F
DECIMAL  DS    D
PATTERN  DC    X'402020202120'    a blank fill, and five digits
LINE     DC    CL(1+12*L'PATTERN)' '
SUMMARY  DC    C'0THERE ARE'
COUNT    DC    X'40202120'
         DC    C' OF THEM'
SUMSIZE  EQU   *-SUMMARY
         END   PRIMES
