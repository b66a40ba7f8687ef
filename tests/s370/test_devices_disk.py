"""The CKD disks against Hercules, on volumes made by dasdinit: status, sense, storage and image."""

import random
import struct

import pytest

from s370.channel_programs import CD, NOP, SKIP, SLI, Ccw, tic
from s370.whole_machine import Trial, dasdinit

SEEK, SEEK_CYLINDER, SEEK_HEAD, RECALIBRATE, FILE_MASK = 0x07, 0x0B, 0x1B, 0x13, 0x1F
SEARCH_ID, SEARCH_KEY, SEARCH_HOME, MULTITRACK = 0x31, 0x29, 0x39, 0x80
READ_IPL, READ_DATA, READ_KD, READ_COUNT, READ_R0, READ_HOME, READ_CKD = (
    0x02, 0x06, 0x0E, 0x12, 0x16, 0x1A, 0x1E)
WRITE_SPECIAL, WRITE_DATA, WRITE_KD, ERASE, WRITE_R0, WRITE_HOME, WRITE_CKD = (
    0x01, 0x05, 0x0D, 0x11, 0x15, 0x19, 0x1D)
HEADS = {2311: 10, 2314: 20, 3330: 19, 3350: 30}
LARGEST = {2311: 3625, 2314: 7294, 3330: 13030, 3350: 19069}
DISK = 0x193


def seek(cylinder, head, command=SEEK):
    return Ccw(command, struct.pack(">HHH", 0, cylinder, head))


def identity(cylinder, head, number):
    return struct.pack(">HHB", cylinder, head, number)


def record(cylinder, head, number, key, data, command=WRITE_CKD):
    count = identity(cylinder, head, number) + struct.pack(">BH", len(key), len(data))
    return Ccw(command, count + key + data)


def find(cylinder, head, number, *before):
    return [seek(cylinder, head), *before, Ccw(SEARCH_ID, identity(cylinder, head, number)),
            tic(1 + len(before))]


def key_of(head, number):
    return b"KEY%02d%d" % (head, number)


def disk_trial(tmp_path, model, cylinders=3, options=""):
    """Cylinder 1 gets keyed records on its first two and last two tracks, then an end of file."""
    trial = Trial(tmp_path)
    trial.attach(f"{DISK:X} {model} disk {options}", dasdinit(tmp_path / "made", model, cylinders))
    last = HEADS[model] - 1
    for head in (0, 1, last - 1, last):
        records = [record(1, head, n, key_of(head, n), bytes([head, n]) * 20) for n in (1, 2, 3)]
        trial.guest.run(DISK, *find(1, head, 0), *records, record(1, head, 4, b"", b""))
    return trial


def run(trial, *ccws):
    trial.guest.run(DISK, *ccws, sense=24)


def search_and_read(trial, last):
    run(trial, Ccw(READ_IPL, 24), Ccw(READ_DATA, 144), Ccw(READ_KD, 84))
    for read in (READ_DATA, READ_KD, READ_COUNT, READ_R0, READ_HOME, READ_CKD):
        for multitrack in (0, MULTITRACK):
            run(trial, *find(1, 0, 2), *[Ccw(read | multitrack, 60, SLI)] * 5)
            run(trial, *find(1, last, 3), Ccw(READ_COUNT, 8), Ccw(READ_COUNT | multitrack, 8),
                *[Ccw(read | multitrack, 60, SLI)] * 2)
            run(trial, seek(2, 0), Ccw(read | multitrack, 9))
    for condition in (0x00, 0x20, 0x40):
        for multitrack in (0, MULTITRACK):
            for head, number in ((0, 2), (1, 3), (last, 9)):
                for search, argument in ((SEARCH_ID, identity(1, head, number)),
                                         (SEARCH_KEY, key_of(head, number))):
                    run(trial, seek(1, 0), Ccw(search + condition | multitrack, argument, SLI),
                        tic(1), Ccw(READ_DATA, 40))
    run(trial, seek(1, 0), Ccw(SEARCH_HOME | MULTITRACK, struct.pack(">HH", 1, 3)), tic(1),
        Ccw(READ_R0, 16))
    run(trial, seek(1, 1), Ccw(SEARCH_KEY, b"KEY"), tic(1), Ccw(READ_DATA, 40))
    run(trial, seek(1, 1), Ccw(READ_CKD, 8, CD), Ccw(0, 6, CD | SKIP), Ccw(0, 40))
    run(trial, seek(1, 1), Ccw(0x5E, 300, SLI))


