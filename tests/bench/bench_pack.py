"""How the pack's time grows with its data."""
import os
import tempfile
from pathlib import Path

from harness import TEST_ISO, Console
from timing import medians, seconds


def timed(lines, expected, folder):
    """On a new pack each time, after a small run that has had QEMU translate the code."""
    (Path(folder) / "pack").unlink(missing_ok=True)
    with Console("--iso", TEST_ISO, "--pack", "pack", cwd=folder) as console:
        console.command("FILES 20 WARM")
        console.command("COPY HOST/1 WARM/FILE")

        def work():
            for line in lines:
                assert expected in console.command(line, timeout=600)

        return seconds(work)


def run(report):
    with tempfile.TemporaryDirectory() as folder:
        for megabytes in (1, 10, 100):
            (Path(folder) / str(megabytes)).write_bytes(os.urandom(megabytes << 20))
        for what, expected, small, large in [
            (
                "1,000 and 10,000 files made and read",
                "READ BACK",
                ["FILES 1000 A"],
                ["FILES 10000 A"],
            ),
            (
                "10 and 100 MB copied in and out",
                "COPIED",
                *([f"COPY HOST/{size} A/B", "COPY A/B HOST/back"] for size in (10, 100)),
            ),
        ]:
            less, more = medians(
                lambda: timed(small, expected, folder), lambda: timed(large, expected, folder)
            )
            report.note(f"{what}: {less:.2f} s and {more:.2f} s")
            report.target("ten times the data", more / less, at_most=12)
