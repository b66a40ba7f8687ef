"""The main storage processor against IBM's worked examples, simh and exact arithmetic."""
import random
from collections import Counter
from dataclasses import replace

import pytest

from s36.processor import (BINARY_OVERFLOW, DECIMAL_OVERFLOW, EQUAL, HIGH, INVALID_OPERATION, LOW,
                           State, step, step_on_simh, zoned)

SZ_FIELDS = {0x0C: "F7F6F3F6F9", 0x1E: "F4F2F5"}

# The instruction, the state before, and what has changed after. Numbers are addresses.
WORKED_EXAMPLES = {
    "ALC": ("5E030010", {"xr1": 0xCC0, 0xCBD: "35CBED64", 0xCCD: "5B5578CD"},
            {0xCBD: "91216631", "psr": 2}),
    "SLC": ("AF030010", {"xr2": 0xCC0, 0xCBD: "965A77BF", 0xCCD: "748662A4"},
            {0xCBD: "21D4151B", "psr": 4}),
    "SZ": ("072200100020", SZ_FIELDS, {0x0C: "F7F5F9F4F4", "psr": 4, "arr": 0x10}),
    "ZAZ": ("042200100020", SZ_FIELDS, {0x0C: "F0F0F4F2F5", "psr": 4, "arr": 0x10}),
    "ED": ("0A0A00BF0007", {0xB5: "5C206B2020204B2020405C", 2: "F0F1F0F8F0D9"},
           {0xB5: "5CF06BF1F0F84BF0F9405C", "psr": 2}),
    "ITC": ("0B0900B60010", {0xB6: "F06BF1F0F84BF0F9405C", 0x10: "5C"},
            {0xB6: "5C5CF1F0F84BF0F9405C", "arr": 0xB8}),
    "MVC": ("0C051A062B5A", {0x2B55: "D9D6C2C5D9E3", 0x1A01: "000000000000"},
            {0x1A01: "D9D6C2C5D9E3"}),
    "MVX": ("9801A065", {"xr1": 0x2B15, "xr2": 0x1F20, 0x1FC0: "2F", 0x2B7A: "4C"}, {0x1FC0: "CF"}),
    "CLC": ("0D0200120002", {0x10: "27FA26", 0: "23FA26", "psr": 0x21}, {"psr": 0x24}),
    "CLI": ("3D7F0021", {0x21: "75"}, {"psr": 2}),
    "MVI": ("3CAF2FCB", {0x2FCB: "00"}, {0x2FCB: "AF"}),
    "SBN": ("3A5A0020", {0x20: "0C"}, {0x20: "5E"}),
    "SBF": ("3B810030", {0x30: "79"}, {0x30: "78"}),
    "TBN": ("38160021", {0x21: "95"}, {"psr": 0x11}),
    "TBF": ("396C0025", {0x25: "94"}, {"psr": 0x11}),
    "L": ("35020011", {0x10: "0002"}, {"xr2": 2}),
    "ST": ("340832BB", {"arr": 0xACD, 0x32BA: "0000"}, {0x32BA: "0ACD"}),
    "A": ("36020004", {"xr2": 0x356A, 3: "4820"}, {"xr2": 0x7D8A, "psr": 2}),
    "LA": ("D20205", {"xr1": 0x2A15}, {"xr2": 0x2A1A}),
    "BC": ("C08802BF", {"iar": 0xBCC, "psr": 0x19}, {"iar": 0x2BF, "arr": 0xBD0, "psr": 0x11}),
    "JC": ("F2300F", {"iar": 0xBBD, "psr": 9}, {"iar": 0xBCF}),
    "S": ("37020004", {"xr2": 0x756A, 3: "4820"}, {"xr2": 0x2D4A, "psr": 4}),
    "SLI": ("3FF50021", {0x21: "75"}, {0x21: "80", "psr": 2}),
    "ALI": ("3FF50021", {0x21: "00"}, {0x21: "0B", "psr": 2}),
    "SRC": ("BE3100", {"xr2": 0x1FC0, 0x1FBF: "1E2F"}, {0x1FBF: "01E2", "psr": 0x22}),
}

