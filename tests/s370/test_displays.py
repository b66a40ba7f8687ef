"""3270 displays of `ipl`, with Debian's s3270 as the terminal."""

import re
import shutil
import socket
import subprocess
from contextlib import contextmanager

from harness import LAUNCHER, PATIENCE, glasshouse
from s370.assembler.tool import EXAMPLES, asm

# Writes two fields, and then reads the display back in four ways without waiting for a key.
READER = """\
CORE     START 0
         USING CORE,0
         DC    X'00000000',A(LISTEN)
         ORG   CORE+X'78'
         DC    X'00000000',A(READY)
         ORG   CORE+X'200'
LISTEN   LA    1,WRITE
         LA    2,X'C0'
         BAL   14,EXCP
         MVC   NOTREADY,X'44'
         LA    1,SENSE
         BAL   14,EXCP
         LPSW  WAIT
READY    LA    2,X'C1'
         LA    1,WRITE
         BAL   14,EXCP
         LA    1,PARTS
         BAL   14,EXCP
         LPSW  STOP
EXCP     ST    1,X'48'
         SIO   0(2)
POLL     TIO   0(2)
         BC    2,POLL
         BR    14
         DS    0D
WAIT     DC    X'80020000',A(0)
STOP     DC    X'00020000',A(1)
SENSE    CCW   X'04',SENSED,0,1
WRITE    CCW   X'05',PANEL,X'60',PANELEND-PANEL
         CCW   X'03',0,X'60',1
         CCW   X'02',BUFFER,X'60',12
         CCW   X'06',MODIFIED,X'20',24
PARTS    CCW   X'0B',0,X'60',1
         CCW   X'01',SECOND,X'40',4
         CCW   X'06',LATTER,X'40',8
         CCW   X'01',SECOND,X'40',4
         CCW   X'02',TAIL,X'20',7
PANEL    DC    X'C21DC1',C'ONE',X'1100FF1DC1',C'UP'
PANELEND EQU   *
SECOND   DC    X'C21100FF'
         ORG   CORE+X'800'
NOTREADY DS    X
SENSED   DS    XL15
BUFFER   DS    XL16
MODIFIED DS    XL32
LATTER   DS    XL16
TAIL     DS    XL16
         END
"""


@contextmanager
def machine(folder, configuration, displays, *options):
    """Gives the launcher's process, and the port of each display by its address."""
    process = subprocess.Popen(
        [LAUNCHER, "ipl", configuration, "--load-core", "guest.core", "--port", "0", "--timeout",
         str(PATIENCE), *options], cwd=folder, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
        text=True)
    try:
        notes = "".join(process.stderr.readline() for _ in range(displays))
        yield process, dict(re.findall(r"display (\w+) is at tn3270 (127\.0\.0\.1:\d+)", notes))
    finally:
        process.terminate()
        process.communicate()


def s3270(*actions):
    """The lines of data that the actions show."""
    result = subprocess.run(["s3270", "-model", "3278-2"], input="\n".join(actions) + "\n",
                            capture_output=True, text=True, timeout=PATIENCE)
    assert "\nerror\n" not in result.stdout, result.stdout
    return [line[6:].strip() for line in result.stdout.splitlines() if line.startswith("data: ")]


def test_s3270_reads_a_screen_and_sends_a_field_and_may_connect_again(tmp_path):
    asm(EXAMPLES / "screen.asm", "CORE=guest.core", cwd=tmp_path)
    shutil.copy(EXAMPLES / "screen.cnf", tmp_path)
    with machine(tmp_path, "screen.cnf", 1) as (process, ports):
        connect = f"Connect({ports['0C0']})", "Wait(InputField)"
        shown = s3270(*connect, "Ascii(1,0,80)", "Ascii(3,0,80)", "Ascii(5,0,80)",
                      'String("Ada 370")', "Enter", "Wait(InputField)", "Ascii(5,0,80)",
                      "Disconnect", *connect, "Ascii(5,0,80)", "Toggle(aidWait,clear)", "PF(3)",
                      "Wait(Disconnect)")
        assert shown == ["A SYSTEM/370 WITH NO OPERATING SYSTEM", "YOUR NAME:", "",
                         "HELLO, Ada 370", "HELLO, Ada 370"]
        assert process.wait() == 0
        assert process.stderr.read() == "disabled wait, PSW=00020000 00003270\n"


def test_reads_ask_the_terminal_and_start_where_a_chained_write_stopped(tmp_path):
    (tmp_path / "reader.asm").write_text(READER)
    asm("reader.asm", "CORE=guest.core", cwd=tmp_path)
    (tmp_path / "two.cnf").write_text("INCLUDE more.cnf\n")
    (tmp_path / "more.cnf").write_text("MAINSIZE 64K\n0C0.2 3270\n", encoding="utf-16")
    with machine(tmp_path, "two.cnf", 2, "--save-core", "saved") as (process, ports):
        s3270(f"Connect({ports['0C1']})", "Wait(Disconnect)")
        assert process.wait() == 0
    core = (tmp_path / "saved").read_bytes()[0x800:]
    assert core[:2].hex() == "0240"  # unit check, and intervention required
    assert core[0x10:0x1C].hex() == "604040" "1dc1d6d5c5" "00000000"
    assert core[0x20:0x2F].hex() == "604040" "1140c1d6d5c5" "11c440e4d7" "00"
    assert core[0x40:0x48].hex() == "604040" "11c440e4d7"
    assert core[0x50:0x57].hex() == "604040" "1dc1e4d7"


def test_a_port_that_is_taken_is_refused_only_if_it_was_asked_for(tmp_path):
    (tmp_path / "stop.core").write_bytes(bytes.fromhex("0002000000000001"))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        (tmp_path / "one.cnf").write_text(f"CNSLPORT {port}\n0C0 3270\n")
        command = "ipl", "one.cnf", "--load-core", "stop.core"
        refused = glasshouse(*command, "--port", port, cwd=tmp_path)
        moved = glasshouse(*command, cwd=tmp_path)
    assert refused.returncode == 2 and f"port {port}" in refused.stderr
    assert moved.returncode == 0
    assert int(re.match(r"display 0C0 is at tn3270 127\.0\.0\.1:(\d+)\n", moved.stderr)[1]) != port
