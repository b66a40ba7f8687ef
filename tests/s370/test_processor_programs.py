"""Directed programs for what one instruction cannot show: paging, keys, timers and long operands.

Each logs words, which must be the same on Hercules, on the host and through the ISO, and must be
what the manual says.
"""

import struct

import pytest

from s370.processor import machines
from s370.processor.assembly import assemble

LOG = 0xC00

# `BAL 14,note` logs register 0. Register 13 points to the end of the log.
FRAME = """
          PSW   MODE,begin
          ORG   0x58
          PSW   MODE,external
          PSW   MODE,svc
          PSW   MODE,program
          ORG   0x200
note      ST    0,0(13)
          LA    13,4(13)
          BCR   15,14
finish    ST    13,LOG-4
          LPSW  finished
finished  PSW   0x000A0000,0
begin     LA    13,LOG
"""
BC, EC = 0, 0x00080000

all_machines = pytest.mark.parametrize(
    "machine", [machines.on_hercules, machines.on_host, machines.on_host_translating,
                machines.through_iso],
    ids=lambda machine: machine.__name__)


def logged(machine, folder, source, more=b"", megabytes=2, **constants):
    defaults = {"MODE": EC, "LOG": LOG, "external": 0, "svc": 0, "program": 0}
    page, _ = assemble(FRAME + source, **(defaults | constants))
    core = machine(folder, page + more, megabytes)
    end, = struct.unpack_from(">I", core, LOG - 4)
    return list(struct.unpack_from(f">{(end - LOG) // 4}I", core, LOG))


# For each format: the tables are copied to X'8000', with every page of segment X'300000' invalid.
PAGING = """
          LA    12,formats
format    LM    1,2,4(12)
          ST    2,page_mask
          LM    2,3,work_tables
          NC    next_frame(4),page_mask
          LR    4,1
          LR    5,3
          MVCL  2,4
          LCTL  0,0,0(12)
          LCTL  1,1,work_tables
          PTLB
          STOSM scratch,4
          LM    2,5,filling
          MVCL  2,4                       # faults at each page, and goes on
          LM    2,5,filling
          CLCL  2,4
          LR    0,3
          BAL   14,note
          L     2,filling
          LRA   0,0(2)
          BAL   14,note
          L     1,page_table
          IPTE  1,2
          MVC   scratch(4),0(2)           # faults anew, and finds a fresh frame
          STNSM scratch+4,0xFB
          L     0,scratch
          BAL   14,note
          LA    12,12(12)
          C     12,formats_end
          BL    format
          B     finish

program   STM   0,1,saved                 # gives the page the next frame down
          L     0,0x8C
          BAL   14,note
          L     0,0x90
          N     0,page_mask
          BAL   14,note
          LR    1,0
          LRA   1,0(1)
          L     0,next_frame
          A     0,page_mask
          ST    0,next_frame
          SRL   0,8
          STH   0,0(1)
          LM    0,1,saved
          LPSW  0x28

saved       WORD 0,0
scratch     WORD 0,0
page_mask   WORD 0
next_frame  WORD FRAMES
work_tables WORD 0x0F008000,0x1000
page_table  WORD 0x8800
filling     WORD 0x3007F0,0x2000,0,0xC1000000
formats     WORD 0x400000,0x1000,-2048,0x800000,0x2000,-4096
            WORD 0x500000,0x3000,-2048,0x900000,0x4000,-4096
formats_end WORD formats_end
"""


