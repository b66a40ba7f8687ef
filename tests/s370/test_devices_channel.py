"""The channels, against Hercules; and by the Principles of Operation where Hercules departs."""

import random
import struct

import pytest

from s370.channel_programs import (CC, CD, IDA, NOP, PCI, SENSE, SKIP, SLI, STORAGE, TIC, Ccw,
                                   Guest, chain, tic)
from s370.whole_machine import Trial, aws, dasdinit, ipl

WRITE, READ, REWIND, READ_BACKWARD, BACKSPACE = 0x01, 0x02, 0x07, 0x0C, 0x27
BLOCK = bytes(range(1, 201))
LONG_BLOCK = bytes(i * 7 % 251 for i in range(5000))


@pytest.fixture
def trial(tmp_path):
    return Trial(tmp_path)


def statuses(log):
    return [entry.status for entry in log if not entry.label.startswith("SIO")]


@pytest.mark.parametrize("where", ["host", "iso"])
def test_chaining_skipping_and_lengths_agree(trial, where):
    tape, run = trial.attach("180 3420 t.aws", aws(*[BLOCK] * 40)), trial.guest.run
    for count in (199, 200, 201):
        for flags in (0, SLI):
            run(tape, Ccw(READ, count, flags), Ccw(NOP))
    run(tape, Ccw(READ, 50, CD), Ccw(0, 70, CD | SKIP), Ccw(0xFF, 80), Ccw(READ, 200))
    run(tape, Ccw(READ, 50, CD), tic(3), Ccw(NOP), Ccw(READ, 150))
    run(tape, Ccw(READ, 150, CD), Ccw(READ, 100, CD | SLI), Ccw(READ, 10))
    run(tape, Ccw(READ, 200, CD), Ccw(READ, 10, SLI), Ccw(NOP))
    run(tape, Ccw(READ, 100, CD), Ccw(READ, 50))
    run(tape, Ccw(READ, 200, SKIP, address=STORAGE + 8))
    run(tape, Ccw(WRITE, b"one ", CD), Ccw(WRITE, b"two ", CD), tic(3), Ccw(0, b"three"),
        Ccw(BACKSPACE), Ccw(READ, 20, SLI))
    trial.guest.start(tape, Ccw(REWIND), order="SIOF")
    trial.guest.wait()
    log = trial.agree(where)
    assert statuses(log)[:6] == [0x0C40, 0x0C00, 0x0C00, 0x0C00, 0x0C40, 0x0C00]


def test_a_program_may_read_its_own_next_ccw(trial):
    guest = trial.guest
    area = guest.area(200)
    next_ccw = struct.pack(">IBxH", READ << 24 | area, 0, 200)
    tape = trial.attach("180 3420 t.aws", aws(next_ccw, BLOCK))
    guest.run(tape, Ccw(READ, 8, address=guest.ccws + 8), Ccw(0))
    trial.agree()
    assert trial.result.core[area:area + 200] == BLOCK


def test_program_checks_agree(trial):
    tape, guest = trial.attach("180 3420 t.aws", aws(*[BLOCK] * 20)), trial.guest

    def checked(*ccws):
        guest.run(tape, *ccws)
        guest.forget_count()

    for bad in (Ccw(0x00, 5), Ccw(0xF0, 5), Ccw(READ, 0), Ccw(READ, 5, 0x01), Ccw(READ, 5, 0x02),
                Ccw(TIC, 0, address=STORAGE), Ccw(READ, 200, address=STORAGE)):
        checked(Ccw(READ, 200), bad)
    checked(Ccw(READ, 0))
    checked(Ccw(READ, 200), tic(2), tic(0))
    checked(Ccw(READ, 200), Ccw(TIC, 0, address=guest.ccws + 4))
    for caw in (guest.ccws + 4, STORAGE):
        guest.order("SIO", tape, caw)
        guest.wait()
        guest.forget_count()
    assert all(status & 0x20 for status in statuses(trial.agree()))


