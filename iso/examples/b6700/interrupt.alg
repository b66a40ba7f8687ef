% A software interrupt. The main loop never looks at the event: when the other task causes it,
% the handler is called on this task's stack, and at the third it goes out of the loop.
BEGIN
  FILE LINE (KIND=PRINTER);
  EVENT BELL, HEARD;
  TASK RINGER;
  INTEGER RINGS, WORK;
  LABEL ENOUGH;

  INTERRUPT ANSWER;
  BEGIN
    WRITE(LINE, <"RING ", J>, RINGS := * + 1);
    CAUSE(HEARD);
    IF RINGS = 3 THEN GO TO ENOUGH
  END;

  PROCEDURE RING;
    THRU 3 DO
    BEGIN
      WHEN(0.01);
      CAUSE(BELL);
      WAITANDRESET(HEARD)
    END;

  ATTACH ANSWER TO BELL;
  PROCESS RING [RINGER];
  WHILE TRUE DO WORK := * + 1;
ENOUGH:
  WHILE RINGER.STATUS > VALUE(TERMINATED) DO WAITANDRESET(MYSELF.EXCEPTIONEVENT);
  WRITE(LINE, <"THE LOOP WAS LEFT">)
END.
