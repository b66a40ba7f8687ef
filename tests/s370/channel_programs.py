"""Builds a core image that runs channel programs and logs what the channel says of each.

The image starts at a restart interruption and ends in a disabled wait. It works in BC mode with
interruptions off, and opens them only to wait for one, so its log does not depend on timing.
"""

import struct
from dataclasses import dataclass

CD, CC, SLI, SKIP, PCI, IDA = 0x80, 0x40, 0x20, 0x10, 0x08, 0x04
NOP, SENSE, TIC = 0x03, 0x04, 0x08
ORDERS = {"SIO": 0x9C00, "SIOF": 0x9C01, "TIO": 0x9D00, "CLRIO": 0x9D01, "HIO": 0x9E00,
          "HDV": 0x9E01, "TCH": 0x9F00, "STIDC": 0xB203}

ORDER_ROUTINE, WAIT_ROUTINE, HANDLER, ENABLED_PSW, END_PSW = 0x200, 0x280, 0x290, 0x300, 0x308
CODE, LOG, CCWS, DATA, STORAGE = 0x1000, 0x10000, 0x20000, 0x40000, 2 << 20
ENTRY_BYTES, ENTRY_SIZE = 16, 0x310
UNTOUCHED = 0xEE

# R10 addresses the next log entry: condition code, device address at 2, channel ID at 4, CSW at 8.
ROUTINES = {
    ORDER_ROUTINE: "D707 0040 0040"  # XC   CSW(8),CSW
                   "D203 0048 E004"  # MVC  CAW(4),4(14)
                   "4400 E000"       # EX   0,0(14)
                   "0510"            # BALR 1,0
                   "BE18 A000"       # STCM 1,8,0(10)
                   "D203 A004 00A8"  # MVC  4(4,10),CHANID
                   "D207 A008 0040"  # MVC  8(8,10),CSW
                   "41A0 A010"       # LA   10,16(10)
                   "47F0 E008",      # B    8(14)
    WAIT_ROUTINE: "8200 0300",       # LPSW ENABLED
    HANDLER: "D201 A002 003A"        # MVC  2(2,10),IOOLD+2
             "D207 A008 0040"        # MVC  8(8,10),CSW
             "41A0 A010"             # LA   10,16(10)
             "07FE",                 # BR   14
}


def ebcdic(text):
    return text.encode("cp037")


@dataclass
class Ccw:
    """`data` is the bytes to send or the size of an area to fill, unless `address` is given."""
    command: int
    data: object = 1
    flags: int = 0
    address: int = None
    target: int = None  # of a TIC: the index of a CCW in the same program


def tic(target):
    return Ccw(TIC, 0, target=target)


def chain(*ccws):
    """Joins CCWs by command chaining, except where they chain data."""
    return [Ccw(ccw.command, ccw.data, ccw.flags | (0 if ccw.flags & CD else CC), ccw.address,
                ccw.target) for ccw in ccws[:-1]] + [ccws[-1]]


@dataclass
class Entry:
    label: str
    condition: int
    device: int
    channel_id: str
    csw: str
    areas: list

    def __str__(self):
        areas = " ".join(area[:24].rstrip(bytes([UNTOUCHED])).hex() for area in self.areas)
        return f"{self.label}: cc {self.condition} {self.channel_id} CSW {self.csw} {areas}"

    @property
    def status(self):
        return int(self.csw[8:12], 16)


