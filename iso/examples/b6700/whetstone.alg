% The Whetstone mix of Curnow and Wichmann: the statements that scientific ALGOL programs were
% found to run, in their proportions. A weight of 10 is a million Whetstone instructions.
BEGIN
  DEFINE WEIGHT = 10 #;
  FILE LINE (KIND=PRINTER);
  FORMAT RESULT (A10, 4F13.8);
  REAL T, T1, T2, X, Y, Z;
  REAL ARRAY E[1:4];
  INTEGER J, K, L;

  PROCEDURE MIX(V);
    ARRAY V[1];
    THRU 6 DO
    BEGIN
      V[1] := (V[1] + V[2] + V[3] - V[4]) * T;
      V[2] := (V[1] + V[2] - V[3] + V[4]) * T;
      V[3] := (V[1] - V[2] + V[3] + V[4]) * T;
      V[4] := (-V[1] + V[2] + V[3] + V[4]) / T2
    END;

  PROCEDURE BLEND(X, Y, Z);
    VALUE X, Y;
    REAL X, Y, Z;
  BEGIN
    X := T * (X + Y);
    Y := T * (X + Y);
    Z := (X + Y) / T2
  END;

  PROCEDURE ROTATE;
  BEGIN
    E[J] := E[K];
    E[K] := E[L];
    E[L] := E[J]
  END;

  T := 0.499975; T1 := 0.50025; T2 := 2;

  FILL E[*] WITH 1.0, -1.0, -1.0, -1.0;
  THRU 12 * WEIGHT DO
  BEGIN
    E[1] := (E[1] + E[2] + E[3] - E[4]) * T;
    E[2] := (E[1] + E[2] - E[3] + E[4]) * T;
    E[3] := (E[1] - E[2] + E[3] + E[4]) * T;
    E[4] := (-E[1] + E[2] + E[3] + E[4]) * T
  END;
  WRITE(LINE, RESULT, "ELEMENTS", E[*]);

  THRU 14 * WEIGHT DO MIX(E);
  WRITE(LINE, RESULT, "PARAMETER", E[*]);

  J := 1;
  THRU 345 * WEIGHT DO
  BEGIN
    IF J = 1 THEN J := 2 ELSE J := 3;
    IF J > 2 THEN J := 0 ELSE J := 1;
    IF J < 1 THEN J := 1 ELSE J := 0
  END;
  WRITE(LINE, RESULT, "JUMPS", J);

  J := 1; K := 2; L := 3;
  THRU 210 * WEIGHT DO
  BEGIN
    J := J * (K - J) * (L - K);
    K := L * K - (L - J) * K;
    L := (L - K) * (K + J);
    E[L - 1] := J + K + L;
    E[K - 1] := J * K * L
  END;
  WRITE(LINE, RESULT, "INTEGERS", J, K, L);

  X := Y := 0.5;
  THRU 32 * WEIGHT DO
  BEGIN
    X := T * ARCTAN(T2 * SIN(X) * COS(X) / (COS(X + Y) + COS(X - Y) - 1));
    Y := T * ARCTAN(T2 * SIN(Y) * COS(Y) / (COS(X + Y) + COS(X - Y) - 1))
  END;
  WRITE(LINE, RESULT, "TRIG", X, Y);

  X := Y := Z := 1.0;
  THRU 899 * WEIGHT DO BLEND(X, Y, Z);
  WRITE(LINE, RESULT, "CALLS", Z);

  FILL E[*] WITH 1.0, 2.0, 3.0;
  THRU 616 * WEIGHT DO ROTATE;
  WRITE(LINE, RESULT, "REFERENCES", E[1], E[2], E[3]);

  X := 0.75;
  THRU 93 * WEIGHT DO X := SQRT(EXP(LN(X) / T1));
  WRITE(LINE, RESULT, "FUNCTIONS", X)
END.
