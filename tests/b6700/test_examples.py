"""The shipped examples, against published figures and exact arithmetic."""
import re

import pytest

from b6700.algol import EXAMPLES, in_one_boot
from harness import glasshouse

PRODUCT = sum(sum(i * k % 7 for i in range(1, 81)) * sum((k + j) % 5 for j in range(1, 81))
              for k in range(1, 81))
EXPECTED = {
    "hello": "HELLO FROM THE B6700",
    "manorboy": "1 0 -2 0 1 0 1 -1 -10 -30 -67 -138 -291",
    "jensen": "HARMONIC 5.187378 SQUARES 338350 TABLE 36",
    "sieve": "1229 PRIMES UP TO 10000; THE LARGEST IS 9973",
    "queens": " ".join("Q" if place == column else "." for column in (1, 5, 8, 6, 3, 7, 2, 4)
                       for place in range(1, 9)) + " 92 SOLUTIONS",
    "scanner": "NAME TOTAL MARK := NAME RATE2 MARK * NUMBER 1200 MARK + NUMBER 35 MARK ;",
    "producer": "THE SUM OF 100 SQUARES IS 338350",
    "coroutines": " ".join("DISC {} FROM {} TO {}".format(*move)
                           for move in "113 212 132 313 121 223 113".split()),
    "interrupt": "RING 1 RING 2 RING 3 THE LOOP WAS LEFT",
    "matrix": f"SUM OF THE PRODUCT {PRODUCT}, EXPECTED {PRODUCT}",
}


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    paths = sorted(EXAMPLES.iterdir())
    replies = in_one_boot(tmp_path_factory.mktemp("b6700"),
                          [(path.read_text(), "") for path in paths])
    return {path.stem: reply for path, reply in zip(paths, replies)}


def test_each_example_prints_its_answer(printed):
    assert set(printed) == {*EXPECTED, "whetstone", "stack"}
    assert {name: " ".join(printed[name].split()) for name in EXPECTED} == EXPECTED


def test_whetstone_gives_the_figures_of_the_netlib_version(printed):
    figures = [float(word) for word in re.findall(r"-?\d\.\d+", printed["whetstone"])]
    assert figures == pytest.approx(
        [-6.8342e-2, -0.46264, -0.72972, -1.1240, -5.5336e-2, -0.44744, -0.71097, -1.1031,
         1, 1, 2, 3, 0.49041, 0.49039, 0.99994, 3, 2, 3, 0.83467], rel=1e-4)


def test_the_dump_of_figure_9_5_has_the_books_couples_kinds_and_links(printed):
    first, second = printed["stack"].split("STACK 4 AT LINE 19")[1:]
    cells = re.findall(r"\((\d,\d)\) +\d \w{12} (\w+) +(\w+)", first)
    assert {("2,2", "R1", "SP"), ("2,3", "T1", "SP"), ("2,4", "A1", "DD"), ("2,5", "P1", "PCW"),
            ("3,2", "X", "SP"), ("3,3", "T", "IRWS"), ("3,4", "Y", "DDC"), ("4,2", "R2", "SP"),
            ("4,3", "T2", "SP"), ("4,4", "A2", "DD")} <= set(cells)

    frames = re.findall(r"(?m)^(.).D-> (\w+) .* (\w+) +MSCW  (.+), static (.+), dynamic (\w+)",
                        second)
    marks, places, names, levels, static, dynamic = zip(*frames)
    assert names == ("P2", "P1", "P2", "P1", "MAIN") and marks == ("S", "S", "|", "|", "S")
    assert levels == ("D4", "D3", "level 4", "level 3", "D2")
    assert dynamic[:4] == places[1:]
    assert static[:4] == (places[1], places[4], places[3], places[4])
    assert re.findall(r"T +IRWS  to (\w+) \+ 3", second) == [places[2], places[4]]


def test_run_prints_the_program_s_output_and_nothing_else():
    result = glasshouse("run", EXAMPLES / "hello.alg")
    assert (result.returncode, result.stdout, result.stderr) == (0, "HELLO FROM THE B6700\n", "")
