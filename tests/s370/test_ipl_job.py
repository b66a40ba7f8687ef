"""IPL as a job among others: at the operator's console, stopped, and waiting."""

import json

from harness import PROMPT, Console, glasshouse
from s370.channel_programs import SLI, Ccw, Guest, ebcdic
from s370.whole_machine import aws

CONFIG = "009 3215\n00E 1403 print.txt\n180 3420 ../t.aws\n"


def test_at_the_console_a_guest_converses_and_ctrl_c_loses_nothing(tmp_path):
    guest = Guest()
    line = guest.area(ebcdic(" " * 8))
    guest.run(0x009, Ccw(0x01, ebcdic("NAME? ")), Ccw(0x0A, 8, SLI, line))
    guest.run(0x00E, Ccw(0x09, 8, 0, line))
    guest.run(0x180, Ccw(0x01, 8, 0, line))
    guest.run(0x009, Ccw(0x09, ebcdic("SPINNING")))
    guest.spin("TIO", 0x009, while_condition=0)
    (tmp_path / "room").mkdir()
    (tmp_path / "room/machine.cnf").write_text(CONFIG)
    (tmp_path / "core").write_bytes(guest.image())
    (tmp_path / "t.aws").write_bytes(b"")

    with Console(cwd=tmp_path) as console:
        console.send("ipl HOST/room/machine.cnf load=HOST/core save=HOST/saved\r")
        console.expect(r"NAME\? ")
        console.send("Ada\r")
        assert console.expect("SPINNING\n").string == "Ada\nSPINNING\n"
        console.send("\x03")
        console.expect(PROMPT)
        assert "usage" in console.command("IPL")
    assert (tmp_path / "room/print.txt").read_text() == "Ada\n"
    assert (tmp_path / "t.aws").read_bytes() == aws(ebcdic("Ada     "))
    assert (tmp_path / "saved").read_bytes()[line:line + 3] == ebcdic("Ada")


def test_a_waiting_guest_uses_no_processor(tmp_path):
    guest = Guest()
    guest.wait()
    (tmp_path / "machine.cnf").write_text("009 3215\n")
    (tmp_path / "core").write_bytes(guest.image())
    result = glasshouse("ipl", "machine.cnf", "--load-core", "core", "--stats", "stats.json",
                        cwd=tmp_path)
    assert result.returncode == 0
    jobs = json.loads((tmp_path / "stats.json").read_text())["jobs"]
    job, = [job for job in jobs if job["machine"] == "S/370"]
    # It is idle for two seconds, after the five instructions that lead to its wait.
    assert job["instructions"] == 5 and job["cpu_seconds"] < 1
