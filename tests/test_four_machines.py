"""All four machines in one mix."""
import json
import re

import pytest

from harness import script

PROGRAMS = ["s370/hanoi.asm", "b6700/queens.alg", "b1000/queens.sdl", "s36/primes.rpg"]


@pytest.fixture(scope="module")
def printed_alone():
    return {program: script([f"RUN EXAMPLES/{program}"]) for program in PROGRAMS}


@pytest.mark.parametrize("policy", ["s36", "gismo", "ummps"])
def test_each_job_prints_in_the_mix_what_it_prints_alone(policy, printed_alone):
    # They are all scheduled first, so that the four begin together.
    lines = ["ML 0", *(f"EX EXAMPLES/{program}" for program in PROGRAMS), "ML 4", "WAIT"]
    said = script(lines, "--policy", policy, "--core", "128K")
    assert re.findall(r" ([BE])OJ\.", said) == list("BBBBEEEE")
    for program, printing in printed_alone.items():
        assert printing and f"{printing}EXAMPLES/{program} =" in said


def test_demo_gets_right_answers_under_storage_pressure_and_gives_core_back(tmp_path):
    said = script(["DEMO", "CORE"], "--stats", tmp_path / "stats.json", timeout=400)
    for answer in (
        "PI IS 3.14159265358979323846264338327950288419716939937510",
        "SUM OF THE PRODUCT 2665760,",
        "STARTS AT 6171: 261 STEPS",
        "2,262 PRIMES BELOW 20,000",
    ):
        assert answer in said
    stats = json.loads((tmp_path / "stats.json").read_text())
    assert len({job["machine"] for job in stats["jobs"]}) == 4
    assert stats["page_outs"] and stats["segment_outs"]
    assert said.endswith("CORE = 65536K\n")
