"""A random state of the machine, and the means to aim an instruction's operands within it."""

import struct

from s370.processor import driver
from s370.processor.assembly import OPCODES, encode
from s370.processor.driver import CODE, HALF, HIGH_PAGE, LOW_PAGE
from s370.processor.spaces import ASNS, LANDING

EDGES = [0, 0, 1, 2, 0xFFFFFFFF, 0xFFFFFFFE, 0x7FFFFFFF, 0x80000000, 0x80000001, 0x7FFF, 0x8000,
         0xFFFF8000, 0xFFFFFF, 0x40000000, 0xC0000000]
ABSENT = 0xE00000  # past the end of storage
UNMAPPED = 0x18000  # in every address space
SVCS = b"".join(bytes([0x0A, number]) for number in range(16))
EXTENDED, PROBLEM, TRANSLATING, RECORDING = 0x00080000, 0x00010000, 0x04000000, 0x40000000
SECONDARY = 0x8000


class Case:
    def __init__(self, random, tables, mnemonic, privileged=False, translating=0.3):
        self.mnemonic = self.subject_mnemonic = mnemonic  # they differ for EX
        self.random = random
        self.gr = list(struct.unpack("16I", random.randbytes(64)))
        self.fpr = bytearray(random.randbytes(32))
        self.window = bytearray(random.randbytes(2 * HALF))
        self.reserved = {0}  # registers that an address may not take
        self.text = self.subject = self.prelude = b""
        self.offset = self.pick([0, 2, 4, 8, 10, 12, 14, 16])
        self.prefix = driver.OTHER_PREFIX if self.chance(0.2) else 0
        self.choose_controls(tables)
        self.choose_psw(privileged, translating)

    def chance(self, probability):
        return self.random.random() < probability

    def below(self, limit):
        return int(self.random.random() * limit)

    def pick(self, choices):
        return choices[self.below(len(choices))]

    def bits(self, count):
        return self.random.getrandbits(count)

    def usually(self, bits):
        return bits if self.chance(0.9) else 0

    def choose_controls(self, tables):
        form = self.pick(tables.formats)
        self.primary, self.secondary = self.pick(form.spaces), self.pick(form.spaces)
        self.cr = cr = [0] * 16
        cr[0] = form.cr0 | self.usually(0x08000000) | self.usually(0x04000000) | self.bits(1) << 28
        self.sizes_valid = self.chance(0.99)
        if not self.sizes_valid:
            cr[0] ^= self.pick([0x00400000, 0x00800000, 0x00080000, 0x00200000]) & ~form.cr0
        cr[1], cr[7] = self.primary.designation, self.secondary.designation
        cr[3] = (self.bits(16) | self.bits(16)) << 16 | self.below(ASNS)
        cr[4] = self.below(32) << 16 | self.below(ASNS)
        cr[5] = self.usually(1 << 31) | form.linkage_table
        cr[8] = self.bits(16)
        cr[14] = self.usually(0x00080000) | form.asn_table >> 12

    def choose_psw(self, privileged, translating):
        key = self.bits(4) if self.chance(0.5) else 0
        self.keys = [(key if self.chance(0.85) else self.bits(4)) << 4 | self.bits(3) << 1
                     for _ in range(2)]
        self.psw = key << 20 | (PROBLEM if self.chance(0.08 if privileged else 0.5) else 0)
        self.condition_and_mask = self.bits(6)
        self.halves = (HIGH_PAGE - HALF, HIGH_PAGE)
        self.boundary = HIGH_PAGE
        if self.chance(translating):
            self.psw |= EXTENDED | TRANSLATING | (SECONDARY if self.chance(0.1) else 0)
            self.halves = (HIGH_PAGE + 4096 - HALF, LOW_PAGE)
            self.boundary = (self.secondary if self.psw & SECONDARY else self.primary).boundary
        elif self.chance(0.5):
            self.psw |= EXTENDED
        if self.psw & EXTENDED and self.chance(0.1):
            self.psw |= RECORDING
            self.cr[9] = self.bits(3) << 29
            self.cr[10], self.cr[11] = self.pick([
                (0, 0xFFFFFF), (self.address_of(self.below(512)), self.address_of(self.below(512))),
                (CODE, CODE + self.offset - self.below(2))])

    def without(self, modes):
        """Turns off DAT and whatever else is in `modes`."""
        self.psw &= ~modes
        self.halves, self.boundary = (HIGH_PAGE - HALF, HIGH_PAGE), HIGH_PAGE

    def word(self):
        """A value that is likely to be at the edge of something."""
        kind = self.below(4)
        if kind == 0:
            return self.pick(EDGES)
        value = self.bits(32 if kind == 1 else 1 + self.below(31))
        return -value % 2**32 if kind == 2 else value

    def register(self, value=None, even=False):
        """A register, given `value` if there is one. `even` is usually honoured."""
        r = self.bits(4) & (14 if even and self.chance(0.95) else 15)
        self.gr[r] = self.word() if value is None else value
        return r

    def reserve(self, value, even=False):
        """A register of its own for `value`; with `even`, the next one too."""
        while (r := self.bits(4) & (14 if even else 15)) in self.reserved or (
                even and r + 1 in self.reserved):
            pass
        self.reserved.update((r, r + 1) if even else (r,))
        self.gr[r] = value
        return r

    def position(self, length, alignment=1):
        """Where an operand might start in the window. It often crosses the boundary."""
        if self.chance(0.25):
            position = HALF - self.below(length + 1)
        else:
            position = self.below(2 * HALF - length + 1)
        return position & -alignment if self.chance(0.93) else position

    def address_of(self, position):
        return (self.boundary - HALF + position) % 2**24

    def operand(self, data, alignment=1):
        """The address of `data`, or of that many random bytes; now and then, of no storage."""
        length = data if isinstance(data, int) else len(data)
        position = self.last_position = self.position(length, alignment)
        if not isinstance(data, int):
            self.window[position:position + length] = data
        if self.chance(0.02) and not self.psw & TRANSLATING:
            return ABSENT + position
        return self.address_of(position)

    def branch_target(self):
        return self.pick([LANDING, LANDING + 2, LANDING + 4, LANDING + 6] * 4
                         + [LANDING + 1, UNMAPPED if self.psw & TRANSLATING else ABSENT])

    def based(self, address):
        """The base and displacement that give `address`."""
        if address < 4096 and self.chance(0.7):
            return address
        displacement = self.bits(12)
        base = self.reserve((address - displacement) % 2**24 | self.bits(8) << 24)
        return base << 12 | displacement

    def indexed(self, address):
        """The index register, and the base and displacement."""
        if self.chance(0.5):
            return 0, self.based(address)
        index = self.bits(32)
        return self.reserve(index), self.based((address - index) % 2**24)

    def warm_up(self):
        """Puts a harmless move across the boundary first, if it is sure to succeed. The
        instruction then finds its blocks cached, and takes the path that it mostly does in use."""
        key = self.psw >> 20 & 15
        mapped = self.sizes_valid and self.primary.sound and self.boundary == self.primary.boundary
        if (self.psw & (RECORDING | SECONDARY) or self.psw & TRANSLATING and not mapped
                or key and any(block_key >> 4 != key for block_key in self.keys)):
            return
        operand = self.based(self.boundary - 1)
        self.prelude = encode(OPCODES["MVC"], 1, operand, operand)
        self.offset = self.pick([6, 8])

    def __bytes__(self):
        start, code = self.offset - len(self.prelude), bytearray(SVCS)
        address = CODE + start
        code[start:self.offset + len(self.text)] = self.prelude + self.text
        code[LANDING - CODE - len(self.subject):LANDING - CODE] = self.subject
        if self.psw & EXTENDED:
            psw = (self.psw | self.condition_and_mask << 8, address)
        else:
            psw = (self.psw, self.condition_and_mask << 24 | address)
        return struct.pack(">16I32s16I2I3I2B42x", *self.gr, self.fpr, *self.cr, *psw, self.prefix,
                           *self.halves, *self.keys) + code + self.window
