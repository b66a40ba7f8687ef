"""The same sources and cards, through IBM's RPG under TOS/360 and through ours.

TOS runs on our System/370, which tests/s370/test_tos.py holds to Hercules' results.
"""

import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness import GUESTS
from rpg.forms import execute, printed, source, zoned
from s370.whole_machine import command

TOS = GUESTS / "tos360"
REPORTS = Path(__file__).parent / "reports"
NAMES = sorted(path.stem for path in REPORTS.glob("*.rpg"))
RATES = ["000000050001001000150025", "010000500500007550000999"]
READ_AHEAD = "A CARD THAT TOS TAKES INTO ITS SECOND BUFFER AFTER THE END OF A DECK"


def sales(seed, count=60):
    """Type, region, branch, clerk, name, amount, quantity and date; in order of the first three."""
    chance = random.Random(seed)

    def number(digits):
        return chance.choice([1, 1, -1]) * chance.randrange(10 ** chance.randint(0, digits))

    keys = sorted(
        chance.choice("ENW")
        + chance.choice(["01", "02", "17", "40", "55"])
        + chance.choice(["ABE", "AMY", "BOB"])
        for _ in range(count)
    )
    names = ["JONES", "JONES JR", "ADAMS", "SMITH", "", "&CO", "-NONE-", "42ND STREET", "IRVING"]
    return [
        f"{chance.choice('AAJR-3CT19 &X')}{key}{chance.choice(names):12}{zoned(number(7), 7)}"
        f"{zoned(chance.choice([number(5), number(5), 150, 15]), 5)}"
        f"{chance.randrange(10 ** chance.randint(1, 6)):06}"
        for key in keys
    ]


def decks(name):
    if name == "matching":
        return [sales(1, 14), sales(2, 20)]
    return [RATES, sales(name)] if name == "tables" else [sales(name)]


def job(name):
    lines = (REPORTS / f"{name}.rpg").read_text().splitlines()
    return [
        f"// JOB {name.upper()}",
        "// OPTION LINK",
        "// EXEC RPG",
        lines,
        "/*",
        "// EXEC LNKEDT",
        "// ASSGN SYS004,X'00A'",
        "// EXEC",
        decks(name)[0],
        "/*",
        "/&",
    ]


def tos_listing(folder):
    """All the jobs in one stream. A program's second deck is in a second card reader."""
    for file in TOS.iterdir():
        shutil.copyfile(file, folder / file.name)
    (folder / "jobs.jcl").write_text(source([job(name) for name in NAMES]))
    (folder / "more.txt").write_text(
        source([[deck, "/*", READ_AHEAD] for name in NAMES for deck in decks(name)[1:]])
    )
    with open(folder / "hercules.cnf", "a") as config:
        config.write("000A 3505 more.txt ascii eof trunc\n")
    subprocess.run(
        command("host", "180", config="hercules.cnf"),
        cwd=folder,
        check=True,
        input=b"add x'00a',2540r\nset date=01/01/75,clock=00/00/00\nlog\n\n",
        capture_output=True,
        timeout=300,
    )
    return (folder / "print.txt").read_bytes().decode("latin-1")


@pytest.mark.skipif(not (TOS / "tos360.aws").exists(), reason="GLASSHOUSE_GUESTS has no tos360")
def test_each_report_prints_what_ibm_s_rpg_prints(tmp_path):
    listing = tos_listing(tmp_path)
    assert len(NAMES) >= 10
    for name in NAMES:
        # TOS starts and ends a step on a new page; a line that it does not space ends in CR.
        theirs = re.search(
            rf"// JOB {name.upper()} .*?// EXEC\r?\n(?:\r\f)?(.*?)\s*EOJ", listing, re.S
        )
        ours = printed(execute(REPORTS, f"{name}.rpg", [[deck, "/*"] for deck in decks(name)]))
        assert len(ours) > 20, name
        assert ours == theirs[1].replace("\r\f", "\n\f").replace("\r", "").split("\n"), name
