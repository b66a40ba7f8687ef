"""The card reader, punch, printer and console against Hercules: status, storage and files."""

import random

import pytest

from s370.channel_programs import CD, NOP, SENSE, SLI, Ccw, ebcdic
from s370.whole_machine import Trial

READ, SENSE_ID = 0x02, 0xE4
DECK = b"FIRST CARD\n\n\tTAB\tTAB\r\nlower [case] ^|~\n" + b"X" * 80 + b"\nNO LAST NEWLINE"
PRINT_AND_SPACE, SPACE = [0x01, 0x09, 0x11, 0x19], [0x0B, 0x13, 0x1B]
PRINT_AND_SKIP, SKIP = list(range(0x89, 0xE2, 8)), list(range(0x8B, 0xE4, 8))


@pytest.fixture
def trial(tmp_path):
    return Trial(tmp_path)


@pytest.mark.parametrize("where", ["host", "iso"])
def test_readers_agree_with_each_option(trial, where):
    cards = random.Random(1).randbytes(240)
    trial.files.update(text=DECK, long=b"Y" * 90 + b"\nNEXT\n", cards=cards, odd=cards[:100],
                       words=ebcdic("JUST WORDS".ljust(80)))
    statements = ["3505 text", "3505 text ascii eof", "3505 text intrq", "3505 long trunc eof",
                  "3505 cards", "2501 cards ebcdic eof", "1442 odd ebcdic autopad eof",
                  "3505 words eof", "3505 cards words ebcdic eof",
                  "3505 cards words ebcdic multifile eof"]
    for address, statement in enumerate(statements, 0x10):
        reader = trial.attach(f"{address:03X} {statement}")
        trial.guest.run(reader, Ccw(0x01, b"NO"), sense=4)
        trial.guest.run(reader, Ccw(0x42, 30, CD), Ccw(READ, 50), sense=4)
        for count in (80, 79, 81, 80, 80, 80, 80):
            trial.guest.run(reader, Ccw(READ, count), sense=4)
    log = trial.agree(where)
    assert b"".join(log[5].areas) == ebcdic("FIRST CARD".ljust(80))


def test_a_line_too_long_for_a_card_is_a_data_check_that_says_where(trial):
    reader = trial.attach("00C 3505 deck ascii", b"FINE\n" + b"Y" * 81 + b"\n")
    trial.guest.run(reader, Ccw(READ, 80), Ccw(READ, 80), sense=4)
    assert trial.agree()[-1].areas[0][0] == 0x08
    assert "deck:2:81: " in trial.result.stderr and "trunc" in trial.result.stderr


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_a_deck_is_the_same_in_any_encoding(trial, encoding):
    reader = trial.attach("00C 2540 deck", "IF A ¬= B\r\nCAFÉ 5¢".encode(encoding))
    trial.guest.run(reader, Ccw(READ, 80), Ccw(READ, 80))
    assert trial.run()[1].areas == [ebcdic("IF A ¬= B".ljust(80)), ebcdic("CAFÉ 5¢".ljust(80))]


@pytest.mark.parametrize("where", ["host", "iso"])
def test_punches_agree_with_each_option(trial, where):
    for address, options in enumerate(["", "ebcdic", "ascii", "ascii crlf"], 0x10):
        punch = trial.attach(f"{address:03X} 3525 punch{address} {options}", b"OLD" * 500)
        for start in range(0, 256, 64):
            trial.guest.run(punch, Ccw(0x41, bytes(range(start, start + 64))))
        trial.guest.run(punch, Ccw(0x01, ebcdic("A" * 90)), sense=1)
        trial.guest.run(punch, Ccw(0x81, ebcdic("TWO "), CD), Ccw(0, ebcdic("PARTS   ")), Ccw(NOP))
        trial.guest.run(punch, Ccw(READ, 80), sense=1)
        trial.guest.run(punch, Ccw(SENSE_ID, 7))
    trial.agree(where)
    assert (trial.ours / "punch19").read_bytes().endswith(b"\r\nTWO PARTS\r\n")


