"""The arithmetic operators on seeded random operands, against exact fractions."""
import math
import operator
import random
import subprocess
from fractions import Fraction

import pytest

from harness import ROOT

TOOL = ROOT / "build" / "host" / "tests" / "tools" / "b6700_operate"
MANTISSA = 2**39 - 1
DIVIDE_BY_ZERO, OVERFLOW, UNDERFLOW, INTEGER_OVERFLOW = (1 << 24 | 1 << bit for bit in (2, 3, 4, 6))


def value(words):
    mantissa, exponent = Fraction(words[0] & MANTISSA), words[0] >> 39 & 63
    if len(words) == 2:
        mantissa += Fraction(words[1] & MANTISSA, 2**39)
        exponent += (words[1] >> 39 & 511) << 6
    size = mantissa * Fraction(8) ** (-exponent if words[0] >> 45 & 1 else exponent)
    return -size if words[0] >> 46 & 1 else size


def random_operand(rng, is_double):
    def mantissa():
        bits = rng.choice([0, 1, 4, 20, 37, 39, 39, 39])
        return rng.choice([rng.getrandbits(bits), rng.getrandbits(bits), 2**bits - 1, 2**bits >> 1])

    exponent = rng.choice([0, 0, rng.randrange(3), rng.randrange(30), rng.randrange(64)])
    first = rng.getrandbits(1) << 46 | (exponent and rng.getrandbits(1)) << 45 | exponent << 39
    if not is_double:
        return [first | mantissa()]
    return [2 << 48 | first | mantissa(), 2 << 48 | (rng.random() < 0.1) << 39 | mantissa()]


def rounded(exact, is_double):
    """To 13 or 26 octal digits, halves away from zero; or the interrupt."""
    if not exact:
        return exact
    digits = 26 if is_double else 13
    exponent = (exact.numerator.bit_length() - exact.denominator.bit_length()) // 3 - digits - 1
    while abs(exact) >= Fraction(8) ** (exponent + digits):
        exponent += 1
    unit = Fraction(8) ** exponent
    size = math.floor(abs(exact) / unit + Fraction(1, 2)) * unit
    if not is_double and size >= 8 ** (63 + 13):
        return OVERFLOW
    if not is_double and (size * 8**63).denominator != 1:
        return UNDERFLOW
    return size if exact > 0 else -size


def whole(number, is_double):
    return Fraction(number) if abs(number) < 2 ** (78 if is_double else 39) else INTEGER_OVERFLOW


def remainder(x, y, is_double):
    quotient = whole(math.trunc(x / y), is_double)
    return quotient if isinstance(quotient, int) else rounded(x - quotient * y, is_double)


def dividing(rule):
    return lambda x, y, is_double: rule(x, y, is_double) if y else DIVIDE_BY_ZERO


def relation(test):
    return lambda x, y, is_double: Fraction(test(x, y))


# A rule gives a Fraction, or as an int the interrupt. The last item says whether it gives a double.
RULES = {
    "ADD": (0x80, lambda x, y, d: rounded(x + y, d), None),
    "SUBT": (0x81, lambda x, y, d: rounded(x - y, d), None),
    "MULT": (0x82, lambda x, y, d: rounded(x * y, d), None),
    "DIVD": (0x83, dividing(lambda x, y, d: rounded(x / y, d)), None),
    "IDIV": (0x84, dividing(lambda x, y, d: whole(math.trunc(x / y), d)), None),
    "RDIV": (0x85, dividing(remainder), None),
    "MULX": (0x8F, lambda x, y, d: rounded(x * y, True), True),
    "LESS": (0x88, relation(operator.lt), False),
    "LSEQ": (0x8B, relation(operator.le), False),
    "EQUL": (0x8C, relation(operator.eq), False),
    "NTIA": (0x86, lambda x, y, d: whole(math.trunc(y), False), False),
    "NTGR": (0x87, lambda x, y, d: whole(math.floor(y + Fraction(1, 2)), False), False),
    "SNGL": (0xCD, lambda x, y, d: rounded(y, False), False),
}


@pytest.mark.parametrize("name", RULES)
def test_the_result_is_the_exact_one_rounded(name):
    code, rule, gives_double = RULES[name]
    rng = random.Random(name)
    pairs = [[random_operand(rng, rng.random() < 0.3) for _ in "xy"] for _ in range(1200)]
    pairs += [[x, [x[0] ^ rng.getrandbits(2) ^ rng.getrandbits(1) << 46, *x[1:]]]
              for x, _ in pairs[:300]]
    lines = [" ".join(f"{word:X}" for word in [code, *x, *y]) for x, y in pairs]
    replies = subprocess.run([TOOL], input="\n".join(lines) + "\n", capture_output=True, text=True,
                             check=True).stdout.splitlines()
    for (x, y), line, reply in zip(pairs, lines, replies, strict=True):
        interrupt, *words = (int(word, 16) for word in reply.split())
        is_double = len(x + y) > 2
        expected = rule(value(x), value(y), is_double)
        if isinstance(expected, int):
            assert (interrupt, words) == (expected, x + y), line
            continue
        result = words[-2:] if words[-1] >> 48 == 2 else words[-1:]
        assert (interrupt, value(result)) == (0, expected), line
        assert len(result) - 1 == (is_double if gives_double is None else gives_double), line
        are_integers = not is_double and not (x[0] | y[0]) >> 39 & 127
        if are_integers and name in ("ADD", "SUBT", "MULT", "RDIV") and abs(expected) <= MANTISSA:
            assert result[0] >> 39 & 127 == 0, line
