"""Operations other than arithmetic. Expected values follow from the rule that a test names."""

import bisect
import operator
import random

import pytest

from rpg.forms import (
    CARDS,
    LAST,
    REPORT,
    array,
    calc,
    field,
    file,
    form,
    line,
    printed,
    put,
    record,
    text,
    zoned,
)

OUTCOME = [text("H", 1, "11"), text("L", 1, "12"), text("E", 1, "13")]
END = calc("", "END")


@pytest.mark.parametrize(
    "operation, start, value, shown",
    [
        ("MOVE", "'ABCD'", "'XY'", "ABXY"),
        ("MOVEL", "'ABCD'", "'XY'", "XYCD"),
        ("MOVE", "'ABCD'", "'UVWXYZ'", "WXYZ"),
        ("MOVEL", "'ABCD'", "'UVWXYZ'", "UVWX"),
        ("MOVE", "'ABCD'", "-12", "AB1K"),
        ("MOVEL", "'ABCD'", "-12", "1KCD"),
        ("MOVE", "1234", "'AJ'", "121J"),
        ("MOVEL", "-1234", "'AJ'", "113M"),
        ("MOVEL", "1234", "'ABCDEJ'", "123M"),
        ("MOVE", "'ABCD'", "*BLANKS", ""),
        ("MOVEL", "'ABCD'", "*ZEROS", "0000"),
        ("MOVE", "'ABCD'", "'é''s'", "Aé's"),
        ("MHHZO", "'1234'", "'JA'", "J234"),
        ("MHLZO", "1234", "'JA'", "123M"),
        ("MLHZO", "'1234'", "'JA'", "A234"),
        ("MLLZO", "'ABCD'", "5", "ABC4"),
    ],
)
def test_a_move_changes_only_what_it_reaches(rpg, operation, start, value, shown):
    assert rpg.run(
        REPORT,
        calc("", "MOVE", start, "R", 4, None if start[0] == "'" else 0),
        calc("", operation, value, "R"),
        LAST,
        line("T", "LR"),
        put("R", 4),
        text("|", 5),
    ) == [shown.ljust(4) + "|"]


def test_characters_compare_in_ebcdic_with_the_shorter_padded_by_blanks(rpg):
    values = ["", "A", "A  .", "AB", "a", "1", "AB  Z"]
    pairs = [(first[:3], second) for first in values for second in values]

    def outcome(first, second):
        first, second = first.ljust(5).encode("cp037"), second.ljust(5).encode("cp037")
        return "H" if first > second else "L" if first < second else "E"

    assert rpg.unpaged(
        CARDS,
        REPORT,
        record("CARDS", "01"),
        field("A", 1, 3),
        field("B", 4, 8),
        [
            [calc(a, "COMP", b, sets="11 12 13"), calc("", "EXCPT")]
            for a, b in ["AB", "BA", ("B", "*BLANK")]
        ],
        line("E"),
        OUTCOME,
        cards=[f"{a:3}{b}" for a, b in pairs],
    ) == [outcome(*pair) for a, b in pairs for pair in [(a, b), (b, a), (b, "")]]


def test_an_alternate_collating_sequence_changes_comparison(rpg):
    assert rpg.run(
        form("H", {26: "S"}),
        REPORT,
        [
            [calc(a, "COMP", b, sets="11 12 13"), calc("", "EXCPT")]
            for a, b in [("' '", "'0'"), ("'A'", "'AZ'"), ("'1'", "'Z'")]
        ],
        LAST,
        line("E"),
        OUTCOME,
        "**",
        "ALTSEQ  40F0",
    ) == ["E", "H", "H"]


