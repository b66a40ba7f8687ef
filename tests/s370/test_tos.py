"""IBM's TOS/360 compiles and runs FORTRAN, PL/I, COBOL and assembler jobs as on Hercules."""

import json
import re
import shutil
import subprocess

import pytest

from harness import GUESTS
from s370.whole_machine import command, same

TOS = GUESTS / "tos360"
TYPED = b"set date=01/01/75,clock=00/00/00\nlog\n\n"
needs_tos = pytest.mark.skipif(not (TOS / "tos360.aws").exists(),
                               reason="GLASSHOUSE_GUESTS has no tos360")


def unstamped(listing):
    return re.sub(rb"\b\d\d\.\d\d\.\d\d(?=\r?$)", b"hh.mm.ss", listing, flags=re.M)


@needs_tos
@pytest.mark.parametrize("where", ["host", "iso"])
def test_the_job_stream_gives_the_listing_and_cards_that_hercules_gives(tmp_path, where):
    run_the_job_stream(tmp_path, where)


@needs_tos
@pytest.mark.parametrize("core", ["128K", "64K"])
def test_the_job_stream_gives_the_same_when_it_is_paged(tmp_path, core):
    run_the_job_stream(tmp_path, "iso", "--core", core, "--stats", "stats")
    stats = json.loads((tmp_path / "stats").read_text())
    assert stats["page_outs"] > 0
    if core == "64K":
        assert stats["page_ins"] > 100


def run_the_job_stream(tmp_path, where, *options):
    for file in TOS.iterdir():
        shutil.copyfile(file, tmp_path / file.name)
    result = subprocess.run([*command(where, "180", config="hercules.cnf"), *options], cwd=tmp_path,
                            input=TYPED, capture_output=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, b"")

    assert same(unstamped((tmp_path / "print.txt").read_bytes()),
                unstamped((TOS / "expected-print.txt").read_bytes()))
    assert same((tmp_path / "punch.bin").read_bytes(), (TOS / "expected-punch.bin").read_bytes())
    assert same((tmp_path / "tos360.aws").read_bytes(), (TOS / "tos360.aws").read_bytes())
    # Hercules' log also shows what was typed, after a slash.
    console = [line.rstrip() for line in (TOS / "expected-console.txt").read_bytes().splitlines()
               if not line.startswith(b"/")]
    assert unstamped(result.stdout).splitlines() == [unstamped(line) for line in console]
