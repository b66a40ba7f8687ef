% Knuth's test of recursion and call by name. Each B that is passed on carries the frame of
% the A that declared it, in a stuffed reference, and counts down that frame's K.
BEGIN
  FILE LINE (KIND=PRINTER);
  INTEGER K;

  INTEGER PROCEDURE A(K, X1, X2, X3, X4, X5);
    VALUE K;
    INTEGER K, X1, X2, X3, X4, X5;
  BEGIN
    INTEGER PROCEDURE B;
    BEGIN
      K := K - 1;
      B := A := A(K, B, X1, X2, X3, X4)
    END;
    IF K <= 0 THEN A := X4 + X5 ELSE B
  END;

  WRITE(LINE, <13(J, X1)>, FOR K := 0 STEP 1 UNTIL 12 DO A(K, 1, -1, -1, 1, 0))
END.
