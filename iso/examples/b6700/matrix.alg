% Multiplies two matrices, and checks the product by a sum that needs no product. Each of the 240
% rows is a segment of its own, 150 KB in all, which a small core overlays and brings back.
BEGIN
  DEFINE N = 80 #, EACH(I) = FOR I := 1 STEP 1 UNTIL N DO #;
  FILE LINE (KIND=PRINTER);
  INTEGER ARRAY A, B, C[1:N, 1:N];
  INTEGER I, J, TOTAL, CHECK, DOWN, ACROSS;

  % Adds FACTOR times one row to another.
  PROCEDURE ADDROW(FACTOR, FROM, ONTO);
    VALUE FACTOR;
    INTEGER FACTOR;
    INTEGER ARRAY FROM, ONTO[1];
  BEGIN
    INTEGER K;
    EACH(K) ONTO[K] := * + FACTOR * FROM[K]
  END;

  EACH(I) EACH(J) BEGIN A[I, J] := (I * J) MOD 7; B[I, J] := (I + J) MOD 5 END;
  EACH(I) EACH(J) ADDROW(A[I, J], B[J, *], C[I, *]);
  EACH(I)
  BEGIN
    DOWN := ACROSS := 0;
    EACH(J)
    BEGIN
      TOTAL := * + C[I, J];
      DOWN := * + (J * I) MOD 7;
      ACROSS := * + B[I, J]
    END;
    CHECK := * + DOWN * ACROSS
  END;
  WRITE(LINE, <"SUM OF THE PRODUCT ", J, ", EXPECTED ", J>, TOTAL, CHECK)
END.
