"""Arithmetic against exact fractions, for fields of every length and number of decimals."""

import math
import random
from fractions import Fraction

import pytest

from rpg.forms import CARDS, LAST, REPORT, array, calc, field, line, put, record, text, zoned

LINES, CARD_COUNT = 40, 20


def kept(value, length, decimals, half=False):
    """The digits of a result field, as an integer: the rest are dropped at both ends."""
    digits = math.floor(abs(value) * 10**decimals + Fraction(half, 2)) % 10**length
    return -digits if value < 0 else digits


def shape(chance):
    length = chance.choice([1, 15, chance.randint(1, 15), chance.randint(1, 15)])
    return length, chance.choice(
        [0, min(length, 2), min(length, 9), chance.randint(0, min(length, 9))]
    )


def exact(operation, first, second, size, half):
    if operation == "SQRT":
        finer = 10 ** (size[1] + 1)
        return kept(Fraction(math.isqrt(math.floor(second * finer**2)), finer), *size, True)
    value = {
        "ADD": first + second,
        "SUB": first - second,
        "Z-ADD": second,
        "Z-SUB": -second,
        "MULT": first * second,
        "DIV": second and first / second,
    }[operation]
    return kept(value, *size, half)


def cases(seed, signed=True):
    """Shapes of two factors and two results; the factors of each lie side by side on a card."""
    chance = random.Random(seed)

    def digits():
        body = "".join(
            chance.choice(chance.choice(["0", "9", "05", "0123456789"])) for _ in range(15)
        )
        return int(chance.choice([body, body, body[-2:], "9" * 15, "0"])) * chance.choice(
            [1, -1] if signed else [1]
        )

    shapes = [[shape(chance) for _ in range(4)] + [chance.random() < 0.5] for _ in range(LINES)]
    pairs = [(digits(), digits()) for _ in range(CARD_COUNT)]
    inputs = [record("CARDS", "01")] + [
        [field(f"A{i}", 16 - a[0], 15, a[1]), field(f"B{i}", 31 - b[0], 30, b[1])]
        for i, (a, b, *_) in enumerate(shapes)
    ]
    return shapes, pairs, inputs, [zoned(a, 15) + zoned(b, 15) for a, b in pairs]


def value(digits, length, decimals):
    return Fraction(kept(digits, length, 0), 10**decimals)


def sign(number):
    return "+" if number > 0 else "-" if number < 0 else "0"


SIGNS = [text("+", 1, "11"), text("-", 1, "12"), text("0", 1, "13")]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("operation", ["ADD", "SUB", "Z-ADD", "Z-SUB", "MULT", "DIV", "SQRT"])
def test_a_result_is_the_exact_value_cut_to_its_field(rpg, operation, seed):
    shapes, pairs, inputs, cards = cases(f"{operation}{seed}", signed=operation != "SQRT")
    calcs, outputs, expected = [], [], []
    for i, (_, _, size, _, half) in enumerate(shapes):
        calcs += [
            calc(f"B{i}", "COMP", 0, sets="- - 09") if operation == "DIV" else [],
            calc(
                "" if operation[0] == "Z" or operation == "SQRT" else f"A{i}",
                operation,
                f"B{i}",
                f"R{i}",
                *size,
                on="N09",
                half=half,
                sets="" if operation == "SQRT" else "11 12 13",
            ),
            calc("", "EXCPT", f"E{i}", on="N09"),
        ]
        outputs += [line("E", name=f"E{i}"), SIGNS, put(f"R{i}", 2 + size[0], "X")]
    for first, second in pairs:
        for a, b, size, _, half in shapes:
            if operation != "DIV" or value(second, *b):
                result = exact(operation, value(first, *a), value(second, *b), size, half)
                expected.append(
                    f"{' ' if operation == 'SQRT' else sign(result)} " f"{zoned(result, size[0])}"
                )
    assert rpg.unpaged(CARDS, REPORT, inputs, calcs, outputs, cards=cards) == expected


@pytest.mark.parametrize("operation", ["ADD", "SUB", "MULT"])
def test_a_blank_factor_1_is_the_result_field(rpg, operation):
    shapes, pairs, inputs, cards = cases(operation)
    calcs = [
        [
            calc("", operation, f"B{i}", f"A{i}", half=half, sets="11 12 13"),
            calc("", "EXCPT", f"E{i}"),
        ]
        for i, (*_, half) in enumerate(shapes)
    ]
    outputs = [
        [line("E", name=f"E{i}"), SIGNS, put(f"A{i}", 2 + a[0])] for i, (a, *_) in enumerate(shapes)
    ]
    results = [
        (exact(operation, value(first, *a), value(second, *b), a, half), a[0])
        for first, second in pairs
        for a, b, _, _, half in shapes
    ]
    assert rpg.unpaged(CARDS, REPORT, inputs, calcs, outputs, cards=cards) == [
        f"{sign(result)} {zoned(result, length)}" for result, length in results
    ]


