"""Seeded random cases over every opcode, against Hercules. processor/outcome.py and the shapes say
what is left out, because the architecture does not define it or Hercules does not follow it."""

import random

import pytest

from s370.processor import driver, machines
from s370.processor.assembly import OPCODES, length_of
from s370.processor.case import EXTENDED, PROBLEM, RECORDING, SECONDARY, TRANSLATING, Case
from s370.processor.outcome import Outcome, differences
from s370.processor.shapes import random_case
from s370.processor.spaces import Tables

BATCHES, ROUNDS = 16, 44  # a round is one case of each opcode
OPERATION = 1

# What Hercules obeys in S/370 mode and we do not: channel-set switching, the later IPM and DXR, and
# the assists for MVS and VM.
ONLY_IN_HERCULES = {"B200", "B201", "B222", "B22D", "E6", *(f"E50{n:X}" for n in range(2, 14))}


def batch(seed):
    generator = random.Random(seed)
    tables = Tables(generator)
    return tables, [random_case(generator, tables, mnemonic)
                    for _ in range(ROUNDS) for mnemonic in OPCODES]


def run(machine, folder, tables, cases):
    core = driver.core_image(tables.image, [bytes(case) for case in cases])
    saved = machine(folder, core, driver.MEGABYTES)
    return [driver.result(saved, index) for index in range(len(cases))]


def compare(cases, ours, theirs):
    faults = [
        f"{index}, {case.mnemonic} {case.text.hex()}: {name} is {mine.hex()}, not {other.hex()}"
        for index, case in enumerate(cases) if ours[index] != theirs[index]
        for name, (mine, other) in differences(case, ours[index], theirs[index]).items()]
    assert not faults, f"{len(faults)} differences:\n" + "\n".join(faults[:10])
    outcomes = [Outcome(record) for record in ours]
    assert all(outcome.ending for outcome in outcomes), "the driver did not run every case"
    return outcomes


def check_that_every_opcode_ran(cases, outcomes):
    completed = {case.mnemonic for case, outcome in zip(cases, outcomes) if not outcome.exception}
    assert {case.mnemonic for case in cases} == set(OPCODES)
    assert set(OPCODES) - completed == {"DIAG"}  # which has no function to complete


def test_there_are_over_a_hundred_thousand_cases():
    assert BATCHES * ROUNDS * len(OPCODES) >= 100_000


@pytest.mark.parametrize("seed", range(BATCHES))
def test_every_opcode_agrees_with_hercules_interpreted_and_translated(tmp_path, seed):
    tables, cases = batch(seed)
    theirs = run(machines.on_hercules, tmp_path, tables, cases)
    for machine in (machines.on_host, machines.on_host_translating):
        outcomes = compare(cases, run(machine, tmp_path, tables, cases), theirs)
        check_that_every_opcode_ran(cases, outcomes)


def test_every_opcode_agrees_with_hercules_through_the_iso(tmp_path):
    tables, cases = batch(BATCHES)
    outcomes = compare(cases, run(machines.through_iso, tmp_path, tables, cases),
                       run(machines.on_hercules, tmp_path, tables, cases))
    check_that_every_opcode_ran(cases, outcomes)


def test_the_cases_reach_every_exception(tmp_path):
    reached = {Outcome(record).code for seed in range(2)
               for record in run(machines.on_host, tmp_path, *batch(seed))}
    assert reached >= {*range(0x02, 0x14), 0x17, 0x1F, *range(0x20, 0x26), 0x40, 0x80}


def test_a_code_that_is_not_in_the_table_is_an_operation_exception(tmp_path):
    """Hercules shows here that the table lacks nothing but what is listed above."""
    generator = random.Random(0)
    tables = Tables(generator)
    known = {opcode.code for opcode in OPCODES.values()}
    prefixes = {code >> 8 for code in known if code > 0xFF}
    codes = [code for code in [*range(0x100), *range(0xB200, 0xB300), *range(0xE500, 0xE600)]
             if code not in known | prefixes]
    cases = []
    for code in codes:
        case = Case(generator, tables, f"{code:X}")
        case.without(TRANSLATING | SECONDARY | RECORDING)
        case.psw |= EXTENDED | PROBLEM
        text = code.to_bytes(2 if code > 0xFF else 1, "big")
        case.text = text.ljust(length_of(text[0]), b"\0")
        cases.append(case)
    ours = run(machines.on_host, tmp_path, tables, cases)
    theirs = run(machines.on_hercules, tmp_path, tables, cases)
    assert {Outcome(record).code for record in ours} == {OPERATION}
    assert {f"{code:X}" for code, mine, other in zip(codes, ours, theirs)
            if mine != other} == ONLY_IN_HERCULES
