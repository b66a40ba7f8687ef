"""Configurations as people have them, and images that are damaged or of another kind."""

import gzip
import struct
import subprocess

import pytest

from s370.channel_programs import SLI, Ccw, Guest, ebcdic
from s370.whole_machine import Trial, aws, dasdinit, ipl, simh

WAIT = struct.pack(">II", 0x00020000, 0x1234)
TAPE = aws(b"A" * 80, b"B" * 80, b"")

MESSY = """\
# A comment, "unbalanced
* Another
\tarchmode   s/370    # in any case
MainSize ${SIZE:=1}
CNSLPORT ${PORT}
DEFSYM Tapes "my tapes"
0180-0181,183 3420 "$(Tapes)/$(CUU).aws"   RO
0:0280.2  3420  *
00e\t1403\t'listing é.txt' crlf lpi=6
00F 1403 /dev/null
0C0 3287
00C 3505 3505 sockdev ascii
INCLUDE more.cnf"""


@pytest.mark.parametrize("where, encoding, line_end", [
    ("host", "utf-8", "\n"), ("iso", "utf-8-sig", "\r\n"), ("host", "utf-16", "\r\n"),
    ("host", "cp1252", "\r")])
def test_a_configuration_is_read_as_people_write_it(tmp_path, where, encoding, line_end):
    (tmp_path / "my tapes").mkdir()
    for address in (180, 181, 183):
        (tmp_path / f"my tapes/{address}.aws").write_bytes(aws(b"%d" % address))
    (tmp_path / "more.cnf").write_text("01f 1052-c\n")
    guest, present = Guest(), [0x00E, 0x00F, 0x01F, 0x180, 0x181, 0x183, 0x280, 0x281]
    for address in present + [0x00C, 0x0C0, 0x182, 0x282]:
        guest.order("TIO", address)
    guest.run(0x00E, Ccw(0x09, ebcdic("HI")))
    guest.run(0x183, Ccw(0x02, 3))

    result = ipl(where, tmp_path, MESSY.replace("\n", line_end).encode(encoding), guest=guest)
    log = guest.log(result.core)
    assert [entry.condition for entry in log[:12]] == [0] * 8 + [3] * 4
    assert (log[-1].areas, len(result.core)) == ([b"183"], 1 << 20)
    assert (tmp_path / "listing é.txt").read_bytes() == b"HI\r\n"
    notes = result.stderr.splitlines()[:-1]
    assert [note.split()[0] for note in notes] == [
        f"machine.cnf:{place}:" for place in ("5:1", "9:31", "11:5", "12:15")]
    assert all("passed over" in note for note in notes)


@pytest.mark.parametrize("statement, column, cause", [
    ("MAINSIZE lots", 10, "not a size"), ("MAINSIZE", 1, "needs a value"),
    ("MAINSIZE 0", 10, "at least 8K"), ("CPUMODEL 31588", 10, "4 hexadecimal"),
    ("18G 3420 *", 1, "not a device number"), ("183-180 3420 *", 1, "not a device number"),
    ("2000 3420 *", 1, "beyond the last channel"), ("100-1FF 3420 *", 1, "at most 200"),
    ("00E 3505 *", 1, "defined twice"), ("180", 1, "needs a device type"),
    ("180 3420 missing.aws", 10, "missing.aws: cannot be opened"),
    ("180 3420 * r0", 12, "no option r0"), ('180 3420 "open', 10, "not closed"),
    ("180 3420 $(HOME)/t.aws", 10, "$(HOME) has no value"), ("00D 3525", 5, "name of a file"),
    ("00D 3525 no/such/folder", 10, "cannot be opened"),
    ("00C 3505 print.txt", 10, "already the file of device 00E"),
    ("00D 3525 machine.cnf", 10, "is this configuration"),
    ("00F 1403 other.txt fcb=1:13", 20, "fcb="), ("190 3330 d sf=shadow", 12, "shadow files")])
def test_a_bad_statement_is_refused_by_its_place_with_the_listing_kept(
        tmp_path, statement, column, cause):
    (tmp_path / "print.txt").write_text("YESTERDAY\n")
    result = ipl("host", tmp_path, f"00E 1403 print.txt\n{statement}\n", guest=WAIT)
    assert result.returncode == 2 and result.core is None
    assert result.stderr.startswith(f"machine.cnf:2:{column}: ") and cause in result.stderr
    assert (tmp_path / "print.txt").read_text() == "YESTERDAY\n"


@pytest.mark.parametrize("config, cause", [(TAPE, "not text"), ("INCLUDE machine.cnf", "8 deep"),
                                           ("INCLUDE gone.cnf", "gone.cnf: cannot be read")])
def test_a_configuration_that_cannot_be_read_is_refused(tmp_path, config, cause):
    result = ipl("host", tmp_path, config, guest=WAIT)
    assert result.returncode == 2 and cause in result.stderr


def test_a_file_outside_the_shared_folder_is_refused_with_the_remedy(tmp_path):
    (tmp_path / "inner").mkdir()
    (tmp_path / "t.aws").write_bytes(TAPE)
    result = ipl("iso", tmp_path / "inner", "180 3420 ../t.aws\n", "180")
    assert result.returncode == 2
    assert result.stderr.startswith("machine.cnf:1:10: ../t.aws: ") and "--share" in result.stderr