class Guest:
    def __init__(self):
        self.core = bytearray(STORAGE)
        self.code, self.ccws, self.data = CODE, CCWS, DATA
        self.steps = []
        for address, text in ROUTINES.items():
            self.place(address, bytes.fromhex(text))
        self.place(0, struct.pack(">II", 0, CODE))
        self.place(0x68, struct.pack(">II", 0x00020000, 0xBAD))
        self.place(0x78, struct.pack(">II", 0, HANDLER))
        self.place(ENABLED_PSW, struct.pack(">IIII", 0xFE020000, 0, 0x00020000, 0x600D))
        self.place(ENTRY_SIZE, struct.pack(">H", ENTRY_BYTES))
        self.load(10, LOG)

    def place(self, address, content):
        self.core[address:address + len(content)] = content

    def emit(self, content):
        self.place(self.code, content)
        self.code += len(content)
        assert self.code < LOG

    def load(self, register, value):
        """BALR 12,0; L register,8(12); B 12(12); the value."""
        self.emit(struct.pack(">HIII", 0x05C0, 0x5800C008 | register << 20, 0x47F0C00C, value))

    def set_key(self, address, key):
        self.load(1, key)
        self.load(2, address)
        self.emit(bytes.fromhex("0812"))

    def log_key(self, address):
        """The reference and change bits of a block, as RRB's condition code."""
        self.load(2, address)
        self.instruction(f"RRB {address:X}", 0xB2132000)

    def area(self, content, boundary=8):
        content = bytes([UNTOUCHED]) * content if isinstance(content, int) else content
        address = -(-self.data // boundary) * boundary
        self.place(address, content)
        self.data = address + len(content) + 8
        assert self.data < STORAGE
        return address

    def program(self, ccws):
        """Lays out CCWs and their data. Gives the first CCW's address, and the input areas."""
        first, areas = self.ccws, []
        for ccw in ccws:
            count = ccw.data if isinstance(ccw.data, int) else len(ccw.data)
            address = ccw.address if ccw.target is None else first + 8 * ccw.target
            if address is None:
                address = self.area(ccw.data)
                if isinstance(ccw.data, int):
                    areas.append((address, count))
                if ccw.command & 0x0F == 0x0C:
                    address += count - 1
            self.place(self.ccws, struct.pack(">IBxH", ccw.command << 24 | address, ccw.flags,
                                              count))
            self.ccws += 8
        self.ccws += 16
        assert self.ccws < DATA
        return first, areas

    def instruction(self, label, instruction, caw=0):
        self.emit(struct.pack(">III", 0x45E00000 | ORDER_ROUTINE, instruction, caw))
        self.steps.append((label, []))

    def order(self, name, device, caw=0):
        self.instruction(f"{name} {device:03X}", ORDERS[name] << 16 | device, caw)

    def spin(self, name, device, while_condition):
        """Repeats an instruction while it gives one condition code, and logs only the last."""
        self.emit(bytes.fromhex("05C0"))  # BALR 12,0
        self.order(name, device)
        self.emit(bytes.fromhex("0410"))  # SPM 1, which holds the instruction's code
        self.emit(struct.pack(">IIII",
                              0x4700C01A | (15 ^ 8 >> while_condition) << 20,  # BC others,done
                              0x4BA00000 | ENTRY_SIZE,                         # SH 10,=H'16'
                              0x47F0C000,                                      # B  0(12)
                              0x47000000))                                     # done: NOP

    def wait(self, label="interruption", areas=()):
        self.emit(struct.pack(">I", 0x45E00000 | WAIT_ROUTINE))
        self.steps.append((label, areas))

    def start(self, device, *ccws, key=0, order="SIO"):
        first, areas = self.program(ccws)
        self.order(order, device, key << 28 | first)
        return areas

    def run(self, device, *ccws, key=0, sense=0):
        """Starts the CCWs, chained, waits for the end, and then reads `sense` sense bytes."""
        areas = self.start(device, *chain(*ccws), key=key)
        self.wait(" ".join(f"{ccw.command:02X}" for ccw in ccws), areas)
        if sense:
            self.run(device, Ccw(SENSE, sense, SLI))

    def forget_count(self):
        """Clears the last logged count, which after some errors is unpredictable."""
        self.emit(bytes.fromhex("4BA0 0310"       # SH 10,=H'16'
                                "D701 A00E A00E"  # XC 14(2,10),14(10)
                                "41A0 A010"))     # LA 10,16(10)

    def image(self):
        core = bytearray(self.core[:self.data])
        core[self.code:self.code + 4] = struct.pack(">I", 0x82000000 | END_PSW)
        return bytes(core)

    def log(self, core):
        entries = []
        for index, (label, areas) in enumerate(self.steps):
            entry = core[LOG + index * ENTRY_BYTES:][:ENTRY_BYTES]
            entries.append(Entry(label, entry[0] >> 4 & 3, entry[2] << 8 | entry[3],
                                 entry[4:8].hex(), entry[8:].hex(),
                                 [core[address:address + count] for address, count in areas]))
        return entries
