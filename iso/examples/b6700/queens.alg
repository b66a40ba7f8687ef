% Eight queens, by backtracking. It draws the first solution and counts them all.
BEGIN
  FILE LINE (KIND=PRINTER);
  INTEGER ARRAY COLUMN[1:8];
  BOOLEAN ARRAY TAKEN[1:8], RISING[2:16], FALLING[-7:7];
  INTEGER SOLUTIONS;

  PROCEDURE DRAW;
  BEGIN
    INTEGER R, C;
    FOR R := 1 STEP 1 UNTIL 8 DO
      WRITE(LINE, <8A2>, FOR C := 1 STEP 1 UNTIL 8 DO IF COLUMN[R] = C THEN "Q" ELSE ".")
  END;

  PROCEDURE PLACE(R);
    VALUE R;
    INTEGER R;
  BEGIN
    INTEGER C;
    FOR C := 1 STEP 1 UNTIL 8 DO
      IF NOT (TAKEN[C] OR RISING[R + C] OR FALLING[R - C]) THEN
      BEGIN
        COLUMN[R] := C;
        TAKEN[C] := RISING[R + C] := FALLING[R - C] := TRUE;
        IF R < 8 THEN PLACE(R + 1)
        ELSE IF (SOLUTIONS := * + 1) = 1 THEN DRAW;
        TAKEN[C] := RISING[R + C] := FALLING[R - C] := FALSE
      END
  END;

  PLACE(1);
  WRITE(LINE, <J, " SOLUTIONS">, SOLUTIONS)
END.