def changed(image, at, content):
    return image[:at] + content + image[at + len(content):]


def disk(folder, model=2311, options=()):
    return dasdinit(folder / "made", model, 2, options)


def compressed_tape(folder):
    (folder / "plain.aws").write_bytes(aws(b"A" * 4000))
    subprocess.run(["hetupd", "-z", "plain.aws", "made.het"], cwd=folder, check=True,
                   capture_output=True, stdin=subprocess.DEVNULL)
    return (folder / "made.het").read_bytes()


DAMAGED = {
    "aws cut in a block": ("3420 x.aws", lambda _: TAPE[:100], "byte 86, the file ends in"),
    "aws cut in a header": ("3420 x.aws", lambda _: TAPE[:-2], "byte 172, the file ends in"),
    "aws with a bad header": ("3420 x.aws", lambda _: changed(TAPE, 90, b"\x14"), "header"),
    "aws with a wrong length": ("3420 x.aws", lambda _: changed(TAPE, 0, b"\x40"), "header"),
    "text as a tape": ("3420 x.aws", lambda _: b"not a tape at all\n", "not a usable AWS tape"),
    "compressed het": ("3420 x.het", compressed_tape, "compressed HET"),
    "gzipped tape": ("3420 x.aws", lambda _: gzip.compress(TAPE), "gzip"),
    "simh cut short": ("3420 x.tap", lambda _: simh(b"AB", b"CD")[:-1], "SIMH tape: at byte 10"),
    "simh lengths differ": ("3420 x.tap", lambda _: changed(simh(b"AB"), 6, b"\4"), "differ"),
    "simh block too long": ("3420 x.tap", lambda _: simh(bytes(70000)), "65,535"),
    "compressed ckd": ("2311 x", lambda f: disk(f, options=["-z"]), "compressed CKD"),
    "empty disk": ("2311 x", lambda _: b"", "too short"),
    "tape as a disk": ("2311 x", lambda _: TAPE * 9, "not a CKD disk image"),
    "another model": ("3330 x", disk, "another type of disk"),
    "disk cut short": ("2311 x", lambda f: disk(f)[:-4096], "cut short"),
    "no heads": ("2311 x", lambda f: changed(disk(f), 8, bytes(4)), "header is damaged"),
    "first track": ("2311 x", lambda f: changed(disk(f), 523, b"\xF0"), "head 0 is damaged"),
    "part of a card": ("3505 x ebcdic", lambda _: bytes(100), "only 20 of its 80 bytes"),
    "binary as text": ("3505 x ascii", lambda _: bytes(80), "not text"),
}


@pytest.mark.parametrize("where, case", [("host", case) for case in DAMAGED]
                         + [("iso", "aws cut in a block"), ("iso", "compressed ckd")])
def test_a_bad_image_is_named_with_its_cause_and_left_as_it_was(tmp_path, where, case):
    statement, make, cause = DAMAGED[case]
    image, file = make(tmp_path), tmp_path / statement.split()[1]
    file.write_bytes(image)
    result = ipl(where, tmp_path, f"180 {statement}\n", "180")
    assert result.returncode == 2
    assert result.stderr.startswith(f"machine.cnf:1:10: {file.name}: ") and cause in result.stderr
    assert file.read_bytes() == image


def test_a_character_with_no_ebcdic_form_in_a_deck_is_refused_by_its_place(tmp_path):
    (tmp_path / "deck").write_text("FINE\nSAY “HELLO”\n")
    result = ipl("host", tmp_path, "00C 3505 deck\n", "00C")
    assert (result.returncode, result.stderr) == (2, "deck:2:5: U+201C has no EBCDIC form\n")


@pytest.mark.parametrize("at, damage, cause", [(4, b"\7", "home address"),
                                               (11, b"\xFF", "past its end")])
def test_a_damaged_track_is_an_equipment_check_that_is_named_and_not_written(
        tmp_path, at, damage, cause):
    trial, image = Trial(tmp_path), changed(disk(tmp_path), 512 + 13 * 4096 + at, damage)
    drive = trial.attach("190 2311 disk", image)
    trial.guest.run(drive, Ccw(0x07, struct.pack(">HHH", 0, 1, 3)), sense=1)
    trial.guest.run(drive, Ccw(0x1F, b"\xC0"), Ccw(0x19, bytes(5)), Ccw(0x15, bytes(16), SLI))
    trial.guest.run(drive, Ccw(0x07, bytes(6)), Ccw(0x06, 24))
    log = trial.run()
    assert [entry.status & 0xFF00 for entry in log[1::2]] == [0x0E00, 0x0C00, 0x0E00, 0x0C00]
    assert log[3].areas == [b"\x10"]
    assert "disk: cylinder 1 head 3 is damaged" in trial.result.stderr
    assert cause in trial.result.stderr and (trial.ours / "disk").read_bytes() == image


def test_a_listing_that_cannot_be_written_is_an_abnormal_end(tmp_path):
    guest = Guest()
    guest.run(0x00E, Ccw(0x09, ebcdic("LOST")))
    result = ipl("host", tmp_path, "00E 1403 /dev/full\n", guest=guest)
    assert result.returncode == 1 and "/dev/full: cannot be written" in result.stderr
