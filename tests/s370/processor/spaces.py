"""Random address spaces for the random cases, in all four sizes of page and segment.

Each maps the code where it really is, and maps the window either side of a boundary of its own,
with the two pages in the opposite order. Some have a flaw in one entry.

Hercules reads the ASN and linkage tables in the formats of later machines, so no entry here has a
one in bits 1-7 or asks for a space-switch event.
"""

import struct
from collections import namedtuple

from s370.processor.driver import CODE, HIGH_PAGE, LOW_PAGE, TABLES

SPACES_PER_FORMAT = 48
ASNS = 64  # in the first second-level table, which is the only one
ENTRY_TABLES, ENTRIES = 8, 8
LANDING = CODE + 24
Space = namedtuple("Space", "designation boundary sound")
Format = namedtuple("Format", "cr0 spaces asn_table linkage_table")
SIZES = {0x00400000: (11, 16), 0x00800000: (12, 16), 0x00500000: (11, 20), 0x00900000: (12, 20)}
FLAWS = ["page invalid"] * 2 + [
    "segment invalid", "segment protected", "segment common", "segment bits", "page bits",
    "page table short", "segment table short", "page table absent", "frame absent"]


class Tables:
    """`image` goes at TABLES."""

    def __init__(self, random):
        self.random = random
        self.image = bytearray()
        self.formats = [self.format(cr0, *shifts) for cr0, shifts in SIZES.items()]

    def place(self, data, boundary):
        self.image += bytes(-len(self.image) % boundary)
        self.image += data
        return TABLES + len(self.image) - len(data)

    def rarely(self, bits):
        return bits if self.random.random() < 0.06 else 0

    def format(self, cr0, page_shift, segment_shift):
        spaces = [self.space(page_shift, segment_shift) for _ in range(SPACES_PER_FORMAT)]
        linkage = self.linkage_table()
        second = self.place(b"".join(self.asn_entry(spaces, linkage) for _ in range(ASNS)), 16)
        first = struct.pack(">4I", second, 1 << 31, second | 1, 0xF00000).ljust(4096, b"\x80")
        return Format(cr0, spaces, self.place(first, 4096), linkage)

    def space(self, page_shift, segment_shift):
        random, size = self.random, 1 << page_shift
        boundary = random.choice([
            0, random.randrange(2, 16) << 20, random.randrange(32, 256) << 16,
            *(random.randrange(0x200000, 0x1000000, size) for _ in range(4))])
        left = (boundary - size) % 2**24
        frames = {left: HIGH_PAGE + 4096 - size, boundary: LOW_PAGE,
                  CODE & -size: CODE & -size, CODE + 16: CODE + 16}
        flaw = random.choice(FLAWS) if random.random() < 0.45 else None
        victim = random.choice([left, boundary, boundary])
        if flaw == "frame absent":
            frames[victim] = 0xF00000
        if flaw is None and random.random() < 0.1:
            del frames[CODE + 16]

        invalid, pages = 8 >> (12 - page_shift), 1 << (segment_shift - page_shift)
        segments = [1] * (2**24 >> segment_shift)
        for segment in {address >> segment_shift for address in frames}:
            table = [invalid] * pages
            for address, frame in frames.items():
                if address >> segment_shift == segment:
                    bits = {"page invalid": invalid, "page bits": 2}.get(flaw, 0)
                    table[address // size % pages] = (
                        frame >> 8 | (bits if address == victim else 0) | random.getrandbits(1))
            segments[segment] = 0xF0000000 | self.place(struct.pack(f">{pages}H", *table), 8)

        # Hercules checks a page table's length only if it is 0, so no other is short here.
        segments[victim >> segment_shift] ^= {
            "page table short": 0xF0000000,
            "segment invalid": 1, "segment common": 2, "segment protected": 4,
            "segment bits": 1 << 25, "page table absent": 0xE00000}.get(flaw, 0)
        origin = self.place(struct.pack(f">{len(segments)}I", *segments), 64)
        length = max((victim >> 20) - 1, 0) if flaw == "segment table short" else 15
        return Space(length << 24 | origin, boundary, sound=flaw is None and boundary != 0)

    def asn_entry(self, spaces, linkage):
        random = self.random
        authority = self.place(bytes(random.choices(b"\xff\xff\xaa\x55\x1b", k=8)), 4)
        return struct.pack(
            ">IHHII", authority | self.rarely(1 << 31) | self.rarely(2),
            random.randrange(32), random.choice([0, 16, 16]) | self.rarely(1),
            random.choice(spaces).designation, 1 << 31 | linkage)

    def linkage_table(self):
        random, entries = self.random, []
        for _ in range(ENTRY_TABLES):
            table = b"".join(
                struct.pack(">HHIIHH", random.getrandbits(16) & random.getrandbits(16),
                            random.choice([0, random.randrange(ASNS + 4)]),
                            LANDING | random.getrandbits(1) | self.rarely(1 << 24),
                            random.getrandbits(32), random.getrandbits(16), 0)
                for _ in range(ENTRIES))
            entries.append(self.place(table, 64) | ENTRIES // 4 - 1)
        entries += [1 << 31, 0xF00000] + [1 << 31] * (30 - ENTRY_TABLES)
        return self.place(struct.pack(">32I", *entries), 128)
