BEGIN                           % The program of Figure 9.5 of Organick's book, level 2.
  REAL R1, T1;
  ARRAY A1[0:5, 0:20];
  PROCEDURE P1(X, T, Y);        % Level 3.
    VALUE X;
    REAL X, T; REAL ARRAY Y[*, *];
  BEGIN
    PROCEDURE P2;               % Level 4.
    BEGIN
      REAL R2, T2;
      REAL ARRAY A2[0:4, 0:15];
      % In the dump, X is an operand, T a stuffed reference to T1, and Y a copy of A1's
      % descriptor. The book's program calls itself for ever; this one stops the second time,
      % when the static chain passes over the first P1 and P2, and the dynamic chain does not.
      %
      % The book shows the stack at line 19.
      %
      %
      R2 := 5; T2 := R2 ** T2; PROGRAMDUMP;
      IF X = 0 THEN P1(R2, T2, A2)
    END;
    P2
  END;
  P1(R1, T1, A1)
END.