def paging_tables(page_size, segment_size):
    segments = [1] * 256
    segments[0], segments[0x300000 // segment_size] = 0xF0008400, 0xF0008800
    identity = [page * page_size >> 8 for page in range(512)]
    invalid = [8 if page_size == 4096 else 4] * 512
    return struct.pack(">256I1024H", *segments, *identity, *invalid).ljust(4096, b"\0")


@all_machines
def test_a_long_move_is_paged_in_on_demand_in_all_four_formats(tmp_path, machine):
    formats = [(2048, 1 << 16), (4096, 1 << 16), (2048, 1 << 20), (4096, 1 << 20)]
    expected, frame = [], 0x100000
    for size, _ in formats:
        frame &= -size
        first_frame = frame - size
        for page in range(0x300000, 0x3027F0, size):
            expected += [0x00020011, page]
            frame -= size
        expected += [0, first_frame + 0x7F0, 0x00060011, 0x300000, 0]
        frame -= size
    tables = b"".join(paging_tables(*sizes) for sizes in formats)
    assert logged(machine, tmp_path, PAGING, tables, FRAMES=0x100000) == expected


KEYS = """
          LM    1,2,blocks
          MVC   0(2,2),return_
          LA    3,0x30
          SSK   3,1
          LA    3,0x58
          SSK   3,2
          BAL   12,show                   # 30 58
          SPKA  0x30
          L     4,0(1)
          BAL   12,show                   # referenced
          SPKA  0x30
          ST    4,0(1)
          BAL   12,show                   # and changed
          LA    3,0x30
          SSK   3,1
          SPKA  0x30
          ST    4,0(1)                    # a block is marked anew after SSK
          ST    4,0x7FE(1)                # protection, in the second block only
          L     4,0(2)                    # fetch protection
          BAL   12,show
          L     0,0x7FC(1)                # nothing of the word was stored
          BAL   14,note
          RRB   0(1)
          BAL   12,show
          L     4,0(1)                    # and after RRB
          BAL   12,show
          SPKA  0x50
          BALR  14,2                      # the right key may run it
          SPKA  0x30
          MVC   0(4,1),blocks
          SPKA  0x50
          MVC   0(4,1),blocks             # what the last key could store, this may not
          SPKA  0
          MVC   0x68(8),last_psw
          SPKA  0x30
          BALR  14,2                      # the wrong key may not
last      L     0,0x8C
          N     0,code_only
          BAL   14,note
          B     finish

show      SPKA  0
          SR    0,0
          ISK   0,1
          SLL   0,8
          ISK   0,2
          BAL   14,note
          BCR   15,12
program   L     0,0x8C
          BAL   14,note
          LPSW  0x28
return_   BCR   15,14
blocks    WORD  0x5000,0x5800
code_only WORD  0xFFFF
last_psw  PSW   MODE,last
"""


@all_machines
def test_each_block_has_its_own_key_and_its_own_record(tmp_path, machine):
    assert logged(machine, tmp_path, KEYS) == [
        0x3058, 0x3458, 0x3658, 0x00040004, 0x00040004, 0x3658, 0, 0x3258, 0x3658, 0x00060004, 4]


# Each timer is set to about 20 ms, once in a wait and once in a loop. Logged: the code, and whether
# the TOD clock shows that at least half of that has passed.
TIMERS = """
          LA    12,waiting
          BAL   11,timers
          LA    12,spinning
          BAL   11,timers
          B     finish

timers    LCTL  0,0,interval_mask
          MVC   0x50(4),far
          MVC   0x58(8),drain_psw
          STOSM scratch,1                 # it went negative at the start
drained   STNSM scratch,0xFE
          MVC   0x58(8),external_psw
          STCK  started
          MVC   0x50(4),interval
          BAL   10,await_
          LCTL  0,0,comparator_mask
          STCK  started
          LM    2,3,started
          AL    3,period+4
          BC    12,no_carry
          AL    2,one
no_carry  STM   2,3,scratch
          SCKC  scratch
          BAL   10,await_
          LCTL  0,0,timer_mask
          STCK  started
          SPT   period
          BAL   10,await_
          STPT  scratch
          L     0,scratch
          SRL   0,31
          BAL   14,note
          BCR   15,11

await_    LPSW  0(12)
spin      B     spin
external  LH    0,CODE
          BAL   14,note
          STCK  scratch
          LM    2,3,scratch
          LM    4,5,started
          SRDL  2,12
          SRDL  4,12
          SR    3,5
          SR    0,0
          C     3,half_period
          BL    early
          LA    0,1
early     BAL   14,note
          BCR   15,10

waiting         PSW  MODE+0x01020000,0
spinning        PSW  MODE+0x01000000,spin
drain_psw       PSW  MODE,drained
external_psw    PSW  MODE,external
started         PSW  0,0
scratch         PSW  0,0
period          PSW  0,20000<<12
half_period     WORD 10000
interval        WORD 76800//50
far             WORD 0x7FFFFFFF
one             WORD 1
interval_mask   WORD 0x80
comparator_mask WORD 0x800
timer_mask      WORD 0x400
"""


@all_machines
@pytest.mark.parametrize("mode, code", [(BC, 0x1A), (EC, 0x86)], ids=["BC", "EC"])
def test_each_timer_interrupts_a_wait_and_a_loop_and_not_early(tmp_path, machine, mode, code):
    assert logged(machine, tmp_path, TIMERS, MODE=mode, CODE=code) == 2 * [
        0x0080, 1, 0x1004, 1, 0x1005, 1, 1]


WHOLE_STORAGE = """
          LM    2,5,filling
          MVCL  2,4                       # 15 MB of padding, up to the last byte
          STM   2,5,0(13)
          LA    13,16(13)
          L     1,odd_one
          MVI   0(1),0
          LM    2,5,filling
          CLCL  2,4
          STM   2,3,0(13)
          LA    13,8(13)
          L     1,top
          MVC   0(8,1),text               # an operand wraps to address 0
          L     0,0
          BAL   14,note
          L     0,2(1)
          BAL   14,note
          MVC   2(6,1),far_code           # and so does an instruction
          BAL   14,2(1)
          BAL   14,note
          MVI   changed+3,7               # the next instruction is fetched as altered
changed   LA    0,0
          BAL   14,note
          B     finish
far_code  LA    0,0x123
          BCR   15,14
filling   WORD  0x100000,0xF00000,0,0x5C000000
odd_one   WORD  0xABCDEF
top       WORD  0xFFFFFC
text      WORD  0x11223344,0x55667788
"""


@all_machines
def test_all_sixteen_megabytes_can_be_used_and_addresses_wrap(tmp_path, machine):
    assert logged(machine, tmp_path, WHOLE_STORAGE, megabytes=16) == [
        0, 0, 0, 0x5C000000, 0xABCDEF, 0x1000000 - 0xABCDEF, 0x55667788, 0x33445566, 0x123, 7]
