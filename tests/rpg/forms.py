"""Fills in RPG II forms by their published columns, and runs programs on the host build."""

import subprocess

from harness import ROOT

HOST_TOOL = ROOT / "build/host/tests/tools/s36_run"


def form(letter, entries):
    """A key is the column where a text starts, or, if negative, where it ends."""
    line = [" "] * 80
    for column, value in {6: letter, **entries}.items():
        text = "" if value is None else str(value)
        start = column - 1 if column > 0 else -column - len(text)
        end = start + len(text)
        line[start:end] = text
    return "".join(line).rstrip()


def conditions(names):
    return "".join(name.rjust(3) for name in names.split())


def outcomes(names):
    """High, low and equal, with a dash for a blank."""
    return "".join(name.replace("-", "  ") for name in names.split())


def file(name, kind, length, device="DISK", key=None, overflow=None, more=None):
    """`kind` is columns 15-18; `key` its position and length."""
    keyed = {-30: key[1], 31: "AI", -38: key[0]} if key else {}
    return form(
        "F",
        {
            7: name,
            15: kind,
            19: "F",
            -23: length,
            -27: length,
            33: overflow,
            40: device,
            **keyed,
            **(more or {}),
        },
    )


def array(name, count, length, decimals=None, per_record=None, order=None, more=None):
    return form(
        "E",
        {
            27: name,
            -35: per_record,
            -39: count,
            -42: length,
            44: decimals,
            45: order,
            **(more or {}),
        },
    )


def record(name, indicator, *codes, sequence="NS"):
    """A code is a position, then as in "NCX": N or not, the part, the character."""
    entries = {7: name, 15: sequence, 19: indicator}
    for column, (position, test) in zip((24, 31, 38), codes):
        entries.update({-column: position, -(column + 3): test})
    return form("I", entries)


def field(
    name, first, last, decimals=None, level=None, match=None, relation=None, signs="", format=None
):
    return form(
        "I",
        {
            43: format,
            -47: first,
            -51: last,
            52: decimals,
            53: name,
            59: level,
            61: match,
            63: relation,
            65: outcomes(signs),
        },
    )


def calc(
    factor1,
    operation,
    factor2="",
    result="",
    length=None,
    decimals=None,
    on="",
    level=None,
    sets="",
    half=False,
):
    return form(
        "C",
        {
            7: level,
            9: conditions(on),
            18: factor1,
            28: operation,
            33: factor2,
            43: result,
            -51: length,
            52: decimals,
            53: "H" * half,
            54: outcomes(sets),
        },
    )


def line(kind, on="", spacing="", to="REPORT", name=None):
    """`kind` starts in column 15, and `spacing` in 17. OR and AND continue a line."""
    start = {14: kind} if kind in ("OR", "AND") else {7: to, 15: kind}
    return form("O", {17: spacing, **start, 23: conditions(on), 32: name})


def put(name, end, code=None, word=None, on="", blank=False, format=None):
    return form(
        "O",
        {
            23: conditions(on),
            32: name,
            38: code,
            39: "B" * blank,
            -43: end,
            44: format,
            45: word and f"'{word}'",
        },
    )


def text(words, end, on=""):
    return put(None, end, word=words, on=on)


CARDS = file("CARDS", "IP", 80)
REPORT = file("REPORT", "O", 132, "PRINTER")
LAST = calc("", "SETON", sets="LR")


def flatten(lines):
    return [lines] if isinstance(lines, str) else [text for part in lines for text in flatten(part)]


def source(*lines):
    return "".join(text + "\n" for text in flatten(lines))


def zoned(number, digits):
    """As it is punched: the last digit of a negative number is } or a letter J-R."""
    text = str(abs(number)).zfill(digits)
    return text[:-1] + "}JKLMNOPQR"[int(text[-1])] if number < 0 else text


def execute(folder, name, cards=(), options=()):
    result = subprocess.run(
        [HOST_TOOL, *options, name],
        cwd=folder,
        capture_output=True,
        input=source(cards).encode(),
        timeout=60,
    )
    result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
    return result


def printed(result):
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout.split("\n")[:-1]


class Workshop:
    """A folder to build programs in."""

    def __init__(self, folder):
        self.folder = folder

    def attempt(self, *lines, cards=(), options=()):
        (self.folder / "test.rpg").write_text(source(lines), encoding="utf-8")
        return execute(self.folder, "test.rpg", cards, options)

    def run(self, *lines, cards=(), options=()):
        """The lines printed by a program that must end normally."""
        return printed(self.attempt(lines, cards=cards, options=options))

    def unpaged(self, *lines, cards=()):
        """The same for a long report, without the form feeds of automatic overflow."""
        return [text.removeprefix("\f") for text in self.run(lines, cards=cards)]

    def fails(self, *lines, cards=()):
        result = self.attempt(lines, cards=cards)
        assert result.returncode == 1, result.stdout + result.stderr
        return result.stderr

    def attempt_job(self, procedure, **programs):
        for name, lines in programs.items():
            (self.folder / f"{name}.rpg").write_text(source(lines))
        (self.folder / "job.ocl").write_text(source(procedure))
        return execute(self.folder, "job.ocl")

    def job(self, procedure, **programs):
        return printed(self.attempt_job(procedure, **programs))
