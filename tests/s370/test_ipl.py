"""The whole machine: IPL, the console's keyboard, and each way in which a run ends."""

import struct
import subprocess
import time

import pytest

from s370 import hercules
from s370.channel_programs import CC, NOP, SLI, Ccw, Guest, ebcdic, tic
from s370.whole_machine import CONFIG, LOADED, aws, command, dasdinit, ipl, same

WRITE_LINE, READ_LINE, CONSOLE = 0x09, 0x0A, 0x009
WITH_CONSOLE = "CODEPAGE 819/037\n009 3215\n"
BOTH = pytest.mark.parametrize("where", ["host", "iso"])


def ccw(code, address, flags, count):
    return struct.pack(">IBxH", code << 24 | address, flags, count)


def loader(read, psw=0x00000000_00000400):
    """Two records: one loads the other at 400, where it stores its mark and ends in a wait."""
    program = bytes.fromhex("D203 0500 0418 8200 0410 000000000000 00020000 00C0FFEE C9D7D35A")
    return struct.pack(">Q", psw) + ccw(read, 0x400, CC | SLI, 200) + ccw(NOP, 0, SLI, 1), program


def loadable_files(folder, psw):
    first, program = loader(0x02, psw)
    (folder / "deck").write_bytes(first.ljust(80, b"\0") + program.ljust(80, b"\0"))
    (folder / "tape.aws").write_bytes(aws(first, program))
    # dasdinit leaves room for these two records after keys IPL1 and IPL2.
    disk = bytearray(dasdinit(folder / "disk", 2314, 1))
    for key, data in zip(("IPL1", "IPL2"), loader(0x06, psw)):
        at = disk.index(ebcdic(key)) + 4
        disk[at:at + len(data)] = data
    (folder / "disk").write_bytes(disk)
    return hercules.configuration("00C 3505 deck ebcdic", "180 3420 tape.aws", "290 2314 disk")


@pytest.mark.parametrize("where, address, psw", [
    ("host", "00C", 0x400), ("host", "180", 0x400), ("host", "290", 0x400),
    ("host", "180", 0x00080000_00000400), ("iso", "c", 0x400), ("iso", "290", 0x400)])
def test_ipl_leaves_storage_as_hercules_does(tmp_path, where, address, psw):
    config = loadable_files(tmp_path, psw)
    oracle = hercules.run(tmp_path, config, ipl=int(address, 16))
    result = ipl(where, tmp_path, config, address)
    assert (result.returncode, result.stdout) == (0, "")
    assert result.stderr == "disabled wait, PSW=00020000 00C0FFEE\n"
    assert result.core[0x500:0x504] == ebcdic("IPL!")
    # The interval timer is left out, and so is the CSW, which an IPL need not store.
    assert same(result.core[:0x40] + result.core[0x54:], oracle.core[:0x40] + oracle.core[0x54:])


def test_with_no_address_a_disk_is_preferred_then_a_tape_then_a_deck(tmp_path):
    lines = loadable_files(tmp_path, 0x400).splitlines(keepends=True)
    for address in ("290", "180", "00C"):
        result = ipl("host", tmp_path, "".join(lines))
        assert f"IPL is from {address}" in result.stderr and "C0FFEE" in result.stderr
        lines.pop()
    result = ipl("host", tmp_path, "".join(lines))
    assert result.returncode == 2 and "no disk, tape or deck" in result.stderr


@pytest.mark.parametrize("where, tape, cause", [
    ("iso", aws(), "unit check"), ("host", aws(b""), "end of a file"),
    ("host", aws(bytes(24)), "no valid channel program"),
    ("host", aws(bytes(8) + ccw(NOP, 0, CC, 1) + ccw(0x08, 8, 0, 0)), "does not end"),
    ("host", aws(*loader(0x02, 0xFF080000_00000400)), "PSW that it loads is not valid")])
def test_a_failed_ipl_says_why_and_keeps_the_old_listing(tmp_path, where, tape, cause):
    (tmp_path / "t.aws").write_bytes(tape)
    (tmp_path / "print.txt").write_text("OLD\n")
    result = ipl(where, tmp_path, "00E 1403 print.txt\n180 3420 t.aws\n", "180")
    assert result.returncode == 1
    assert "IPL from 180 (t.aws) failed" in result.stderr and cause in result.stderr
    assert (tmp_path / "print.txt").read_text() == "OLD\n"


@pytest.mark.parametrize("address, cause", [("181", "no device 181"), ("TAPE", "not a device")])
def test_an_address_that_is_no_device_is_bad_usage(tmp_path, address, cause):
    result = ipl("host", tmp_path, WITH_CONSOLE, address)
    assert result.returncode == 2 and cause in result.stderr


def test_a_core_image_must_fit_and_all_storage_is_saved(tmp_path):
    wait = struct.pack(">II", 0x00020000, 0x1234)
    assert len(ipl("host", tmp_path, "MAINSIZE 16", guest=wait).core) == 16 << 20
    result = ipl("host", tmp_path, "MAINSIZE 64K", guest=wait.ljust(65537, b"\0"))
    assert result.returncode == 2 and "larger than the 64K" in result.stderr