def test_indirect_addressing_agrees(trial):
    tape, guest = trial.attach("180 3420 t.aws", aws(LONG_BLOCK, LONG_BLOCK)), trial.guest
    blocks = [guest.area(2048, boundary=2048) for _ in range(12)]

    def idaws(*addresses):
        return guest.area(struct.pack(f">{len(addresses)}I", *addresses))

    scattered = idaws(blocks[2] + 1000, blocks[0], blocks[1])
    guest.run(tape, Ccw(READ, 5000, IDA, scattered))
    guest.run(tape, Ccw(READ_BACKWARD, 5000, IDA,
                        idaws(blocks[5] + 999, blocks[3] + 2047, blocks[4] + 2047)))
    guest.run(tape, Ccw(READ, 5000, IDA, idaws(blocks[6] + 1000, blocks[7] + 8, blocks[8])))
    guest.run(tape, Ccw(READ, 5000, IDA, idaws(blocks[9], blocks[10]) + 2))
    guest.run(tape, Ccw(BACKSPACE), Ccw(READ, 5000, IDA, idaws(1 << 24 | blocks[11])))
    guest.run(tape, Ccw(WRITE, 5000, IDA, scattered))
    assert statuses(trial.agree()) == [0x0C00, 0x0C00, 0x0C20, 0x0C20, 0x0C20, 0x0C00]


def test_keys_protect_storage_from_the_channel(trial):
    tape, guest = trial.attach("180 3420 t.aws", aws(*[BLOCK] * 9)), trial.guest
    own, other, secret, only_read = [guest.area(2048, boundary=2048) for _ in range(4)]
    for block, key in ((own, 0x30), (other, 0x50), (secret, 0x58), (only_read, 0x50)):
        guest.set_key(block, key)
    guest.run(tape, Ccw(READ, 200, address=own), key=3)
    guest.run(tape, Ccw(READ, 200, address=other), Ccw(NOP), key=3)
    guest.run(tape, Ccw(READ, 200, address=secret + 1000), key=0)
    guest.run(tape, Ccw(READ, 200, SKIP, address=secret), key=3)
    guest.run(tape, Ccw(WRITE, 20, address=only_read), key=3)
    guest.order("SIO", tape, 3 << 28 | secret)
    guest.wait()
    guest.forget_count()
    assert statuses(trial.agree()) == [0x0C00, 0x0C10, 0x0C00, 0x0C00, 0x0C00, 0x0010]


def test_input_sets_the_change_bit_and_output_only_the_reference_bit(trial):
    tape, guest = trial.attach("180 3420 t.aws", aws(BLOCK)), trial.guest
    blocks = [guest.area(2048, boundary=2048) for _ in range(3)]
    guest.run(tape, Ccw(READ, 200, address=blocks[0]), Ccw(WRITE, 20, address=blocks[1]))
    for block in blocks:
        guest.log_key(block)
    assert [entry.condition for entry in trial.run()[-3:]] == [3, 2, 0]


def test_a_write_from_storage_out_of_reach_writes_nothing(trial):
    tape, guest = trial.attach("180 3420 t.aws", aws(BLOCK)), trial.guest
    secret = guest.area(2048, boundary=2048)
    guest.set_key(secret, 0x58)
    guest.run(tape, Ccw(WRITE, 20, address=secret), key=3)
    guest.run(tape, Ccw(WRITE, 20, address=STORAGE))
    assert statuses(trial.run()) == [0x0010, 0x0020]
    assert (trial.ours / "t.aws").read_bytes() == aws(BLOCK)


def test_pci_interrupts_before_the_end(trial):
    tape, guest = trial.attach("180 3420 t.aws", aws(BLOCK, BLOCK)), trial.guest
    guest.start(tape, *chain(Ccw(READ, 200), Ccw(READ, 200, PCI), Ccw(REWIND)), key=0)
    guest.wait()
    guest.wait()
    assert statuses(trial.agree()) == [0x0080, 0x0C00]