def test_mvr_is_the_dividend_less_quotient_times_divisor(rpg):
    shapes, pairs, inputs, cards = cases("MVR")
    calcs = [
        [
            calc(f"B{i}", "COMP", 0, sets="- - 09"),
            calc(f"A{i}", "DIV", f"B{i}", f"Q{i}", *quotient, on="N09"),
            calc("", "MVR", "", f"R{i}", *rest, on="N09"),
            calc("", "EXCPT", f"E{i}", on="N09"),
        ]
        for i, (_, _, quotient, rest, _) in enumerate(shapes)
    ]
    outputs = [[line("E", name=f"E{i}"), put(f"R{i}", case[3][0])] for i, case in enumerate(shapes)]
    expected = []
    for first, second in pairs:
        for a, b, (_, decimals), rest, _ in shapes:
            dividend, divisor = value(first, *a), value(second, *b)
            if divisor:
                quotient = Fraction(math.trunc(dividend / divisor * 10**decimals), 10**decimals)
                expected.append(zoned(kept(dividend - quotient * divisor, *rest), rest[0]))
    assert rpg.unpaged(CARDS, REPORT, inputs, calcs, outputs, cards=cards) == expected


@pytest.mark.parametrize("seed", range(2))
def test_numbers_compare_by_value_whatever_their_decimals(rpg, seed):
    shapes, pairs, inputs, cards = cases(seed)
    calcs = [
        [calc(f"A{i}", "COMP", f"B{i}", sets="11 12 13"), calc("", "EXCPT")] for i in range(LINES)
    ]
    assert rpg.unpaged(CARDS, REPORT, inputs, calcs, line("E"), SIGNS, cards=cards) == [
        sign(value(first, *a) - value(second, *b)) for first, second in pairs for a, b, *_ in shapes
    ]


@pytest.mark.parametrize(
    "first, operation, second, size, half, shown",
    [
        ("-1.5", "ADD", ".25", (5, 2), False, "1.25-"),
        ("+7", "SUB", "9.125", (5, 2), True, "2.13-"),
        ("9999999999", "ADD", ".000000001", (15, 9), False, "999999.000000001"),
        ("1.", "DIV", "3", (10, 9), False, ".333333333"),
        ("2", "DIV", "-3", (3, 2), True, ".67-"),
        ("-.004", "MULT", "1", (3, 2), True, ".00"),
        ("", "SQRT", "2", (10, 9), False, "1.414213562"),
        ("", "Z-SUB", "*ZERO", (3, 0), False, "0"),
    ],
)
def test_literals_have_a_sign_and_a_point(rpg, first, operation, second, size, half, shown):
    [result] = rpg.run(
        REPORT,
        calc(first, operation, second, "R", *size, half=half),
        LAST,
        line("T", "LR"),
        put("R", 30, "L"),
    )
    assert result.strip() == shown


def test_xfoot_adds_past_the_length_of_an_element(rpg):
    numbers = [999_999_999_999_999] * 3 + [-5, 250]
    assert rpg.run(
        REPORT,
        array("A", 5, 15, 3, 1),
        calc("", "XFOOT", "A", "SUM", 15, 1, half=True),
        LAST,
        line("T", "LR"),
        put("SUM", 15),
        "**",
        [zoned(n, 15) for n in numbers],
    ) == [zoned(kept(Fraction(sum(numbers), 1000), 15, 1, True), 15)]


@pytest.mark.parametrize(
    "bad, message",
    [
        (calc(1, "DIV", "ZERO", "R", 5, 0), "DIVIDE BY ZERO"),
        (calc("", "SQRT", -4, "R", 5, 0), "SQUARE ROOT OF A NEGATIVE NUMBER"),
        (calc("", "Z-ADD", 1, "A,ZERO"), "INVALID INDEX FOR A"),
        (calc("", "MOVE", "A,FOUR", "R", 5, 0), "INVALID INDEX FOR A"),
        (calc("", "MOVE", "A,MINUS", "R", 5, 0), "INVALID INDEX FOR A"),
        (calc("", "SETON", sets="H3"), "HALT INDICATOR H3 IS ON"),
    ],
)
def test_a_halt_names_its_cause_and_its_line(rpg, bad, message):
    error = rpg.fails(
        REPORT,
        array("A", 3, 2, 0),
        calc("", "Z-ADD", 0, "ZERO", 1, 0),
        calc("", "Z-ADD", 4, "FOUR", 1, 0),
        calc("", "Z-SUB", 1, "MINUS", 1, 0),
        bad,
        LAST,
    )
    assert error.startswith("test.rpg:6:") and message in error