def print_at_random(guest, printer, chance, lines):
    for _ in range(lines):
        command = chance.choice(chance.choice([PRINT_AND_SPACE, PRINT_AND_SPACE, SPACE,
                                               PRINT_AND_SKIP, SKIP, [0x89, 0x8B]]))
        text = ebcdic(chance.choice(["", " LINE", "Mixed Case  ", "X" * 132]) + " ")
        guest.run(printer, Ccw(command, text))


@pytest.mark.parametrize("where", ["host", "iso"])
def test_printers_agree_with_each_option(trial, where):
    options = ["1403 {}", "1403 {} crlf", "1403 {} optprint", "1403 {} optbrowse",
               "3211 {} optbrowse crlf index=4", "1403 {} lpp=20 fcb=1:1,5:2,9:2,18:12",
               "1403 {} nofcbcheck fcb=3:1,9:2,40:9,60:12",
               "1403 {} fcb=2,4,6,8,10,12,14,16,18,20,22,24"]
    for address, statement in enumerate(options, 0x10):
        printer = trial.attach(f"{address:03X} " + statement.format(address), b"OLD" * 9999)
        print_at_random(trial.guest, printer, random.Random(address), 250)
    trial.guest.run(printer, Ccw(0x09, ebcdic("TWO "), CD), Ccw(0, ebcdic("PARTS")), sense=1)
    trial.agree(where)


def test_forms_buffers_folding_and_rejected_commands_agree(trial):
    printer, guest = trial.attach("00E 3211 print.txt"), trial.guest
    for form in (bytes([0x83, 1, 0, 2, 0, 3, 0, 0, 12, 0x10]), bytes([0x81, 0x11, 0, 2, 0, 0x13])):
        guest.run(printer, Ccw(0x63, form), sense=1)
        print_at_random(guest, printer, random.Random(1), 60)
    for command in (0x43, 0x23, 0x73, 0x7B, SENSE_ID, READ, 0x83, 0xE9):
        guest.run(printer, Ccw(command, 7, SLI), sense=1)
        guest.run(printer, Ccw(0x09, ebcdic("Fold me")))
    guest.run(printer, Ccw(0x63, b"\x81" + bytes(5)), sense=1)
    trial.agree()
    assert b"FOLD ME\nFold me\n" in (trial.ours / "print.txt").read_bytes()


def test_a_forms_buffer_with_no_index_byte_begins_at_line_one(trial):
    printer = trial.attach("00E 3211 print.txt")
    trial.guest.run(printer, Ccw(0x63, bytes([1, 0, 0, 0x12])), Ccw(0x91, ebcdic("TOP")),
                    Ccw(0x89, ebcdic("FOURTH")))
    trial.run()
    assert (trial.ours / "print.txt").read_bytes() == b"TOP\n\n\nFOURTH\r\f"


@pytest.mark.parametrize("code_page", ["", "CODEPAGE 819/037", "CODEPAGE 819/1047"])
def test_every_character_agrees_in_each_code_page(trial, code_page):
    trial.code_page = code_page
    deck = bytes(range(32, 80)) + b"\n" + bytes(range(80, 127))
    reader = trial.attach("00C 3505 deck ascii", deck)
    trial.guest.run(reader, Ccw(READ, 80), Ccw(READ, 80))
    trial.guest.run(trial.attach("00E 1403 print.txt"), Ccw(0x09, bytes(range(256))))
    trial.agree()


def test_noclear_adds_to_what_the_file_holds(trial):
    trial.guest.run(trial.attach("00E 1403 print.txt noclear", b"BEFORE\n"),
                    Ccw(0x09, ebcdic("AFTER")))
    trial.run()
    assert (trial.ours / "print.txt").read_text() == "BEFORE\nAFTER\n"


@pytest.mark.parametrize("where", ["host", "iso"])
def test_console_output_agrees(trial, where):
    console, guest = trial.attach("009 3215-C /"), trial.guest
    guest.run(console, Ccw(0x01, ebcdic("Hello, ")), Ccw(0x09, ebcdic("wor"), CD),
              Ccw(0, ebcdic("ld")), Ccw(NOP), Ccw(0x0B))
    guest.run(console, Ccw(READ, 10), sense=1)
    guest.run(console, Ccw(SENSE, 1), Ccw(SENSE_ID, 7))
    trial.agree(where)
    assert trial.result.stdout == "Hello, world\n"
