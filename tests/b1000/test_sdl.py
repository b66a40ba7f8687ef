"""The SDL language. Segments are moved, and interrupts raised, as often as can be."""
import random
import re
from pathlib import Path

import pytest

from b1000.b1000_tools import EXAMPLES, failure, printed, run

CASES = re.findall(
    r"^== ([^\n]*)\n(.*?) (=>|!!) ?([^\n]*)$",
    Path(__file__).with_name("language.txt").read_text(),
    re.M | re.S,
)


@pytest.mark.parametrize("rule, source, kind, expected", CASES, ids=[case[0] for case in CASES])
def test_language(tmp_path, rule, source, kind, expected):
    if kind == "=>":
        assert "|".join(printed(tmp_path, source, mode="tight")) == expected
    else:
        assert expected in "|".join(failure(tmp_path, source, mode="tight").splitlines())


def wrapped(number):
    return (number + 2**23) % 2**24 - 2**23


def test_arithmetic_agrees_with_exact_arithmetic(tmp_path):
    chance = random.Random(7)
    edges = [1, -1, 10, 2**23 - 1, -(2**23)]
    pairs = [(a, b) for a in edges + [0] for b in edges]
    pairs += [
        [
            wrapped(chance.getrandbits(chance.choice([5, 12, 24])) | 1) * chance.choice([1, -1])
            for _ in "ab"
        ]
        for _ in range(150)
    ]
    source = """PROCEDURE TRY(A, B); FORMAL_VALUE (A, B) FIXED;
        DISPLAY A + B CAT " " CAT A - B CAT " " CAT A * B CAT " " CAT A / B CAT " " CAT A MOD B
            CAT " " CAT (A < B) CAT " " CAT BINARY(DECIMAL(A, 9)); END;"""
    expected = []
    for a, b in pairs:
        source += f"TRY({a}, {b});\n"
        quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
        results = [a + b, a - b, a * b, quotient, a - quotient * b, a < b, a]
        expected.append(" ".join(str(wrapped(result)) for result in results))
    assert printed(tmp_path, source) == expected


def test_bit_moves_of_any_length_and_overlap_agree_with_a_model(tmp_path):
    chance = random.Random(8)
    bits = f"{chance.getrandbits(200):0200b}"
    source = "DECLARE B BIT(200);\n"
    for _ in range(150):
        to, start, width, length = (chance.randrange(100) for _ in range(4))
        after = (
            bits[:to] + ("0" * width + bits[start:start + length])[length:] + bits[to + width:]
        )
        source += (
            f"B := @(1){bits}@; SUBBIT(B, {to}, {width}) := SUBBIT(B, {start}, {length});"
            f"DISPLAY B = @(1){after}@;\n"
        )
    assert printed(tmp_path, source) == ["1"] * 150


def test_s_code_is_frequency_coded_and_packed(tmp_path):
    listing = run(tmp_path, "DECLARE N FIXED;\nN := (N - 300) / N;", "LIST").stderr
    assert re.findall(r"(\w{6}) +(\d+)  (\w+)", listing)[:6] == [
        ("000000", "19", "LOAD_GLOBAL"),
        ("000013", "19", "LITERAL"),
        ("000026", "6", "SUBTRACT"),
        ("00002C", "19", "LOAD_GLOBAL"),
        ("00003F", "10", "DIVIDE"),
        ("000049", "19", "STORE_GLOBAL"),
    ]


@pytest.mark.parametrize(
    "source",
    [
        "DISPLAY " + "(" * 5000,
        "DO;" * 5000,
        "IF 1 THEN " * 5000,
        "DISPLAY " + "-" * 5000 + "1;",
        "PROCEDURE P;" * 5000,
        "DEFINE A0 AS #1 + 1#;"
        + "".join(f"DEFINE A{n + 1} AS #A{n} + A{n}#;" for n in range(30))
        + "DISPLAY A30;",
    ],
    ids=lambda source: source[:12],
)
def test_limits_are_refused_with_one_message(tmp_path, source):
    assert re.fullmatch(r"p.sdl:1:\d+: .*(nested|expand).*\n", failure(tmp_path, source))


def test_a_source_of_20000_lines(tmp_path):
    source = "DECLARE SUM FIXED;\n" + "".join(
        f"DECLARE V{n} FIXED;\nV{n} := {n % 7}; BUMP SUM BY V{n};\n" for n in range(10000)
    )
    assert printed(tmp_path, source + "DISPLAY SUM;") == [str(sum(n % 7 for n in range(10000)))]


def test_the_queens_example(tmp_path):
    *board, count = printed(tmp_path, (EXAMPLES / "queens.sdl").read_text())
    assert [row.index("Q") // 2 for row in board] == [0, 4, 7, 5, 2, 6, 1, 3]
    assert count == "92 SOLUTIONS"
