% Jensen's device. I and TERM are called by name: each use of TERM is a value call that
% meets a PCW, and so enters the caller's expression by accident.
BEGIN
  FILE LINE (KIND=PRINTER);
  INTEGER I, J;
  INTEGER ARRAY TABLE[1:3, 1:3];

  REAL PROCEDURE SUM(I, LOW, HIGH, TERM);
    VALUE LOW, HIGH;
    INTEGER I, LOW, HIGH;
    REAL TERM;
  BEGIN
    REAL TOTAL;
    FOR I := LOW STEP 1 UNTIL HIGH DO TOTAL := * + TERM;
    SUM := TOTAL
  END;

  FOR I := 1, 2, 3 DO
    FOR J := 1, 2, 3 DO TABLE[I, J] := I * J;
  WRITE(LINE, <"HARMONIC ", F10.6>, SUM(I, 1, 100, 1 / I));
  WRITE(LINE, <"SQUARES  ", I10>, SUM(I, 1, 100, I * I));
  WRITE(LINE, <"TABLE    ", I10>, SUM(I, 1, 3, SUM(J, 1, 3, TABLE[I, J])))
END.
