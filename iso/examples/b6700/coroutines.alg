% The towers of Hanoi as a coroutine. It stops at each move, deep in its recursion, and the
% processor moves to the other stack with one MVST.
BEGIN
  FILE LINE (KIND=PRINTER);
  INTEGER DISC, SOURCE, TARGET;
  TASK SOLVER;

  PROCEDURE MOVE(N, FROM, ONTO);
    VALUE N, FROM, ONTO;
    INTEGER N, FROM, ONTO;
    IF N > 0 THEN
    BEGIN
      MOVE(N - 1, FROM, 6 - FROM - ONTO);
      DISC := N; SOURCE := FROM; TARGET := ONTO;
      CONTINUE;
      MOVE(N - 1, 6 - FROM - ONTO, ONTO)
    END;

  CALL MOVE(3, 1, 3) [SOLVER];
  WHILE SOLVER.STATUS > VALUE(TERMINATED) DO
  BEGIN
    WRITE(LINE, <"DISC ", J, " FROM ", J, " TO ", J>, DISC, SOURCE, TARGET);
    CONTINUE(SOLVER)
  END
END.