@pytest.mark.parametrize("mask", ["'17'", "MASK"])
def test_bits_are_set_and_tested_by_a_literal_or_a_field(rpg, mask):
    test = [calc("", "TESTB", mask, "B", sets="11 12 13"), calc("", "EXCPT")]
    assert rpg.run(
        REPORT,
        calc("", "BITOF", "'01234567'", "MASK", 1),
        calc("", "BITON", "'17'", "MASK"),
        calc("", "MOVE", "'S'", "B", 1),
        test,
        calc("", "BITON", mask, "B"),
        test,
        calc("", "BITOF", mask, "B"),
        test,
        LAST,
        line("E"),
        OUTCOME,
        put("B", 2),
    ) == ["LS", "ET", "Hs"]


@pytest.mark.parametrize("name", ["eq", "ne", "gt", "ge", "lt", "le"])
def test_if_takes_one_branch(rpg, name):
    assert rpg.run(
        REPORT,
        calc(1, "DO", 3, "N", 1, 0),
        calc("N", f"IF{name.upper()}", 2),
        calc("", "EXCPT", "YES"),
        calc("", "ELSE"),
        calc("", "EXCPT", "NO"),
        END,
        END,
        LAST,
        line("E", name="YES"),
        text("True", 4),
        line("E", name="NO"),
        text("False", 5),
    ) == [str(getattr(operator, name)(n, 2)) for n in (1, 2, 3)]


@pytest.mark.parametrize(
    "opening, closing, expected",
    [
        (calc(2, "DO", 9, "N"), calc("", "END", 3), "03 07"),
        (calc("", "DO", 3), END, "01 02 03"),
        (calc("", "DO"), END, "01"),
        (calc("", "DO", 3, on="50"), END, ""),
        (calc("", "DO", 3), calc("", "END", on="50"), "01"),
        (calc("N", "DOWLT", 2), END, "01 02"),
        (calc("N", "DOWGT", 0), END, ""),
        (calc("N", "DOUGE", 0), END, "01"),
        (calc("N", "DOUEQ", 3), END, "01 02 03"),
    ],
)
def test_a_loop_runs_as_its_factors_and_indicators_say(rpg, opening, closing, expected):
    assert (
        rpg.run(
            REPORT,
            opening,
            calc("", "ADD", 1, "N", 2, 0),
            calc("", "EXCPT"),
            closing,
            LAST,
            line("E"),
            put("N", 2),
        )
        == expected.split()
    )


def test_cas_calls_the_first_subroutine_whose_case_holds(rpg):
    names = ["ONE", "FEW", "MANY"]
    assert rpg.run(
        REPORT,
        calc(1, "DO", 4, "N", 1, 0),
        calc("N", "CASEQ", 1, "ONE"),
        calc("N", "CASLT", 4, "FEW"),
        calc("", "CAS", "", "MANY"),
        END,
        END,
        LAST,
        [[calc(name, "BEGSR"), calc("", "EXCPT", name), calc("", "ENDSR")] for name in names],
        [[line("E", name=name), text(name, len(name))] for name in names],
    ) == ["ONE", "FEW", "FEW", "MANY"]


def test_subroutines_nest_and_goto_can_reach_endsr_or_leave(rpg):
    def mark(letter):
        return [calc("", "MOVE", f"'{letter}'", "M", 1), calc("", "EXCPT")]

    assert rpg.run(
        REPORT,
        calc("", "EXSR", "OUTER"),
        mark("X"),
        calc("AWAY", "TAG"),
        mark("D"),
        LAST,
        calc("OUTER", "BEGSR", level="SR"),
        mark("A"),
        calc("", "EXSR", "INNER"),
        mark("C"),
        calc("", "GOTO", "AWAY"),
        calc("", "ENDSR"),
        calc("INNER", "BEGSR"),
        mark("B"),
        calc("", "GOTO", "OUT"),
        mark("Y"),
        calc("OUT", "ENDSR"),
        line("E"),
        put("M", 1),
    ) == list("ABCD")


