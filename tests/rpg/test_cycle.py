"""The cycle: its order of events, choosing records, and the printer's overflow."""

import random

import pytest

from rpg.forms import CARDS, LAST, REPORT, calc, field, file, form, line, put, record, text

PAGED = [
    file("REPORT", "O", 40, "PRINTER", overflow="OF"),
    form("L", {7: "REPORT", -17: 9, 18: "FL", -22: 4, 23: "OL"}),
]
KEYED = [record("CARDS", "01"), field("KEY", 1, 1, level="L1")]


def flags(*names):
    return [text(name, 6 + 3 * i, name) for i, name in enumerate(names)]


def words(lines):
    return [" ".join(text.split()) for text in lines]


def test_totals_see_the_old_fields_and_the_new_indicators(rpg):
    assert words(
        rpg.run(
            CARDS,
            REPORT,
            KEYED,
            line("D"),
            text("D", 1),
            put("KEY", 2),
            flags("1P", "01", "L1", "LR"),
            line("T"),
            text("T", 1),
            put("KEY", 2),
            flags("1P", "01", "L1", "LR"),
            cards=["A", "A", "B"],
        )
    ) == ["D 1P", "DA 01 L1", "TA 01", "DA 01", "TA 01 L1", "DB 01 L1", "TB L1 LR"]


def test_totals_wait_for_the_first_record_that_has_control_fields(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        record("CARDS", "02", (1, "C*")),
        KEYED,
        line("T"),
        put("KEY", 1),
        cards=["*", "*", "A", "B"],
    ) == ["A", "B"]


def test_an_empty_file_still_has_headings_and_final_totals(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        KEYED,
        line("H", "1P"),
        text("HEAD", 4),
        line("D", "01"),
        line("T", "LR"),
        text("END", 3),
    ) == ["HEAD", "END"]


def test_lr_set_at_detail_time_ends_after_detail_output_and_all_totals(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        KEYED,
        calc("KEY", "COMP", "'B'", sets="- - LR"),
        line("D", "01"),
        put("KEY", 1),
        line("T", "L9"),
        text("L9", 2),
        cards="A B C".split(),
    ) == ["A", "B", "L9"]


def test_a_control_field_can_lie_elsewhere_in_each_record_type(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        record("CARDS", "01", (1, "C1")),
        record("       OR", "02", sequence=""),
        field("N", 2, 2, 0, level="L1", relation="01"),
        field("N", 3, 3, 0, level="L1", relation="02"),
        line("D", "L1"),
        put("N", 1),
        cards=["159", "295", "29N", "169"],
    ) == ["5", "6"]


def two_files(first="IP", second="IS", match="M1"):
    return [
        file("ONE", first, 80),
        file("TWO", second, 80),
        REPORT,
        record("ONE", "01", (1, "C*")),
        field("KEY", 1, 2),
        record("ONE", "01"),
        field("KEY", 1, 2, match=match),
        record("TWO", "02"),
        field("KEY", 1, 2, match=match),
    ]


SHOW = [line("D", "N1P"), put("KEY", 2), flags("01", "02", "MR")]


@pytest.mark.parametrize("order", "AD")
@pytest.mark.parametrize("seed", range(3))
def test_matching_merges_two_files_with_the_primary_first(rpg, order, seed):
    chance = random.Random(seed)
    one, two = (
        sorted((str(chance.randint(10, 30)) for _ in range(20)), reverse=order == "D")
        for _ in range(2)
    )
    merged = sorted(
        [(key, "01") for key in one] + [(key, "02") for key in two],
        key=lambda item: item[0],
        reverse=order == "D",
    )
    assert words(
        rpg.run(two_files("IP " + order, "IS " + order), SHOW, cards=[one, "/*", two])
    ) == [f"{key} {side}" + " MR" * (key in one and key in two) for key, side in merged]


def test_a_record_without_match_fields_goes_first(rpg):
    assert words(rpg.run(two_files(), SHOW, cards=["11", "**", "12", "/*", "11"])) == [
        "11 01 MR",
        "** 01",
        "11 02 MR",
        "12 01",
    ]


def test_without_match_fields_the_primary_file_is_read_to_its_end_first(rpg):
    assert words(rpg.run(two_files(match=None), SHOW, cards=["99", "11", "/*", "50"])) == [
        "99 01",
        "11 01",
        "50 02",
    ]


def test_e_on_the_primary_ends_the_job_after_the_records_that_match_its_last(rpg):
    assert words(rpg.run(two_files("IPE"), SHOW, cards=["11", "/*", "11", "11", "12"])) == [
        "11 01 MR",
        "11 02 MR",
        "11 02 MR",
    ]


