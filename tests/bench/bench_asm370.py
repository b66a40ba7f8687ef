"""The assembler's time against the length of its source."""
import json
import tempfile
from pathlib import Path

from harness import script
from timing import medians

BLOCK = """\
S{0}     DS    0H
         BALR  12,0
         USING *,12
         L     1,=F'{0}'
         MVC   T{0}(N{0}),T{0}+1
         SPRINT T{0},N{0}
         B     S{1}
T{0}     DC    C'LINE {0}',A(S{0}),E'{0}.5'
N{0}     EQU   *-T{0}
         LTORG
"""


def assembly_seconds(folder, lines):
    """The job's own processor time, with a listing and a deck."""
    blocks = lines // BLOCK.count("\n")
    source = "".join(BLOCK.format(number, number + 1) for number in range(blocks))
    (folder / "long.asm").write_text(f"{source}S{blocks} BR 14\n END\n")
    script("ASM HOST/long.asm DECK=A/DECK LIST=A/LIST", "--stats", "stats", cwd=folder)
    jobs = json.loads((folder / "stats").read_text())["jobs"]
    return sum(job["cpu_seconds"] for job in jobs if job["machine"] == "S/370")


def run(report):
    with tempfile.TemporaryDirectory() as name:
        short, long = medians(*(lambda lines=lines: assembly_seconds(Path(name), lines)
                                for lines in (2000, 20000)))
    report.note(f"2,000 lines: {short:.2f} s; 20,000 lines: {long:.2f} s")
    report.target("assembling 20,000 lines against 2,000", long / short, at_most=12)
