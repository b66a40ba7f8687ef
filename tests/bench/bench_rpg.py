"""The time to compile, assemble and link RPG II, against the length of the source."""
import json
import tempfile
from pathlib import Path

from harness import script
from rpg.forms import LAST, REPORT, calc, line, put, source
from timing import medians


def subroutine(number):
    """Fifty lines, which add 47 to N."""
    return [
        calc(f"S{number}", "BEGSR"),
        [calc("", "ADD", 1, "N", on="N99")] * 47,
        calc("", "ENDSR"),
    ]


def build_seconds(folder, lines):
    """The job's own processor time. The program runs once through, in overlays."""
    numbers = range(lines // 50)
    calls = [calc("", "EXSR", f"S{number}") for number in numbers]
    start = [REPORT, calc("", "Z-ADD", 0, "N", 7, 0), calls, LAST]
    (folder / "long.rpg").write_text(
        source(start, [subroutine(number) for number in numbers], line("T", "LR"), put("N", 7))
    )
    assert f"{47 * len(numbers):07}" in script("RUN HOST/long.rpg", "--stats", "stats", cwd=folder)
    jobs = json.loads((folder / "stats").read_text())["jobs"]
    return sum(job["cpu_seconds"] for job in jobs if job["machine"] == "S/36")


def run(report):
    with tempfile.TemporaryDirectory() as name:
        short, long = medians(
            *(lambda lines=lines: build_seconds(Path(name), lines) for lines in (2000, 20000))
        )
    report.note(f"2,000 lines: {short:.2f} s; 20,000 lines: {long:.2f} s")
    report.target("building 20,000 lines of RPG II against 2,000", long / short, at_most=12)
