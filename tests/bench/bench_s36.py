"""The System/36 through the ISO, against simh's native System/3 on the same bytes.

The loops keep to what the two machines share: no backward jumps, and no negative numbers."""
import math
import re
import struct
import subprocess
import tempfile
from pathlib import Path

from harness import Console
from timing import median_seconds

# The answer is left at a known address, for simh to examine, and printed by the System/36.
FRAME = """
BENCH    START 0
         B     AGAIN
ANSWER   DC    DL12'0'
DONE     $LIST FIELD-ANSWER
         $EOJ
AGAIN    EQU   *
{body}
         SLC   ROUNDS,UNIT
         BH    AGAIN
         B     DONE
ROUNDS   DC    IL3'{rounds}'
UNIT     DC    IL3'1'
ONE      DC    DL1'1'
{data}
         END   BENCH
"""
ANSWER = range(4, 16)

WORKLOADS = {
    "binary arithmetic and bit tests": (1500000, """
         ALC   SUM,STEP
         ALC   STEP,UNIT4
         TBN   SUM-1,X'50'
         JF    SKIP
         SBF   SUM,X'01'
         CLI   SUM,X'20'
         JH    SKIP
         AZ    ANSWER,ONE
SKIP     EQU   *""", """
SUM      DC    IL4'0'
STEP     DC    IL4'12345'
UNIT4    DC    IL4'1'"""),
    "an indexed walk, with calls": (8000, """
         LA    TABLE,1
WALK     B     VISIT
         LA    1(,1),1
         CLI   1(,1),X'FF'
         BNE   WALK
         J     WALKED
VISIT    ST    BACK+3,8
         ALC   0(1,1),1(,1)
         SBF   0(,1),X'80'
         CLI   0(,1),3
         JNE   BACK
         AZ    ANSWER,ONE
BACK     B     0
WALKED   EQU   *""", """
TABLE    EQU   *
         DC    50XL4'01020305'
         DC    XL1'FF'"""),
    "decimal, editing and moves": (300000, """
         ZAZ   WORK,PRICE
         AZ    WORK,TAX
         SZ    WORK,ONE
         AZ    ANSWER,WORK
         MVC   LINE,BLANKS
         MVC   LINE-60(10),MASK
         ED    LINE-60(10),WORK
         ITC   LINE-69(9),BLANKS
         CLC   LINE-60(2),ANSWER
         JNE   OTHER
         AZ    PRICE,ONE
OTHER    EQU   *""", """
PRICE    DC    DL7'12345'
TAX      DC    DL5'675'
WORK     DS    DL8
MASK     DC    XL10'2020206B2020204B2020'
LINE     DS    CL80
BLANKS   DC    CL80' '"""),
}


def root_of(load_member):
    """The heading and name come first, then six numbers, and then the root's length and bytes."""
    at = 15 + struct.unpack_from(">I", load_member, 11)[0] + 6 * 4
    return load_member[at + 4:][:struct.unpack_from(">I", load_member, at)[0]]


def simh_commands(image):
    lines = ["d LEVEL 0", *(f"d 0{address:X} 0{byte:02X}" for address, byte in enumerate(image)),
             "d IAR0 0", f"break 0{ANSWER.stop:X}", "cont", *(f"e 0{at:X}" for at in ANSWER),
             "quit"]
    return "\n".join(lines) + "\n"


def on_simh(commands):
    output = subprocess.run(["system3", commands], stdin=subprocess.DEVNULL, capture_output=True,
                            text=True, check=True).stdout
    return bytes.fromhex("".join(re.findall(r"^[0-9A-F]+:\t(..)$", output, re.M))).decode("cp037")


def prepare(console, folder, name, rounds, body, data):
    (folder / f"{name}.s36").write_text(FRAME.format(rounds=rounds, body=body, data=data))
    (folder / "link.ocl").write_text(f"OLINK {name},,,#LIBRARY\n")
    console.command("RUN HOST/link.ocl")
    console.command(f"COPY #LIBRARY/{name}.LOAD HOST/{name}.load")
    image = root_of((folder / f"{name}.load").read_bytes())
    (folder / f"{name}.ini").write_text(simh_commands(image))


def compare(console, folder, name):
    """The medians here and on simh, for all the rounds and then for one."""
    answers = set()
    times = median_seconds(
        lambda: answers.add(console.command(f"RUN HOST/{name}.load").strip()),
        lambda: answers.add(on_simh(folder / f"{name}.ini")),
        lambda: console.command("RUN HOST/once.load"), lambda: on_simh(folder / "once.ini"))
    assert len(answers) == 1 and int(min(answers)) > 0, answers
    return times


def run(report):
    ratios = []
    with tempfile.TemporaryDirectory() as share, Console("--share", share) as console:
        folder = Path(share)
        for number, (title, (rounds, body, data)) in enumerate(WORKLOADS.items()):
            prepare(console, folder, f"loop{number}", rounds, body, data)
            prepare(console, folder, "once", 1, body, data)
            ours, theirs, our_start, their_start = compare(console, folder, f"loop{number}")
            ratios.append((theirs - their_start) / (ours - our_start))
            report.note(f"{title}: {ours - our_start:.2f} s, and {theirs - their_start:.2f} s on "
                        f"simh ({ratios[-1]:.2f}); "
                        f"start-up {our_start:.3f} and {their_start:.3f} s")
    report.target("S/36 against simh's system3, geometric mean",
                  math.prod(ratios) ** (1 / len(ratios)), at_least=0.1)
    report.target("S/36 against simh's system3, the slowest loop", min(ratios), at_least=0.1)