# Where the System/36 parts from the System/3.
OWN_RULES = {
    "a branch not taken keeps the ARR": ("C0821234", {"arr": 7}, {}),
    "F0 branches by the ARR": ("F08703", {"arr": 0x500}, {"iar": 0x503, "arr": 0x4003}),
    "F1 jumps back": ("F18710", {}, {"iar": 0x3FF3}),
    "LA to the IAR keeps the ARR": ("C2101234", {"arr": 7}, {"iar": 0x1234}),
    "A to the IAR jumps": ("36100001", {0: "0010"}, {"iar": 0x4014, "psr": LOW}),
    "ST of the IAR gives the next": ("34100001", {0: "0000"}, {0: "4004"}),
    "a loaded PSR prefers equal": ("35040001", {0: "FFFF", "psr": HIGH}, {"psr": 0x39}),
    "a loaded PSR of zero is high": ("35040001", {0: "0000"}, {"psr": HIGH}),
    "ZAZ of a field onto itself": ("040100010001", {0: "F1D2"}, {"psr": LOW, "arr": 1}),
    "ZAZ of minus zero is plus": ("040000000001", {0: "F5D0", "psr": LOW},
                                  {0: "F0D0", "psr": EQUAL}),
    "ED of zero is equal": ("0A0000000001", {0: "20D0", "psr": LOW}, {0: "F0D0", "psr": EQUAL}),
    "zone C is plus": ("0A0000000001", {0: "20C3"}, {0: "F3C3", "psr": HIGH}),
    "an indexed address wraps": ("7C5520", {"xr1": 0xFFF0, 0x10: "00"}, {0x10: "55"}),
    "a field wraps below zero": ("0C0100000011", {0xFFFF: "0000", 0x10: "ABCD"}, {0xFFFF: "ABCD"}),
}


def changed(state, changes):
    storage = {key: bytes.fromhex(value) for key, value in changes.items() if isinstance(key, int)}
    return replace(state, storage=state.storage | storage,
                   **{key: value for key, value in changes.items() if isinstance(key, str)})