def test_the_io_instructions_agree(trial):
    reader, tape = trial.attach("00C 3505 deck", b"CARD\n"), trial.attach("780 3420 t.aws", b"")
    guest = trial.guest
    for device in (reader, tape, 0x781, 0x280):
        for name in ("TIO", "CLRIO", "TCH", "STIDC"):
            guest.order(name, device)
    for name in ("SIO", "SIOF", "HIO", "HDV"):
        guest.order(name, 0x781)
    for name in ("TIO", "CLRIO"):
        guest.start(tape, Ccw(SENSE, 2, SLI))
        guest.spin("TCH", tape, while_condition=0)
        guest.order("TCH", reader)
        guest.order("HIO", tape)
        guest.order(name, tape)
        guest.order(name, tape)
        guest.order("TCH", tape)
    guest.start(reader, Ccw(READ, 80))
    guest.spin("TIO", reader, while_condition=2)
    log = trial.agree()
    assert [entry.condition for entry in log[8:20]] == [3, 3, 0, 0] + [3] * 8
    assert (log[-1].condition, log[-1].status) == (1, 0x0C00)


def test_an_endless_program_is_busy_until_it_is_halted(trial):
    tape, guest = trial.attach("180 3420 t.aws", b""), trial.guest
    guest.start(tape, Ccw(NOP, 1, CC), tic(0))
    for name in ("TIO", "SIO", "HIO"):
        guest.order(name, tape)
    guest.wait()
    guest.order("TIO", tape)
    log = trial.run()
    assert [entry.condition for entry in log] == [0, 2, 2, 2, 0, 0]
    assert (log[4].device, log[4].status) == (tape, 0x0C00)


def test_start_io_is_busy_until_the_last_ending_has_been_taken(trial):
    tape, guest = trial.attach("180 3420 t.aws", aws(BLOCK)), trial.guest
    guest.start(tape, Ccw(READ, 300))
    guest.spin("TCH", tape, while_condition=0)
    guest.start(tape, Ccw(REWIND))
    guest.wait()
    log = trial.run()
    assert (log[2].condition, log[3].csw[8:]) == (2, "0c400064")


def test_clear_io_ends_a_program_with_no_interruption(trial):
    tape, guest = trial.attach("180 3420 t.aws", b""), trial.guest
    guest.start(tape, Ccw(NOP, 1, CC), tic(0), key=6)
    for name in ("CLRIO", "TCH", "TIO", "HIO"):
        guest.order(name, tape)
    log = trial.run()
    assert [entry.condition for entry in log] == [0, 1, 0, 0, 1]
    assert log[1].csw.startswith("60") and log[4].csw == "0" * 16


def test_an_endless_program_stops_neither_other_devices_nor_the_end(trial):
    tape, guest = trial.attach("180 3420 t.aws", b""), trial.guest
    printer = trial.attach("00E 1403 print.txt")
    guest.start(tape, Ccw(NOP, 1, CC), tic(0))
    guest.run(printer, Ccw(0x09, "STILL HERE".encode("cp037")))
    trial.run()
    assert (trial.ours / "print.txt").read_text() == "STILL HERE\n"


def test_wild_programs_all_end_and_leave_images_that_can_be_mounted(trial):
    chance, guest = random.Random(1), trial.guest
    devices = [trial.attach("00C 3505 deck", b"CARD\n" * 50), trial.attach("00D 3525 cards ascii"),
               trial.attach("00E 3211 print.txt"), trial.attach("180 3420 t.tap", b""),
               trial.attach("190 2311 disk", dasdinit(trial.folder / "made", 2311, 1))]
    usual = [0x01, 0x02, 0x05, 0x06, 0x0C, 0x0D, 0x11, 0x15, 0x19, 0x1D, 0x27, 0x5E, 0x63, 0x9E]
    for _ in range(1500):
        device = chance.choice(devices)
        lead = [Ccw(0x1F, b"\xC0"), Ccw(0x31, bytes([0, 0, 0, 0, chance.randrange(3)])), tic(1)]
        wild = [Ccw(chance.choice(usual + [chance.randrange(256) & ~TIC]),
                    bytes(chance.choice([0, 0, 1, 255]) for _ in range(chance.randrange(1, 20))),
                    chance.choice([SLI, SLI, SLI, CD, SKIP, IDA]),
                    chance.choice([None] * 9 + [STORAGE - 3])) for _ in range(3)]
        guest.run(device, *lead * (device == 0x190), *wild, Ccw(NOP, 1, SLI))
    assert all(statuses(trial.run())) and "damaged" not in trial.result.stderr
    assert ipl("host", trial.ours, trial.config(), guest=Guest()).returncode == 0