def test_an_binds_tighter_than_or(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        record("CARDS", "01"),
        field("ALL", 1, 3),
        [field(f"F{i}", i, i, 0, signs=f"1{i}") for i in (1, 2, 3)],
        calc("", "", on="11"),
        calc("", "", on="N12", level="AN"),
        calc("", "EXCPT", on="13", level="OR"),
        line("E"),
        put("ALL", 3),
        cards=[f"{n:03b}" for n in range(8)],
    ) == ["001", "011", "100", "101", "111"]


@pytest.mark.parametrize("order", "AD")
@pytest.mark.parametrize("sets", ["- - 13", "11", "- 12", "11 - 13", "- 12 13"])
def test_lokup_finds_the_nearest_element_and_sets_the_index(rpg, order, sets):
    rising = [-20, -3, 0, 7, 15]
    elements = rising if order == "A" else rising[::-1]

    def found(number):
        above, below = bisect.bisect_right(rising, number), bisect.bisect_left(rising, number) - 1
        letter, at = (
            ("E", below + 1)
            if "13" in sets and number in rising
            else ("H", above)
            if "11" in sets and above < 5
            else ("L", below)
            if "12" in sets and below >= 0
            else (" ", None)
        )
        return letter + str(1 if at is None else elements.index(rising[at]) + 1)

    numbers = range(-22, 18)
    assert rpg.run(
        CARDS,
        REPORT,
        array("A", 5, 2, 0, 5, order),
        record("CARDS", "01"),
        field("N", 1, 2, 0),
        calc("", "Z-ADD", 1, "X", 1, 0),
        calc("N", "LOKUP", "A,X", sets=sets),
        line("D", "01"),
        OUTCOME,
        put("X", 2),
        "**",
        "".join(zoned(n, 2) for n in elements),
        cards=[zoned(n, 2) for n in numbers],
    ) == [found(n) for n in numbers]


def test_a_table_s_name_is_the_entry_last_found_and_can_be_changed(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        array("TABK", 3, 1, None, 2, more={19: "REPORT", 46: "TABN", -54: 2, 56: 0}),
        record("CARDS", "01"),
        field("K", 1, 1),
        calc("K", "LOKUP", "TABK", "TABN", sets="- - 13"),
        calc("", "ADD", 1, "TABN", on="13"),
        line("D", "01"),
        put("TABK", 1),
        put("TABN", 3),
        "** COUNTS",
        "A10B20",
        "C30",
        cards=list("CXAC"),
    ) == ["C31", "C31", "A11", "C32", "A11B20", "C32"]


def test_a_short_table_ends_at_its_last_entry(rpg):
    assert rpg.run(
        REPORT,
        array("TABA", 9, 2, 0, 4, "A"),
        calc(99, "LOKUP", "TABA", sets="- 12"),
        LAST,
        line("T", "LR"),
        put("TABA", 2),
        "**",
        "102030",
    ) == ["30"]


def test_whole_arrays_work_element_by_element_up_to_the_shortest(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        array("A", 3, 2, 0),
        array("B", 2, 2, 1),
        array("C", 3, 3, 1),
        record("CARDS", "01"),
        field("A", 1, 6),
        field("B,1", 7, 8),
        field("B,2", 9, 10),
        calc("", "Z-ADD", 1, "C"),
        calc("A", "MULT", "B", "C"),
        calc("", "SUB", "A,1", "C"),
        line("D", "01"),
        put("C", 21, "L"),
        cards=["0203041525"],
    ) == ["   1.0    5.5    1.0-"]


@pytest.mark.parametrize("length", [1, 3, 7])
def test_every_index_reaches_its_own_element(rpg, length):
    count = 2345
    assert rpg.run(
        REPORT,
        array("A", count, length, 0),
        calc(1, "DO", count, "X", 5, 0),
        calc("", "Z-ADD", "X", "A,X"),
        END,
        calc("", "XFOOT", "A", "SUM", 9, 0),
        LAST,
        line("T", "LR"),
        put("SUM", 9),
        put("A,1987", 10 + length),
    ) == [f"{sum(n % 10 ** length for n in range(count + 1)):09} {1987 % 10 ** length:0{length}}"]