def test_force_chooses_the_next_file(rpg):
    assert words(
        rpg.run(
            two_files(match=None),
            calc("", "FORCE", "TWO", on="01"),
            SHOW,
            cards=["A", "B", "C", "/*", "X"],
        )
    ) == ["A 01", "X 02", "B 01", "C 01"]


def test_match_level_2_outranks_level_1(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        record("CARDS", "01"),
        field("LOW", 1, 1, match="M1"),
        field("HIGH", 2, 2, match="M2"),
        line("D", "01"),
        put("LOW", 1),
        cards=["9A", "1B"],
    ) == ["9", "1"]


def test_a_match_field_out_of_sequence_halts(rpg):
    assert "MATCH FIELD OUT OF SEQUENCE IN TWO" in rpg.fails(two_files(), cards=["/*", "12", "11"])


def test_a_record_that_no_line_identifies_halts(rpg):
    error = rpg.fails(CARDS, record("CARDS", "01", (1, "CA")), cards=["A", "B"])
    assert error.startswith("test.rpg:2:") and "UNIDENTIFIED RECORD IN CARDS" in error


@pytest.mark.parametrize(
    "deck, good", [("ACCABC", True), ("ABBC", False), ("C", False), ("ABA", False), ("ACB", False)]
)
def test_numbered_record_types_must_come_in_their_groups(rpg, deck, good):
    result = rpg.attempt(
        CARDS,
        record("CARDS", "01", (1, "CA"), sequence="011"),
        record("CARDS", "02", (1, "CB"), sequence="021O"),
        record("CARDS", "03", (1, "CC"), sequence="03N"),
        cards=list(deck),
    )
    assert (result.returncode, "OUT OF SEQUENCE" in result.stderr) == (1 - good, not good)


def test_look_ahead_shows_the_next_record_and_nines_at_the_end(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        record("CARDS", "01"),
        field("THIS", 1, 1),
        record("CARDS", "**"),
        field("NEXT", 1, 1),
        line("D", "01"),
        put("THIS", 1),
        put("NEXT", 2),
        cards=list("ABC"),
    ) == ["AB", "BC", "C9"]


def test_overflow_lines_are_written_once_for_each_overflow(rpg):
    assert rpg.run(
        CARDS,
        PAGED,
        KEYED,
        line("H", "1P", " 101"),
        line("OR", "OF"),
        put("PAGE", 4),
        line("D", "01"),
        put("KEY", 1),
        text("FIRST", 7, "OF"),
        line("T", "OF"),
        text("MORE", 4),
        cards=list("ABCDE"),
    ) == ["   1", "A", "B", "MORE", "\f   2", "C FIRST", "D", "MORE", "\f   3", "E FIRST"]


def test_a_heading_on_a_break_or_overflow_is_not_written_twice(rpg):
    assert rpg.run(
        CARDS,
        PAGED,
        KEYED,
        line("H", "L1", " 101"),
        line("OR", "OF NL1"),
        put("PAGE", 4, on="L1"),
        line("D", "01"),
        put("KEY", 1),
        cards=list("AAAAB"),
    ) == ["   1", "A", "A", "\f   2", "A", "A", "\f   1", "B"]


def test_fetch_serves_the_overflow_between_exception_lines(rpg):
    assert rpg.run(
        PAGED,
        calc(1, "DO", 5, "N", 1, 0),
        calc("", "EXCPT"),
        calc("", "END"),
        LAST,
        line("H", "1P", " 101"),
        line("OR", "OF"),
        text("HEAD", 4),
        line("EF"),
        put("N", 1),
    ) == ["HEAD", "1", "2", "\fHEAD", "3", "4", "\fHEAD", "5"]


def test_without_an_overflow_indicator_the_page_is_turned_at_line_60(rpg):
    lines = rpg.run(
        REPORT,
        calc(1, "DO", 130, "N", 3, 0),
        calc("", "EXCPT"),
        calc("", "END"),
        LAST,
        line("E"),
        put("N", 3),
    )
    assert len(lines) == 130 and [text for text in lines if "\f" in text] == ["\f060", "\f119"]


def test_skip_and_space_come_before_and_after_the_line(rpg):
    assert rpg.run(
        REPORT,
        LAST,
        line("H", "1P", "1203"),
        text("A", 1),
        line("H", "1P", "  0709"),
        text("B", 1),
        line("H", "1P"),
        text("C", 1),
    ) == ["", "", "", "A", "", "", "B", "", "C"]
