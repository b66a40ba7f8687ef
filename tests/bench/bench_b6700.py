"""Extended ALGOL, through the ISO, beside the same algorithms in native Algol 68 Genie.

Each side's start-up is the time of an empty program, and is taken off."""
import re
import subprocess
import tempfile
from pathlib import Path

from harness import ROOT, Console
from timing import median_seconds

EXAMPLES = ROOT / "iso" / "examples" / "b6700"
WEIGHT = 300
NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]\d+)?")

SIEVE = """
BEGIN BOOLEAN ARRAY COMPOSITE[0:100000]; INTEGER N, M, COUNT;
  THRU 15 DO BEGIN
    COUNT := 0;
    FOR N := 0 STEP 1 UNTIL 100000 DO COMPOSITE[N] := FALSE;
    FOR N := 2 STEP 1 UNTIL 100000 DO
      IF NOT COMPOSITE[N] THEN BEGIN
        COUNT := COUNT + 1;
        FOR M := N + N STEP N UNTIL 100000 DO COMPOSITE[M] := TRUE
      END
  END;
  OUTINTEGER(1, COUNT)
END.
""", """
BEGIN [0:100000] BOOL composite; INT count;
  TO 15 DO
    count := 0;
    FOR n FROM 0 TO 100000 DO composite[n] := FALSE OD;
    FOR n FROM 2 TO 100000 DO
      IF NOT composite[n] THEN
        count := count + 1;
        FOR m FROM n + n BY n TO 100000 DO composite[m] := TRUE OD
      FI
    OD
  OD;
  print(count)
END
"""

RECURSION = """
BEGIN
  INTEGER PROCEDURE FIB(N); VALUE N; INTEGER N;
    FIB := IF N < 2 THEN N ELSE FIB(N - 1) + FIB(N - 2);
  OUTINTEGER(1, FIB(31))
END.
""", """
BEGIN
  PROC fib = (INT n) INT: IF n < 2 THEN n ELSE fib(n - 1) + fib(n - 2) FI;
  print(fib(31))
END
"""

WHETSTONE = (EXAMPLES / "whetstone.alg").read_text().replace("= 10 #", f"= {WEIGHT} #"), f"""
BEGIN INT weight = {WEIGHT};
  REAL t := 0.499975, t1 := 0.50025, t2 := 2, x, y, z; [1:4] REAL e; INT j, k, l;
  PROC mix = (REF [] REAL v) VOID: TO 6 DO
    v[1] := (v[1] + v[2] + v[3] - v[4]) * t; v[2] := (v[1] + v[2] - v[3] + v[4]) * t;
    v[3] := (v[1] - v[2] + v[3] + v[4]) * t; v[4] := (-v[1] + v[2] + v[3] + v[4]) / t2 OD;
  PROC blend = (REAL a, b, REF REAL z) VOID:
    (REAL x := a, y := b; x := t * (x + y); y := t * (x + y); z := (x + y) / t2);
  PROC rotate = VOID: (e[j] := e[k]; e[k] := e[l]; e[l] := e[j]);
  e := (1.0, -1.0, -1.0, -1.0);
  TO 12 * weight DO
    e[1] := (e[1] + e[2] + e[3] - e[4]) * t; e[2] := (e[1] + e[2] - e[3] + e[4]) * t;
    e[3] := (e[1] - e[2] + e[3] + e[4]) * t; e[4] := (-e[1] + e[2] + e[3] + e[4]) * t OD;
  print((e, newline));
  TO 14 * weight DO mix(e) OD;
  print((e, newline));
  j := 1;
  TO 345 * weight DO
    IF j = 1 THEN j := 2 ELSE j := 3 FI; IF j > 2 THEN j := 0 ELSE j := 1 FI;
    IF j < 1 THEN j := 1 ELSE j := 0 FI OD;
  print((j, newline));
  j := 1; k := 2; l := 3;
  TO 210 * weight DO
    j := j * (k - j) * (l - k); k := l * k - (l - j) * k; l := (l - k) * (k + j);
    e[l - 1] := j + k + l; e[k - 1] := j * k * l OD;
  print((j, k, l, newline));
  x := y := 0.5;
  TO 32 * weight DO
    x := t * arctan(t2 * sin(x) * cos(x) / (cos(x + y) + cos(x - y) - 1));
    y := t * arctan(t2 * sin(y) * cos(y) / (cos(x + y) + cos(x - y) - 1)) OD;
  print((x, " ", y, newline));
  x := y := z := 1.0;
  TO 899 * weight DO blend(x, y, z) OD;
  print((z, newline));
  e[1] := 1.0; e[2] := 2.0; e[3] := 3.0;
  TO 616 * weight DO rotate OD;
  print((e[1], e[2], e[3], newline));
  x := 0.75;
  TO 93 * weight DO x := sqrt(exp(ln(x) / t1)) OD;
  print(x)
END
"""

EMPTY = "BEGIN OUTINTEGER(1, 0) END.", "BEGIN print(0) END"
WORKLOADS = {"sieve": SIEVE, "recursion": RECURSION, "whetstone": WHETSTONE}


def numbers(text):
    return [float(word) for word in NUMBER.findall(re.sub("e +", "e", text))]


def compare(console, folder, name, sources):
    """Returns the two times."""
    (folder / f"{name}.alg").write_text(sources[0])
    (folder / f"{name}.a68").write_text(sources[1])
    answers = {}

    def ours():
        answers["ours"] = numbers(console.command(f"RUN HOST/{name}.alg"))

    def genie():
        answers["genie"] = numbers(subprocess.run(
            ["a68g", "--no-warnings", f"{name}.a68"],
            cwd=folder, capture_output=True, text=True, check=True).stdout)

    times = median_seconds(ours, genie)
    assert answers["ours"] and len(answers["ours"]) == len(answers["genie"]), answers
    assert all(abs(a - b) < 1e-6 for a, b in zip(answers["ours"], answers["genie"])), answers
    return times


def compile_time(report, console, folder):
    def program(lines):
        (folder / f"{lines}.alg").write_text("BEGIN INTEGER N;\n" + "".join(
            f"PROCEDURE P{number}(K); VALUE K; INTEGER K; BEGIN\n"
            + "IF K > 3 THEN N := N + K * 7 ELSE N := N DIV 2;\n" * 18 + "END;\n"
            for number in range(lines // 20)) + "END.")

        def compiles():
            assert not console.command(f"ALGOL HOST/{lines}.alg SYNTAX")
        return compiles

    small, large = median_seconds(program(2000), program(20000))
    report.target("compiling 20,000 lines against 2,000", large / small, at_most=12)


def run(report):
    with tempfile.TemporaryDirectory() as name, Console("--share", name) as console:
        start, genie_start = compare(console, Path(name), "empty", EMPTY)
        report.note(f"an empty program: RUN takes {start:.3f} s, a68g {genie_start:.3f} s")
        for workload, sources in WORKLOADS.items():
            ours, genie = compare(console, Path(name), workload, sources)
            report.note(f"{workload}: {ours - start:.2f} s; a68g, {genie - genie_start:.2f} s")
            report.target(f"ALGOL against native a68g, {workload}",
                          (genie - genie_start) / (ours - start), at_least=0.15)
        compile_time(report, console, Path(name))