def check_example(code, before, after):
    state = changed(State(), before)
    state = changed(state, {state.iar: code})
    assert step([state]) == [changed(replace(state, iar=state.iar + len(code) // 2), after)]


@pytest.mark.parametrize("name", WORKED_EXAMPLES)
def test_ibms_worked_example(name):
    check_example(*WORKED_EXAMPLES[name])


@pytest.mark.parametrize("name", OWN_RULES)
def test_rule_that_the_system_3_lacks(name):
    check_example(*OWN_RULES[name])


def test_only_the_listed_op_codes_are_valid():
    valid = {high << 4 | low for high in (0, 1, 2, 4, 5, 6, 8, 9, 10)
             for low in (4, 6, 7, 8, *range(10, 16))}
    valid |= {high << 4 | low for high in (3, 7, 11) for low in range(4, 16)}
    valid |= set(bytes.fromhex("C0 D0 E0 C2 D2 E2 F0 F1 F2 F4 F5 F6 FC"))
    results = step([State({0x4000: bytes([code, 1, 1, 1, 1, 1])}) for code in range(256)])
    assert {code for code in range(256) if results[code].stop != INVALID_OPERATION} == valid
    assert {results[code].iar for code in range(256) if code not in valid} == {0x4000}


class Maker:
    """Cases whose fields lie in one small window, so they often overlap, and often cross a page."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def begin(self, size):
        pick = self.random
        self.window = pick.randrange(2, 15) * 2048 - pick.randrange(2 * size)
        self.data = bytearray(pick.choice([pick.randbytes(size),
                                           pick.choices(b"\x00\xff\x01", k=size),
                                           pick.choices(b"\xf0\xf0\xf0\x40\xf1\xf9\xfa", k=size)]))
        self.state = State(iar=pick.randrange(17, 30) * 2048 - pick.randrange(12),
                           xr1=pick.randrange(65536),
                           xr2=pick.randrange(65536), arr=pick.randrange(65536),
                           psr=pick.choice([EQUAL, LOW, HIGH]) | pick.randrange(8) << 3)

    def finish(self, low, q, first=None, second=None):
        """The operands are offsets in the window."""
        code, tail = low, b""
        offsets = [offset for offset in (first, second) if offset is not None]
        base = self.window + max(offsets) - self.random.randint(max(offsets) - min(offsets), 255)
        for shift, offset in ((6, first), (4, second)):
            mode = 3 if offset is None else self.random.randrange(3)
            code |= mode << shift
            if mode == 0:
                tail += (self.window + offset).to_bytes(2, "big")
            elif mode < 3:
                setattr(self.state, f"xr{mode}", base)
                tail += bytes([self.window + offset - base])
        self.state.storage = {self.window: bytes(self.data),
                              self.state.iar: bytes([code, q]) + tail}
        return self.state

    def characters(self, low):
        length = self.random.randint(1, 256 if self.random.random() < 0.02 else 10)
        self.begin(length + 10)
        first, second = (self.random.randrange(10) + length - 1 for _ in range(2))
        if low == 0xB:  # ITC, whose fill byte lies outside the field
            return self.finish(low, length - 1, self.random.randint(1, 9), 0)
        return self.finish(low, self.random.randrange(4) if low == 8 else length - 1, first, second)

    def immediate(self, low):
        self.begin(3)
        q = self.random.choice([self.data[1], self.random.randrange(256),
                                1 << self.random.randrange(8)])
        return self.finish(low, self.random.choice([1, 2, 8]) if low < 8 else q, 1)

    def address(self, low):
        self.begin(1)
        self.data[0] = 0
        return self.finish(low, self.random.choice([1, 2]) if low
                           else self.random.randrange(256), None, 0)

    def jump(self, low):
        self.begin(1)
        self.state.storage = {self.state.iar: bytes([0xF0 | low, *self.random.randbytes(2)])}
        return self.state

    def decimal(self, low, first, second, length, second_length):
        self.begin(length + second_length)
        self.data[:] = zoned(first, length) + zoned(second, second_length)
        return self.finish(low, (length - second_length) << 4 | second_length - 1, length - 1,
                           len(self.data) - 1)

    def lengths(self):
        second_length = self.random.randint(1, 16)
        return second_length + self.random.choice([0, 0, self.random.randrange(16)]), second_length

    def number(self, length):
        digits = self.random.randint(1, length)
        return self.random.choice([0, 10**length - 1, 10**(digits - 1),
                                   self.random.randrange(10**digits),
                                   self.random.randrange(10**length)])

    def positive_decimal(self, low):
        while True:
            length, second_length = self.lengths()
            first, second = self.number(length), self.number(second_length)
            if 0 < {4: second, 6: first + second, 7: first - second}[low] < 10**length:
                return self.decimal(low, first, second, length, second_length)

    def edit(self, low):
        word = bytes(self.random.choices(b"\x20\x20\x20\x6b\x4b\x40",
                                         k=self.random.randint(0, 12))) + b"\x20"
        digits = word.count(0x20)
        self.begin(len(word) + digits)
        self.data[:] = word + zoned(self.random.randrange(1, 10**digits), digits)
        return self.finish(low, len(word) - 1, len(word) - 1, len(self.data) - 1)


SHARED = {
    "MVX": (Maker.characters, 8), "ITC": (Maker.characters, 0xB), "MVC": (Maker.characters, 0xC),
    "CLC": (Maker.characters, 0xD), "ALC": (Maker.characters, 0xE), "SLC": (Maker.characters, 0xF),
    "ST": (Maker.immediate, 4), "L": (Maker.immediate, 5), "A": (Maker.immediate, 6),
    "TBN": (Maker.immediate, 8), "TBF": (Maker.immediate, 9), "SBN": (Maker.immediate, 0xA),
    "SBF": (Maker.immediate, 0xB), "MVI": (Maker.immediate, 0xC), "CLI": (Maker.immediate, 0xD),
    "BC": (Maker.address, 0), "LA": (Maker.address, 2), "JC": (Maker.jump, 2),
    "ZAZ": (Maker.positive_decimal, 4), "AZ": (Maker.positive_decimal, 6),
    "SZ": (Maker.positive_decimal, 7), "ED": (Maker.edit, 0xA),
}


def test_22000_random_instructions_agree_with_simh(tmp_path):
    maker = Maker(36)
    names = list(SHARED) * 1000
    states = [SHARED[name][0](maker, SHARED[name][1]) for name in names]
    differences = []
    results = step(states)
    on_simh = step_on_simh(states, [result.iar for result in results], tmp_path)
    for name, state, ours, theirs in zip(names, states, results, on_simh):
        # The System/3 loads the ARR on a branch not taken, and not in decimal arithmetic.
        if name == "BC" and theirs.iar == state.iar + len(state.storage[state.iar]):
            theirs.arr = state.arr
        if name in ("ZAZ", "AZ", "SZ"):
            theirs.arr = ours.arr
        if ours != theirs:
            differences.append((name, state, ours, theirs))
    assert not differences, (Counter(each[0] for each in differences), differences[0])


def comparison(number):
    return HIGH if number > 0 else LOW if number < 0 else EQUAL


def test_zoned_arithmetic_is_exact_to_31_digits():
    maker = Maker(31)
    states, expected = [], []
    for low in (4, 6, 7) * 4000:
        length, second_length = maker.lengths()
        first, second = (maker.number(each) * maker.random.choice([1, -1])
                         for each in (length, second_length))
        result = {4: second, 6: first + second, 7: first - second}[low]
        states.append(state := maker.decimal(low, first, second, length, second_length))
        overflow = state.psr & DECIMAL_OVERFLOW if low == \
            4 else DECIMAL_OVERFLOW * (abs(result) >= 10**length)
        expected.append((zoned(result, length) + zoned(second, second_length),
                         state.psr & 0x30 | overflow | comparison(result),
                         maker.window + length - 1))
    assert {len(each[0]) for each in expected} >= {2, 31 + 16}
    assert [(next(iter(s.storage.values())), s.psr, s.arr) for s in step(states)] == expected


def test_shifts_and_subtractions_are_exact():
    maker = Maker(3)
    states, expected = [], []
    for _ in range(2000):
        length, count = maker.random.randint(1, 16), maker.random.randint(1, 16)
        maker.begin(length)
        states.append(state := maker.finish(0xE, (count - 1) << 4 | length - 1, length - 1))
        value, lost = divmod(int.from_bytes(maker.data, "big"), 1 << count)
        condition = (EQUAL if not value else HIGH if value % 2
                     else LOW) | BINARY_OVERFLOW * (lost > 0)
        expected.append((value.to_bytes(length, "big"), state.psr & 0x18 | condition, state.xr2))

        maker.begin(1)
        states.append(state := maker.finish(0xF, q := maker.random.randrange(256), 0))
        value = maker.data[0] - q
        expected.append((bytes([value % 256]), state.psr & 0x38 | comparison(value), state.xr2))

        maker.begin(2)
        states.append(state := maker.finish(7, 2, 1))
        value = state.xr2 - int.from_bytes(maker.data, "big")
        expected.append((bytes(maker.data), state.psr & 0x38 | comparison(value), value % 65536))
    assert [(next(iter(s.storage.values())), s.psr, s.xr2) for s in step(states)] == expected