def write_and_format(trial, largest):
    everything = Ccw(FILE_MASK, b"\xC0")
    run(trial, *find(1, 0, 1), Ccw(WRITE_DATA, b"short", SLI))
    run(trial, *find(1, 0, 2), Ccw(WRITE_KD, b"N" * 50))
    run(trial, seek(1, 1), Ccw(SEARCH_KEY, key_of(1, 2)), tic(1), Ccw(WRITE_DATA, b"K" * 40))
    run(trial, *find(1, 0, 4), Ccw(WRITE_DATA, b"past the end"))
    run(trial, *find(1, 1, 2), Ccw(READ_DATA, 40), record(1, 1, 3, b"", b"after a read"))
    run(trial, *find(1, 0, 2), record(1, 0, 3, b"", bytes(9), ERASE), Ccw(READ_CKD, 60, SLI))
    trial.guest.run(DISK, seek(2, 1), everything, Ccw(WRITE_HOME, struct.pack(">BHH", 0, 2, 1)),
                    record(2, 1, 0, b"", b"RECORD 0", WRITE_R0),
                    record(2, 1, 1, b"", b"L" * largest), record(2, 1, 2, b"", b"M" * 1000))
    trial.guest.forget_count()
    run(trial, Ccw(NOP))
    run(trial, seek(2, 2), everything, Ccw(SEARCH_HOME, struct.pack(">HH", 2, 2)), tic(2),
        record(2, 2, 0, b"", bytes(8), WRITE_R0),
        Ccw(WRITE_CKD, identity(2, 2, 1) + b"\x02\x00\x30", CD), Ccw(0, b"KY in two parts", SLI))
    run(trial, *find(2, 4, 0), record(2, 4, 1, b"OV", b"first part, ", WRITE_SPECIAL))
    run(trial, *find(2, 5, 0), record(2, 5, 1, b"", b"second part"))
    run(trial, *find(2, 4, 1), Ccw(READ_DATA, 23))
    run(trial, *find(2, 4, 1), Ccw(WRITE_DATA, b"FIRST PART, SECOND PART"))
    run(trial, seek(2, 4), Ccw(READ_COUNT, 8))
    run(trial, *find(2, 4, 1, Ccw(FILE_MASK, b"\x18")), Ccw(READ_DATA, 23))


def refusals(trial, heads):
    for mask in (0x00, 0x08, 0x10, 0x18, 0x20):
        for command in (SEEK, SEEK_CYLINDER, SEEK_HEAD):
            run(trial, seek(1, 0), Ccw(FILE_MASK, bytes([mask])), seek(2, 3, command),
                Ccw(READ_HOME, 5))
        run(trial, Ccw(FILE_MASK, bytes([mask])), Ccw(RECALIBRATE, 1, SLI),
            Ccw(READ_HOME | MULTITRACK, 5))
    for mask in (0x00, 0x40, 0x80, 0xC0):
        masked = Ccw(FILE_MASK, bytes([mask]))
        run(trial, *find(1, heads - 2, 1, masked), Ccw(WRITE_DATA, bytes([mask]) * 40))
        run(trial, *find(1, heads - 2, 3, masked), record(1, heads - 2, 4, b"", bytes([mask])))
        run(trial, seek(2, 6), masked, Ccw(WRITE_HOME, struct.pack(">BHH", 0, 2, 6)))
    for write in (WRITE_DATA, WRITE_KD, WRITE_CKD, WRITE_R0, ERASE):
        run(trial, seek(1, 0), Ccw(write, bytes(16)))
        run(trial, *find(1, 0, 1), Ccw(NOP), Ccw(write, bytes(16)))
    run(trial, Ccw(FILE_MASK, b"\0"), Ccw(FILE_MASK, b"\0"))
    run(trial, Ccw(FILE_MASK, b"\0"), Ccw(READ_IPL, 24))
    for bad in (seek(3, 0), seek(0, heads), Ccw(SEEK, bytes(5)), Ccw(SEEK, b"\1" + bytes(5)),
                Ccw(0x0A, 4), Ccw(0x82, 4)):
        run(trial, bad)
    for command in (0x17, 0x22, 0x23, 0x94, 0xB4, 0xE4):
        run(trial, Ccw(command, 7, SLI))


@pytest.mark.parametrize("where, model", [("host", 2311), ("host", 2314), ("host", 3330),
                                          ("host", 3350), ("iso", 2311), ("iso", 2314),
                                          ("iso", 3330), ("iso", 3350)])
def test_searches_reads_writes_and_refusals_agree(tmp_path, where, model):
    trial = disk_trial(tmp_path, model)
    search_and_read(trial, HEADS[model] - 1)
    write_and_format(trial, LARGEST[model])
    refusals(trial, HEADS[model])
    log = trial.agree(where)
    assert [b"first part, second part"] in [entry.areas for entry in log]


def test_random_channel_programs_agree(tmp_path):
    trial, chance = disk_trial(tmp_path, 3330), random.Random(1)
    for _ in range(300):
        head, number = chance.choice([0, 1, 17, 18]), chance.randrange(5)
        following = [chance.choice([
            Ccw(chance.choice([READ_DATA, READ_KD, READ_COUNT, READ_R0, READ_HOME, READ_CKD])
                | chance.choice([0, MULTITRACK]), chance.choice([5, 40, 70]), SLI),
            Ccw(chance.choice([SEARCH_KEY, 0x49, 0x69]), key_of(head, chance.randrange(4)), SLI),
            Ccw(NOP)]) for _ in range(4)]
        if chance.random() < 0.3:
            following[0] = Ccw(chance.choice([WRITE_DATA, WRITE_KD]), chance.randbytes(30), SLI)
        run(trial, *find(1, head, number), *following, Ccw(NOP), Ccw(NOP))
    trial.agree()


def test_a_read_only_disk_is_not_written(tmp_path):
    trial = disk_trial(tmp_path, 2314, options="ro")
    run(trial, *find(0, 0, 3), Ccw(WRITE_DATA, bytes(80)))
    log = trial.run()
    assert log[-3].status & 0x0200 and log[-1].areas[0][:2] == b"\x10\x02"
    assert (trial.ours / "disk").read_bytes() == trial.files["disk"]