@pytest.mark.parametrize(
    "second, result, shown",
    [
        ("'ABCDE'", "B", "ABCDE..."),
        ("'ABCDE'", "B,X", "....ABCD"),
        ("A,X", "B,2", "..345678"),
        ("A", "B,4", "......12"),
        ("*BLANK", "B,X", "...."),
        ("A,9", "B", "9......."),
    ],
)
def test_movea_moves_bytes_until_either_side_ends(rpg, second, result, shown):
    assert rpg.run(
        REPORT,
        array("A", 9, 1, None, 9),
        array("B", 4, 2),
        calc("", "MOVE", "'..'", "B"),
        calc("", "Z-ADD", 3, "X", 1, 0),
        calc("", "MOVEA", second, result),
        LAST,
        line("T", "LR"),
        put("B", 8),
        "**",
        "123456789",
    ) == [shown]


def test_movea_moves_more_than_one_instruction_can(rpg):
    assert rpg.run(
        REPORT,
        array("A", 700, 3, 0),
        array("B", 700, 3, 0),
        calc(1, "DO", 700, "X", 3, 0),
        calc("", "Z-ADD", "X", "A,X"),
        END,
        calc("", "Z-ADD", 101, "X"),
        calc("", "MOVEA", "A,X", "B"),
        calc("", "XFOOT", "B", "SUM", 6, 0),
        LAST,
        line("T", "LR"),
        put("SUM", 6),
    ) == [str(sum(range(101, 701)))]


@pytest.mark.parametrize("order", "AD")
def test_sorta_sorts_in_the_order_of_the_e_form(rpg, order):
    numbers = random.Random(order).choices(range(-99, 100), k=40)
    assert rpg.run(
        CARDS,
        REPORT,
        array("A", 40, 2, 0, order=order),
        record("CARDS", "01"),
        field("A", 1, 80),
        calc("", "SORTA", "A"),
        line("D", "01"),
        put("A", 80),
        cards=["".join(zoned(n, 2) for n in numbers)],
    ) == ["".join(zoned(n, 2) for n in sorted(numbers, reverse=order == "D"))]


def test_subfields_share_the_storage_of_their_structure(rpg):
    assert rpg.run(
        CARDS,
        REPORT,
        array("A", 3, 1),
        record("CARDS", "01"),
        field("PART", 1, 6),
        record("PART", "DS", sequence=""),
        field("A", 1, 3),
        field("NUMBER", 3, 6, 0),
        calc("", "ADD", 1, "NUMBER"),
        calc("", "MOVE", "'*'", "A,2"),
        line("D", "01"),
        put("PART", 6),
        put("A,3", 8),
        cards=["AB0999"],
    ) == ["A*1000 1"]


def test_defn_defines_a_field_like_another(rpg):
    assert rpg.run(
        REPORT,
        calc("*LIKE", "DEFN", "A", "B", "+ 2"),
        calc("", "Z-ADD", "1.5", "A", 3, 1),
        calc("", "Z-ADD", "A", "B"),
        LAST,
        line("T", "LR"),
        put("B", 5),
    ) == ["00015"]


def test_debug_shows_indicators_and_a_field_only_if_the_h_form_asks(rpg):
    program = [
        REPORT,
        calc("", "Z-SUB", "1.5", "A", 2, 1, sets="20 21"),
        LAST,
        calc("'HERE'", "DEBUG", "REPORT", "A"),
    ]
    assert rpg.run(form("H", {15: 1}), program) == [
        "DEBUG = HERE INDICATORS ON = 21 LR",
        "FIELD VALUE = 1.5-",
    ]
    assert rpg.run(program) == []


KEYBOARD = [file("KEYS", "IP", 40, "KEYBORD"), file("SCREEN", "O", 40, "CRT")]


