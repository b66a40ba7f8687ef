"""The tape drives against Hercules, which reads AWS; a SIMH tape must behave as its AWS twin."""

import random
import struct

import pytest

from s370.channel_programs import CC, CD, NOP, SLI, Ccw, tic
from s370.whole_machine import Trial, aws, same, simh

WRITE, READ, REWIND, READ_BACKWARD, UNLOAD, ERASE_GAP, WRITE_MARK = 1, 2, 7, 0x0C, 0x0F, 0x17, 0x1F
BACK_BLOCK, BACK_FILE, FORWARD_BLOCK, FORWARD_FILE = 0x27, 0x2F, 0x37, 0x3F
MARK = b""


def wander(guest, tape, seed, steps):
    """Random motion, reading and writing. Gives the tape's blocks before and after.

    It keeps clear of one thing: Hercules stores old data on reading backward over a mark."""
    chance = random.Random(seed)
    first = [chance.randbytes(chance.choice([0, 1, 17, 80, 333])) for _ in range(12)]
    blocks, at = list(first), 0
    for _ in range(steps):
        command = chance.choice([READ, READ, READ, READ_BACKWARD, READ_BACKWARD, WRITE, WRITE,
                                 WRITE_MARK, BACK_BLOCK, FORWARD_BLOCK, BACK_FILE, FORWARD_FILE,
                                 NOP, ERASE_GAP, 0xCB])
        data = chance.choice([1, 17, 80, 400])
        if command == READ_BACKWARD and at and not blocks[at - 1]:
            command = BACK_BLOCK
        if command in (WRITE, WRITE_MARK):
            data = chance.randbytes(data)
            blocks[at:] = [data if command == WRITE else MARK]
            at += 1
        elif command in (READ, FORWARD_BLOCK):
            at = min(at + 1, len(blocks))
        elif command in (READ_BACKWARD, BACK_BLOCK):
            at = max(at - 1, 0)
        elif command == FORWARD_FILE:
            at = (blocks + [MARK]).index(MARK, at) + (MARK in blocks[at:])
        elif command == BACK_FILE:
            at = max([0] + [i for i in range(at) if not blocks[i]])
        guest.run(tape, Ccw(command, data, chance.choice([0, SLI])), sense=24)
    return first, blocks


@pytest.mark.parametrize("where, seed", [("host", 1), ("host", 2), ("iso", 3)])
def test_random_motion_reading_and_writing_agree(tmp_path, where, seed):
    trial = Trial(tmp_path)
    first, last = wander(trial.guest, 0x180, seed, 400)
    trial.attach("180 3420 t.aws", aws(*first))
    trial.agree(where)
    assert same((trial.ours / "t.aws").read_bytes(), aws(*last))


@pytest.mark.parametrize("name", ["t.tap", "misnamed.aws"])
def test_a_simh_tape_behaves_as_its_aws_twin(tmp_path, name):
    trial = Trial(tmp_path)
    wander(trial.guest, 0x180, 4, 200)
    first, last = wander(trial.guest, 0x181, 4, 200)
    trial.attach("180 3420 t.aws", aws(*first))
    trial.attach(f"181 3420 {name}", simh(*first))
    seen = [(entry.csw[8:], entry.areas) for entry in trial.run()]
    assert seen[:len(seen) // 2] == seen[len(seen) // 2:]
    assert same((trial.ours / name).read_bytes(), simh(*last))


def test_protection_unloading_rejection_and_the_end_of_the_reel_agree(tmp_path):
    trial = Trial(tmp_path)
    protected = trial.attach("180 3420 ro.aws ro", aws(b"KEEP", MARK))
    empty = trial.attach("181 3420 *")
    short = trial.attach("182 3420 short.aws maxsize=10000 eotmargin=5000", b"")
    for command in (WRITE, WRITE_MARK, ERASE_GAP, 0x06, 0xE4, 0x47, READ, UNLOAD, READ, NOP, 0xC3):
        for tape in (protected, empty):
            trial.guest.run(tape, Ccw(command, 4, SLI), sense=24)
    for _ in range(3):
        trial.guest.run(short, Ccw(WRITE, bytes(3000)), sense=24)
    trial.guest.run(short, Ccw(REWIND), sense=24)
    trial.agree()
    assert (trial.ours / "ro.aws").read_bytes() == aws(b"KEEP", MARK)


def test_a_write_beyond_the_reel_is_an_equipment_check_that_writes_nothing(tmp_path):
    trial = Trial(tmp_path)
    tape = trial.attach("180 3420 t.aws maxsizek=4 eotmargin=100", b"")
    trial.guest.run(tape, Ccw(WRITE, bytes(3000), CC), tic(0), sense=1)
    log = trial.run()
    assert (log[1].status, log[3].areas) == (0x0E00, [b"\x10"])
    assert (trial.ours / "t.aws").read_bytes() == aws(bytes(3000))


def test_blocks_in_chunks_and_the_longest_blocks_agree(tmp_path):
    trial, chance = Trial(tmp_path), random.Random(5)
    chunks = [(chance.randbytes(4096), 0, 0x80), (chance.randbytes(4096), 4096, 0),
              (chance.randbytes(9), 4096, 0x20)]
    tape = trial.attach("180 3420 t.aws", b"".join(
        struct.pack("<HHH", len(data), before, flags) + data for data, before, flags in chunks))
    trial.guest.run(tape, Ccw(READ, 9000, SLI))
    tape = trial.attach("181 3420 long.aws", b"")
    for _ in range(3):
        trial.guest.run(tape, Ccw(WRITE, chance.randbytes(65535)))
    trial.guest.run(tape, Ccw(READ_BACKWARD, 65535), Ccw(BACK_BLOCK), Ccw(READ, 65535))
    trial.agree()


def test_read_backward_chains_data_downward_and_a_mark_moves_nothing(tmp_path):
    trial = Trial(tmp_path)
    tape = trial.attach("180 2400 t.aws", aws(b"ABCDEFGH", MARK))
    trial.guest.run(tape, Ccw(FORWARD_FILE), Ccw(READ_BACKWARD, 4, SLI))
    trial.guest.run(tape, Ccw(READ_BACKWARD, 3, CD), Ccw(READ_BACKWARD, 5), sense=24)
    log = trial.run()
    assert (log[1].csw[8:], log[1].areas[1:]) == ("0d000004", [b"\xEE" * 4])
    assert (log[3].status, log[3].areas) == (0x0C00, [b"FGH", b"ABCDE"])
    assert log[5].areas == [bytes([0, 0x48, 0, 0, 0, 0]) + b"\xEE" * 18]


def test_simh_gaps_bad_blocks_and_stale_bytes_are_understood(tmp_path):
    trial = Trial(tmp_path)
    bad = struct.pack("<I2sI", 0x80000002, b"??", 0x80000002)
    tape = trial.attach("180 3420 t.tap",
                        simh(b"ODD") + b"\xFE\xFF\xFF\xFF" + bad + simh(MARK) + b"left over")
    for _ in range(4):
        trial.guest.run(tape, Ccw(READ, 3, SLI), sense=1)
    log = trial.run()
    assert [entry.status for entry in log[1::4]] == [0x0C00, 0x0E00, 0x0D00, 0x0E00]
    assert (log[1].areas, log[7].areas) == ([b"ODD"], [b"\x08"])
    assert "t.tap: the tape is taken to end with the mark before byte 30" in trial.result.stderr
