"""System/36 jobs on the host build, and the programs that several tests use."""
import subprocess
from textwrap import dedent

from harness import PATIENCE, ROOT

EXAMPLES = ROOT / "iso/examples/s36"


def assembler(text):
    """Statements are parted by semicolons or new lines, and a name is followed by a colon."""
    lines = []
    for statement in filter(None, map(str.strip, text.replace(";", "\n").splitlines())):
        name, colon, rest = statement.partition(": ")
        lines.append(f"{name:8} {rest.strip()}" if colon and " " not in name
                     else " " * 9 + statement)
    return "\n".join(lines) + "\n"


PROGRAMS = {
    # Prints its cards.
    "echo.s36": """LOOP: $READ AREA-CARD,EOF-DONE; $LIST AREA-CARD,LEN-80; B LOOP; DONE: $EOJ
        CARD: EQU *; DS CL80""",
    # Copies 20-byte records from IN to OUT, and from IN to the printer.
    "put.s36": """$OPEN DTF-IN; LOOP: $GETD DTF-IN,EOF-DONE; $PUTD DTF-OUT; B LOOP; DONE: $EOJ
        IN: $DTFD NAME-IN,RECL-20,RCAD-R,CHAIN-OUT; OUT: $DTFD NAME-OUT,RECL-20,RCAD-R,ACCESS-CO
        R: EQU *; DS CL20""",
    "show.s36": """$OPEN DTF-IN; LOOP: $GETD DTF-IN,EOF-DONE; $PUTP DTF-P; B LOOP; DONE: $EOJ
        IN: $DTFD NAME-IN,RECL-20,RCAD-R,CHAIN-P; P: $DTFP NAME-P,RECL-20,RCAD-R
        R: EQU *; DS CL20""",
}


class Library:
    """A folder of members, with a pack that lasts from one job to the next."""

    def __init__(self, folder):
        self.folder = folder
        (folder / "pack").mkdir()
        for name, text in PROGRAMS.items():
            self.add(name, text)

    def add(self, name, text):
        text = assembler(text) if name.endswith(".s36") else dedent(text).lstrip("\n")
        (self.folder / name).write_text(text)

    def start(self, *words, input=""):
        result = subprocess.run([ROOT / "build/host/tests/tools/s36_run", "--pack", "pack", *words],
                                cwd=self.folder, capture_output=True, timeout=PATIENCE,
                                input=input.encode() if isinstance(input, str) else input)
        result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
        assert "Sanitizer" not in result.stderr and "runtime error" not in result.stderr, \
            result.stderr
        return result

    def run(self, name, text, *words, input="", status=0):
        self.add(name, text)
        result = self.start(name, *words, input=input)
        assert result.returncode == status, result.stdout + result.stderr
        return result

    def ocl(self, text, *words, **more):
        return self.run("job.ocl", text, *words, **more)

    def s36(self, text, *words, **more):
        return self.run("main.s36", text, *words, **more)

    def fill(self, label, *records):
        """Adds 20-byte records to a new file, or to an empty one."""
        self.ocl("\n".join(["// LOAD PUT", f"// FILE NAME-OUT,LABEL-{label}", "// RUN", *records,
                            "/*"]))

    def records(self, label):
        return [line[10:] for line in self.ocl(f"LISTDATA {label}").stdout.splitlines()[1:-1]]