def test_key_prompts_and_reads_until_the_input_ends(rpg):
    assert rpg.run(
        KEYBOARD,
        calc("'AMOUNT?'", "KEY", "", "N", 5, 2, sets="11 12 13"),
        calc("N", "SET"),
        calc("", "ADD", "N", "SUM", 7, 2),
        line("T", "LR", to="SCREEN"),
        put("SUM", 9, "L"),
        cards=["125", " -3.5", "7.129", ""],
    ) == [
        "AMOUNT?",
        "  1.25",
        "AMOUNT?",
        "  3.50-",
        "AMOUNT?",
        "  7.12",
        "AMOUNT?",
        "   .00",
        "AMOUNT?",
        "    4.87",
    ]


def test_a_message_number_stands_in_for_a_missing_prompt(rpg):
    assert rpg.run(KEYBOARD, calc("'OWN'", "SET01"), calc("", "KEY07", "", "A", 1)) == [
        "OWN",
        "07-MESSAGE INDICATOR",
    ]


def test_a_keyed_number_must_be_one(rpg):
    assert "NOT A NUMBER" in rpg.fails(KEYBOARD, calc("", "KEY", "", "N", 5, 0), cards=["12X"])


def test_set_waits_for_a_command_key_and_key_reads_characters(rpg):
    assert rpg.run(
        KEYBOARD,
        calc("", "SET", sets="KA KC"),
        calc("", "KEY", "", "NAME", 5, on="KC"),
        line("D", "N1P", to="SCREEN"),
        text("A", 1, "KA"),
        put("NAME", 7),
        cards=["1", "3", "Ada Lovelace"],
    ) == ["A", "  Ada L"]


def test_a_console_file_is_read_by_the_cycle(rpg):
    assert rpg.run(
        file("TYPED", "IP", 10, "CONSOLE"),
        KEYBOARD[1],
        record("TYPED", "01"),
        field("WORD", 2, 4),
        line("D", "01", to="SCREEN"),
        put("WORD", 3),
        cards=["ABCDE", "12"],
    ) == ["BCD", "2"]


def test_exit_passes_fields_and_indicators_to_an_assembler_subroutine(rpg):
    (rpg.folder / "subra.s36").write_text(
        """\
SUBRA    START 0
         ST    LIST,ARR
         L     LIST,XR2
         MVC   SET+2(2),5(,XR2)
SET      SBN   0(,XR1),0
         L     2(,XR2),XR1
         MVI   0(,XR1),C'!'
         B     6(,XR2)
LIST     DS    CL2
         END
"""
    )
    assert printed(
        rpg.attempt_job(
            ["// LOAD MAIN", "// RUN"],
            main=[
                REPORT,
                calc("", "MOVE", "'HI.'", "WORD", 3),
                calc("", "EXIT", "SUBRA"),
                calc("", "RLABL", "", "WORD"),
                calc("", "RLABL", "", "IN42"),
                LAST,
                line("T", "LR 42"),
                put("WORD", 3),
            ],
        )
    ) == ["HI!"]


def test_a_program_larger_than_its_region_runs_in_overlays(rpg):
    """Its 1,500 multiplications are some 45 KB of code, and it asks for 12."""
    calcs = [calc("N", "MULT", f"1.{n % 7:04}", "N", half=True) for n in range(1500)]
    expected = 10**6
    for n in [*range(1500)] * 2:
        expected = (expected * (10000 + n % 7) + 5000) // 10000
    assert rpg.run(
        form("H", {-14: 12}),
        REPORT,
        calc("", "Z-ADD", 10**6, "N", 15, 0),
        calc("", "DO", 2),
        calcs[:1300],
        calc("", "EXSR", "A"),
        calc("", "EXSR", "B"),
        END,
        LAST,
        calc("A", "BEGSR"),
        calcs[1300:1400],
        calc("", "ENDSR"),
        calc("B", "BEGSR"),
        calcs[1400:],
        calc("", "ENDSR"),
        line("T", "LR"),
        put("N", 15),
    ) == [f"{expected:015}"]
