"""Micros a second, against the instructions a second of our System/370's interpreter."""
import json
import statistics
import tempfile
from pathlib import Path

from bench_s370 import on_ours
from harness import ROOT, glasshouse
from s370 import workloads
from timing import medians, seconds

EXAMPLES = ROOT / "iso" / "examples" / "b1000"


def programs():
    """Each example, made to repeat its work, with the end of what it must print."""
    queens = (
        (EXAMPLES / "queens.sdl")
        .read_text()
        .replace("PLACE(0);", "DO WHILE SOLUTIONS < 460; PLACE(0); END;")
    )
    sieve = (EXAMPLES / "sieve.mil").read_text().replace("100000\n", "8000000\n")
    return [
        ("queens.sdl", queens, "460 SOLUTIONS\n"),
        ("sieve.mil", sieve, f"L={539777:06X} FA=7A1200 FB=000000\n"),
    ]


def counted(folder):
    return sum(
        job["instructions"] for job in json.loads((folder / "stats.json").read_text())["jobs"]
    )


def on_b1000(folder, name, source, answer):
    """With start-up."""

    def action():
        result = glasshouse("run", name, "--stats", "stats.json", cwd=folder)
        assert result.stdout.endswith(answer), result.stdout + result.stderr

    (folder / name).write_text(source)
    return seconds(action)


def rate(folder, start_up, work):
    """Millions a second."""
    idle = start_up()
    elapsed = work()
    return counted(folder) / (elapsed - idle) / 1e6


def b1000_rate(folder, program):
    return rate(
        folder,
        lambda: on_b1000(folder, "halt.mil", " HALT", "\n"),
        lambda: on_b1000(folder, *program),
    )


def s370_rate(folder, workload):
    return rate(
        folder,
        lambda: on_ours(folder, workloads.NOTHING, 0),
        lambda: on_ours(
            folder, workload, workload.rounds // 10, "--no-translate", "--stats", "stats.json"
        ),
    )


def run(report):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        peer, workload = next(iter(workloads.WORKLOADS.items()))
        theirs, *ours = medians(
            lambda: s370_rate(folder, workload),
            *(lambda one=one: b1000_rate(folder, one) for one in programs()),
        )
        report.note(f"the S/370 interpreter, {peer}: {theirs:.1f} million instructions a second")
        for (title, _, _), figure in zip(programs(), ours):
            report.note(f"{title}: {figure:.1f} million micros a second")
        report.target(
            "micros against S/370 instructions, geometric mean",
            statistics.geometric_mean(ours) / theirs,
            at_least=0.8,
        )