def test_an_interruption_loop_is_an_abnormal_end(tmp_path):
    result = ipl("host", tmp_path, "", guest=bytes(8))
    assert result.returncode == 1 and "interruption loop" in result.stderr


def echo(guest, length):
    line = guest.area(ebcdic(" " * length))
    guest.run(CONSOLE, Ccw(READ_LINE, length, SLI, line), Ccw(WRITE_LINE, length, 0, line))


@BOTH
def test_the_console_reads_and_types_utf8_and_the_run_ends_at_a_read(tmp_path, where):
    guest = Guest()
    guest.run(CONSOLE, Ccw(0x01, ebcdic("Name?  ")))
    for _ in range(5):
        echo(guest, 20)
    result = ipl(where, tmp_path, WITH_CONSOLE, guest=guest, typed="café ¬5¢ [a|b]\r\n\n5 €\nlast")
    assert (result.returncode, result.stdout) == (0, "Name?\ncafé ¬5¢ [a|b]\n\n5\nlast\n")
    assert result.stderr.startswith("standard input:3:3: U+20AC") and "wait" not in result.stderr


def test_attention_and_console_reads_agree_with_hercules(tmp_path):
    guest, lines = Guest(), ["abc", "abcde", "abcdefg"]
    for _ in lines:
        # Hercules loses a line typed at a busy console, so another console asks for it.
        guest.start(0x00A, Ccw(WRITE_LINE, ebcdic("TYPE NOW")))
        guest.spin("TIO", 0x00A, while_condition=2)
        guest.wait("attention")
        guest.run(CONSOLE, Ccw(READ_LINE, 5))
    config = hercules.configuration("009 3215-C /", "00A 3215-C %")
    result = ipl("host", tmp_path, config, guest=guest, typed="\n".join(lines))
    with hercules.Session(tmp_path, config) as session:
        session.when_stopped(f"loadcore {LOADED} 0", hercules.LOADED)
        session.send("restart")
        for line in lines:
            session.expect("TYPE NOW")
            session.send("/" + line)
        session.expect(hercules.DISABLED_WAIT)
        session.when_stopped("savecore oracle.core 0 7FFFF", hercules.SAVED)
    assert guest.log(result.core) == guest.log((tmp_path / "oracle.core").read_bytes())


@BOTH
def test_the_request_key_is_pressed_once_for_each_line_and_two_idle_seconds_end(tmp_path, where):
    guest = Guest()
    for _ in range(2):
        guest.wait("attention")
        echo(guest, 10)
    guest.wait("attention")
    guest.wait("never")
    result = ipl(where, tmp_path, WITH_CONSOLE, guest=guest, typed="one\ntwo\nunread\n")
    assert (result.returncode, result.stdout) == (0, "one\ntwo\n")
    assert result.stderr == "standard input:3:1: the guest went idle without reading this line\n"
    waits = [(entry.device, entry.status) for entry in guest.log(result.core)
             if entry.label in ("attention", "never")]
    assert waits == [(CONSOLE, 0x8000)] * 3 + [(0, 0)]


def test_a_guest_that_polls_for_its_read_is_served(tmp_path):
    guest = Guest()
    for _ in range(2):
        guest.start(CONSOLE, Ccw(READ_LINE, 4, SLI))
        guest.spin("TIO", CONSOLE, while_condition=2)
        guest.run(CONSOLE, Ccw(WRITE_LINE, ebcdic("READ")))
    result = ipl("host", tmp_path, WITH_CONSOLE, guest=guest, typed="line\n")
    assert (result.returncode, result.stdout, result.stderr) == (0, "READ\n", "")


def test_output_started_before_a_disabled_wait_is_finished(tmp_path):
    guest = Guest()
    guest.start(0x00E, *[Ccw(0x09, ebcdic("LINE"), CC)] * 999, Ccw(0x09, ebcdic("LINE")))
    guest.start(CONSOLE, Ccw(NOP, 1, CC), tic(0))
    assert ipl("host", tmp_path, WITH_CONSOLE + "00E 1403 print.txt", guest=guest).returncode == 0
    assert (tmp_path / "print.txt").read_text() == "LINE\n" * 1000


@BOTH
def test_a_guest_waits_for_input_to_come_with_its_files_written(tmp_path, where):
    guest = Guest()
    guest.run(0x00E, Ccw(0x09, ebcdic("LISTING")))
    guest.run(CONSOLE, Ccw(WRITE_LINE, ebcdic("READY")))
    echo(guest, 10)
    echo(guest, 10)
    (tmp_path / CONFIG).write_text(WITH_CONSOLE + "00E 1403 print.txt\n")
    (tmp_path / LOADED).write_bytes(guest.image())
    with subprocess.Popen(["timeout", "100", *command(where, load=LOADED)], cwd=tmp_path, text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=1) as process:
        assert process.stdout.readline() == "READY\n"
        while (tmp_path / "print.txt").read_text() != "LISTING\n":
            assert process.poll() is None
            time.sleep(0.01)
        process.stdin.write("hello\n")
        assert process.stdout.readline() == "hello\n"
        process.stdin.close()
        assert process.wait() == 0
