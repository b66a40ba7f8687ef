"""A guest program that runs a table of cases, so that one core image serves every machine.

A case is the whole state for one instruction. Its operands lie in a window of two halves, either
side of a page boundary; the instruction lies among SVCs, either side of another. The first
interruption ends the case, and the driver writes the state back over it.
"""

from s370.processor.assembly import assemble

MEGABYTES = 8
OTHER_PREFIX = 0x4000
LOW_PAGE, HIGH_PAGE = 0x10000, 0x11000  # the window's halves are the ends of these
CODE = 0x13000 - 16
TABLES = 0x20000
CASES = 0x100000
HALF = 256


def layout(**lengths):
    fields, offset = {}, 0
    for name, length in lengths.items():
        fields[name] = slice(offset, offset + length)
        offset += length
    return fields, offset


# `codes` is low storage from X'84'; `ending` is the address of the old PSW.
FIELDS, CASE_SIZE = layout(gr=64, fpr=32, cr=64, psw=8, prefix=4, halves=8, keys=2, ending=2,
                           codes=28, spare=12, code=32, window=2 * HALF)
CAPACITY = ((MEGABYTES << 20) - CASES) // CASE_SIZE
RESTART, EXTERNAL, SVC, PROGRAM = 0x08, 0x18, 0x20, 0x28

SOURCE = """
          PSW   0x00080000,start
          ORG   0x58
          PSW   0x00080000,external
          PSW   0x00080000,svc
          PSW   0x00080000,program
          ORG   0x200
start     MVC   0(8),restarted_psw
          L     1,other_prefix
          LA    2,0
          L     3,page_size
          LR    4,1
          LR    5,3
          MVCL  4,2                       # the driver is the same under either prefix
          L     12,first_case
next      L     1,cursor
          ST    12,0(1)
          L     1,code_place
          MVC   0(32,1),code(12)
          LM    1,2,halves(12)
          MVC   0(256,1),window(12)
          MVC   0(256,2),window+256(12)
          IC    3,keys(12)
          SSKE  3,1                       # Hercules mixes the two keys of a page in RRB
          IC    3,keys+1(12)
          SSKE  3,2
          LD    0,fpr(12)
          LD    2,fpr+8(12)
          LD    4,fpr+16(12)
          LD    6,fpr+24(12)
          SPX   prefix(12)
          MVC   case_psw(8),psw(12)
          LCTL  0,15,cr(12)
          PTLB
          LM    0,15,gr(12)
          LPSW  case_psw

restarted MVI   class_+1,0x08
          B     record
external  MVI   class_+1,0x18
          B     record
svc       MVI   class_+1,0x20
          B     record
program   MVI   class_+1,0x28
record    STM   0,15,registers
          L     12,cursor
          L     12,0(12)
          MVC   gr(64,12),registers
          STD   0,fpr(12)
          STD   2,fpr+8(12)
          STD   4,fpr+16(12)
          STD   6,fpr+24(12)
          STCTL 0,15,cr(12)
          LCTL  0,0,zero
          LH    1,class_
          STH   1,ending(12)
          MVC   psw(8,12),0(1)
          MVC   codes(28,12),0x84
          XC    0x84(28),0x84
          STPX  prefix(12)
          LM    1,2,halves(12)
          ISK   3,1
          STC   3,keys(12)
          ISK   3,2
          STC   3,keys+1(12)
          MVC   window(256,12),0(1)
          MVC   window+256(256,12),0(2)
          LA    12,case_size(12)
          C     12,last_case
          BL    next
          SPX   zero
          LPSW  finished

finished      PSW  0x000A0000,0
restarted_psw PSW  0x00080000,restarted
case_psw      PSW  0,0
zero          WORD 0
class_        WORD 0
page_size     WORD 4096
cursor        WORD 0x1000
other_prefix  WORD OTHER_PREFIX
code_place    WORD CODE
first_case    WORD CASES
last_case     WORD END
registers     WORD 0
"""


def core_image(tables, cases):
    assert len(cases) <= CAPACITY and TABLES + len(tables) <= CASES
    page, _ = assemble(SOURCE, OTHER_PREFIX=OTHER_PREFIX, CODE=CODE, CASES=CASES,
                       END=CASES + len(cases) * CASE_SIZE, case_size=CASE_SIZE,
                       **{name: field.start for name, field in FIELDS.items()})
    return (page.ljust(TABLES, b"\0") + tables).ljust(CASES, b"\0") + b"".join(cases)


def result(core, index):
    return core[CASES + index * CASE_SIZE:CASES + (index + 1) * CASE_SIZE]
