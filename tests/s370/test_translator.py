"""Whole programs end in the same state translated, interpreted and on Hercules."""

import random

import pytest

from s370 import workloads
from s370.processor import machines, programs
from s370.whole_machine import same

# Below it are the last interruption's PSWs and the interval timer.
COMPARED = programs.FAULT_SUM
EXCEPTIONS = {0x01, 0x02, 0x04, 0x05, 0x06, 0x07, 0x08, 0x09, 0x0A, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F}


def random_programs(folder, seed, count, rounds):
    core = programs.core_image(random.Random(seed), count, rounds)
    return core, machines.on_hercules(folder, core, programs.MEGABYTES)


@pytest.mark.parametrize("seed", range(4))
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
