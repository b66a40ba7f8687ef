% The sieve of Eratosthenes. The row has no storage until the first store into it finds the
% presence bit off.
BEGIN
  DEFINE LIMIT = 10000 #;
  FILE LINE (KIND=PRINTER);
  BOOLEAN ARRAY COMPOSITE[0:LIMIT];
  INTEGER N, MULTIPLE, COUNT, LARGEST;

  FOR N := 2 STEP 1 UNTIL LIMIT DO
    IF NOT COMPOSITE[N] THEN
    BEGIN
      COUNT := * + 1;
      LARGEST := N;
      FOR MULTIPLE := N * N STEP N UNTIL LIMIT DO COMPOSITE[MULTIPLE] := TRUE
    END;
  WRITE(LINE, <J, " PRIMES UP TO ", J, "; THE LARGEST IS ", J>, COUNT, LIMIT, LARGEST)
END.
