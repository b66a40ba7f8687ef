"""Edit codes against IBM's summary table and Python's own formatting; the H form's options."""

from decimal import Decimal

import pytest

from rpg.forms import CARDS, LAST, REPORT, array, calc, field, form, line, put, record, text, zoned

# Commas, whether zero prints, and the sign.
CODES = {
    code: (commas, zero, sign)
    for sign, group in [("", "1234"), ("CR", "ABCD"), ("-", "JKLM")]
    for code, commas, zero in zip(group, [True, True, False, False], [True, False] * 2)
}
SHAPES = [(1, 0), (2, 2), (4, 0), (6, 0), (7, 2), (9, 9), (15, 0), (15, 3)]
VALUES = [0, 1, -1, 50, -999, 1000, 1234567, -100000000, 999999999999999, -123456789012345]


def edited(number, length, decimals, code, extra):
    commas, zero, sign = CODES[code]
    digits = abs(number) % 10**length

    def spelt(amount):
        words = format(Decimal(amount).scaleb(-decimals), ",f" if commas else "f")
        return words.removeprefix("0") if decimals else words

    body = "" if digits == 0 and not zero else ("$" if extra == "$" else "") + spelt(digits)
    body = body.rjust(len(spelt(10**length - 1)), "*" if extra == "*" else " ")
    return (body + (sign if number < 0 and digits else " " * len(sign))).rjust(25) + "|"


@pytest.mark.parametrize("code", CODES)
def test_an_edit_code_follows_its_row_of_the_table(rpg, code):
    extras = [None, "*", "$"]
    assert rpg.unpaged(
        CARDS,
        REPORT,
        record("CARDS", "01"),
        [field(f"N{i}", 16 - length, 15, decimals) for i, (length, decimals) in enumerate(SHAPES)],
        [
            [line("D", "01"), put(f"N{i}", 25, code, extra), text("|", 26)]
            for i in range(len(SHAPES))
            for extra in extras
        ],
        cards=[zoned(number, 15) for number in VALUES],
    ) == [
        edited(number, *size, code, extra)
        for number in VALUES
        for size in SHAPES
        for extra in extras
    ]


@pytest.mark.parametrize(
    "number, size, code, word, shown",
    [
        ("-12.34", (6, 2), "Z", None, "  1234"),
        ("0", (3, 0), "Z", None, "   "),
        ("-12", (4, 0), "X", None, "001K"),
        ("120", (4, 0), None, None, "0120"),
        ("30", (3, 0), "Y", None, " 3/0"),
        ("1231", (4, 0), "Y", None, "12/31"),
        ("12315", (5, 0), "Y", None, "12/31/5"),
        ("102", (6, 0), "Y", None, " 0/01/02"),
        ("-1.5", (3, 1), None, "  . CR TOTAL", " 1.5CR TOTAL"),
        ("1.5", (3, 1), None, "  . &CR&NET", " 1.5    NET"),
        ("12345678", (9, 0), None, "0   -  -    ", " 012-34-5678"),
    ],
)
def test_other_codes_and_edit_words(rpg, number, size, code, word, shown):
    assert rpg.run(
        REPORT,
        calc("", "Z-ADD", number, "N", *size),
        LAST,
        line("T", "LR"),
        put("N", len(shown), code, word),
        text("|", len(shown) + 1),
    ) == [shown + "|"]


@pytest.mark.parametrize(
    "options, shown",
    [
        ({}, "$1,234.50 .05 12/31/86"),
        ({21: "D"}, "$1,234.50 .05 31/12/86"),
        ({21: "I"}, "$1.234,50 ,05 31.12.86"),
        ({21: "J"}, "$1.234,50 0,05 31.12.86"),
        ({18: "£", 19: "Y-"}, "£1,234.50 .05 86-12-31"),
    ],
)
def test_the_h_form_sets_punctuation_and_the_date(rpg, options, shown):
    [result] = rpg.run(
        form("H", options),
        REPORT,
        calc("", "Z-ADD", "1234.5", "A", 6, 2),
        calc("", "Z-ADD", ".05", "B", 3, 2),
        LAST,
        line("T", "LR"),
        put("A", 10, 1, options.get(18, "$")),
        put("B", 20, 1),
        put("UDATE", 30, "Y"),
        options=["--date", "123186"],
    )
    assert " ".join(result.split()) == shown


def test_the_date_comes_in_parts_and_time_reads_the_clock(rpg):
    assert rpg.run(
        REPORT,
        calc("", "TIME", "", "T", 6, 0),
        calc("", "TIME", "", "TD", 12, 0),
        LAST,
        line("T", "LR"),
        put("UYEAR", 2),
        put("UMONTH", 5),
        put("UDAY", 8),
        put("T", 15),
        put("TD", 28),
    ) == ["86 09 13 093015 093015091386"]


def test_an_edit_code_puts_two_blanks_before_each_element_and_a_word_none(rpg):
    assert rpg.run(
        REPORT,
        array("A", 3, 2, 0, 3),
        LAST,
        line("T", "LR"),
        put("A", 15, "L"),
        line("T", "LR"),
        put("A", 9, word=" 0;"),
        line("T", "LR"),
        put("A", 6, blank=True),
        put("A", 13),
        "**",
        "011K30",
    ) == ["   1   12-  30", " 1;12;30;", "011K30 000000"]


def test_place_repeats_the_line_so_far_and_a_blank_end_position_follows_on(rpg):
    assert rpg.run(
        REPORT,
        LAST,
        line("T", "LR"),
        text("AB", 3),
        text("C", None),
        put("*PLACE", 8),
        put("*PLACE", 13),
    ) == [" ABC ABC  ABC"]
