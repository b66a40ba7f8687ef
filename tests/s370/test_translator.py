"""Whole programs end in the same state translated, interpreted and on Hercules."""

import random

import pytest

from s370 import workloads
from s370.processor import machines, programs
from s370.processor.assembly import assemble
from s370.whole_machine import ipl, same

# Below it are the last interruption's PSWs and the interval timer.
COMPARED = programs.FAULT_SUM
EXCEPTIONS = {0x01, 0x02, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F}


def random_programs(folder, seed, count, rounds):
    core = programs.core_image(random.Random(seed), count, rounds)
    return core, machines.on_hercules(folder, core, programs.MEGABYTES)


@pytest.mark.parametrize("seed", range(3))
def test_random_programs_end_alike_translated_interpreted_and_on_hercules(tmp_path, seed):
    core, expected = random_programs(tmp_path, seed, count=100, rounds=40)
    assert {code for code in range(0x80) if expected[programs.FAULTS_SEEN + code]} == EXCEPTIONS
    for threshold in (None, 1, 5):
        saved, share = machines.host_run(tmp_path, core, programs.MEGABYTES, threshold)
        assert same(saved[COMPARED:], expected[COMPARED:])
        assert share == 0 if threshold is None else share > 0.7, share


def test_random_programs_end_as_on_hercules_through_the_iso(tmp_path):
    """There are rounds enough for the usual threshold."""
    core, expected = random_programs(tmp_path, 4, count=16, rounds=2600)
    saved = machines.through_iso(tmp_path, core, programs.MEGABYTES)
    assert same(saved[COMPARED:], expected[COMPARED:])


@pytest.mark.parametrize("name", workloads.WORKLOADS)
def test_a_benchmark_program_gets_its_answer_both_ways(tmp_path, name):
    workload = workloads.WORKLOADS[name]
    answer = workload.answer(3)
    for threshold in (None, 10):
        saved, share = machines.host_run(tmp_path, workloads.image(workload, 3), 1, threshold)
        assert saved[workloads.ANSWER:][:len(answer)] == answer
        assert share == 0 if threshold is None else share > 0.9


# Calls a routine until it is hot, reads a card over it, and goes round again. The read ends in an
# interruption of the loop that waits for it.
OVERLAYS = """
          PSW   0,start
          ORG   0x48
          WORD  read
          ORG   0x78
          PSW   0,arrived
          ORG   0x400
start     LA    9,LOG
          LA    8,CARDS+1
next      SR    1,1
          L     2,calls
call      BAL   14,routine
          BCT   2,call
          ST    1,0(9)
          LA    9,4(9)
          BCT   8,load
          LPSW  finished
load      SIO   0x00C
          SSM   enabled
waiting   B     waiting
arrived   B     next
routine   LA    1,1(1)
          BCR   15,14
          ORG   routine+80
read      PSW   0x02000000+routine,80
finished  PSW   0x000A0000,0
calls     WORD  CALLS
enabled   HEX   80
"""


@pytest.mark.parametrize("where", ["host", "iso"])
def test_a_channel_reads_new_code_over_a_translated_routine(tmp_path, where):
    log, calls, steps = 0x800, 40000, [3, 7, 2, 100]
    cards = [bytes.fromhex(f"41101{step:03X} 07FE").ljust(80, b"\0") for step in steps]
    (tmp_path / "deck").write_bytes(b"".join(cards))
    core, _ = assemble(OVERLAYS, LOG=log, CARDS=len(cards), CALLS=calls)
    result = ipl(where, tmp_path, "00C 3505 deck ebcdic\n", guest=bytes(core))
    assert result.returncode == 0, result.stderr
    assert result.core[log:log + 20] == workloads.words(*(calls * step for step in [1, *steps]))


TIMED_LOOP = """
          PSW   0x01000000,spin
          ORG   0x50
          WORD  76800//20
          ORG   0x58
          PSW   0x000A0000,0xE0
          ORG   0x400
spin      AL    1,one
          ST    1,0x800
          B     spin
one       WORD  1
"""


def test_the_interval_timer_ends_a_loop_that_never_leaves_translated_code(tmp_path):
    result = ipl("iso", tmp_path, "", guest=bytes(assemble(TIMED_LOOP)[0]))
    assert "disabled wait, PSW=000A0000 000000E0" in result.stderr
    assert result.core[0x18:0x1C] == bytes.fromhex("01000080")
