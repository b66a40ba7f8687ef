"""For each instruction, operands that are likely to reach all its outcomes.

A shape takes a case and returns the instruction's second byte and its other halfwords. Every store
lands in the window or is refused, and every branch lands on an SVC or is refused.
"""

import struct

from s370.processor.assembly import OPCODES, encode
from s370.processor.case import ABSENT, EXTENDED, RECORDING, SECONDARY, TRANSLATING, Case
from s370.processor.driver import HALF, OTHER_PREFIX
from s370.processor.spaces import ASNS, ENTRIES, ENTRY_TABLES, LANDING

SHAPES = {}
FETCH_EVENTS, STORE_EVENTS = 0x40000000, 0x20000000
DUAL_ADDRESS_SPACE = set("PC PT SAC IAC IVSK SSAR EPAR ESAR MVCP MVCS".split())


def shape(mnemonics):
    def enter(function):
        SHAPES.update(dict.fromkeys(mnemonics.split(), function))
        return function
    return enter


def rx(case, r1, address):
    index, based = case.indexed(address)
    return r1 << 4 | index, based


def avoid_wrapping(case):
    """Hercules crashes or misreports when some instructions' operands wrap to address 0."""
    if case.boundary == 0:
        case.without(TRANSLATING | SECONDARY)


def avoid_events(case):
    """Hercules loses the event of an instruction that turns recording off, as an SVC does."""
    case.cr[9] &= ~(FETCH_EVENTS | STORE_EVENTS)


def word_near(case, r):
    """Often equal to a register, or to its negative, or one away."""
    if case.chance(0.75):
        return case.word()
    return (case.gr[r] * case.pick([1, 1, -1]) + case.pick([0, 0, 1, -1])) % 2**32


@shape("SPM LPR LNR LTR LCR NR CLR OR XR LR CR AR SR ALR SLR")
def two_registers(case, _):
    r1 = case.register()
    return r1 << 4 | case.register(word_near(case, r1)),


@shape("ST N CL O X L C A S AL SL STH LH CH AH SH MH STC IC CVD")
def register_and_storage(case, mnemonic):
    r1 = case.register()
    data = word_near(case, r1).to_bytes(4, "big")
    data = {"STC": 1, "IC": 1, "CVD": 8}.get(mnemonic, data[2:] if "H" in mnemonic else data)
    return rx(case, r1, case.operand(data))


@shape("MR DR M D")
def multiply_or_divide(case, mnemonic):
    r1, operand = case.register(even=True), case.word()
    case.gr[r1 | 1] = case.word()
    if case.chance(0.4):
        case.gr[r1] = 0xFFFFFFFF * (case.gr[r1 | 1] >> 31)
    if mnemonic.endswith("R"):
        return r1 << 4 | case.register(operand),
    return rx(case, r1, case.operand(operand.to_bytes(4, "big")))


@shape("LA")
def any_address(case, _):
    return case.bits(8), case.bits(16)


@shape("SRL SLL SRA SLA SRDL SLDL SRDA SLDA")
def shift(case, mnemonic):
    r1 = case.register(even="D" in mnemonic)
    case.gr[r1 | 1] = case.word()
    return r1 << 4 | case.bits(4), case.bits(case.pick([3, 6, 16]))


@shape("BALR BASR BCTR BCR")
def branch_to_register(case, _):
    r2 = case.reserve(case.branch_target() | case.bits(8) << 24) if case.chance(0.85) else 0
    r1 = case.bits(4)
    if r1 != r2:
        case.gr[r1] = case.word()
    return r1 << 4 | r2,


@shape("BAL BAS BCT BC")
def branch(case, _):
    return rx(case, case.register(), case.branch_target())


@shape("BXH BXLE")
def branch_on_index(case, _):
    r1, r3 = case.register(), case.register()
    if case.chance(0.4):
        case.gr[r3 | 1] = (case.gr[r1] + case.gr[r3] + case.below(3) - 1) % 2**32
    return r1 << 4 | r3, case.based(case.branch_target())


@shape("SVC")
def supervisor_call(case, _):
    avoid_events(case)
    return case.bits(8),


@shape("MC")
def monitor_call(case, _):
    return case.bits(4 if case.chance(0.9) else 8), case.bits(16)


@shape("TM MVI TS NI CLI OI XI")
def immediate(case, _):
    byte = case.pick([0, 0xFF, case.bits(8), case.bits(8)])
    data = bytes([case.pick([byte, byte ^ 0xFF, case.bits(8)])])
    return byte, case.based(case.operand(data))


@shape("LM STM STCTL LCTL")
def multiple(case, mnemonic):
    r1, r3 = case.bits(4), case.bits(4)
    if mnemonic == "LCTL":  # random control registers must not govern the next fetch
        case.without(TRANSLATING | SECONDARY | RECORDING)
    case.cr[9] &= ~STORE_EVENTS  # Hercules can miss a range that begins inside the operand
    if mnemonic == "STCTL":
        avoid_wrapping(case)
    length = 4 * ((r3 - r1) % 16 + 1)
    return r1 << 4 | r3, case.based(case.operand(length, 4 if "CTL" in mnemonic else 1))


@shape("CS CDS")
def compare_and_swap(case, mnemonic):
    case.cr[9] &= ~STORE_EVENTS  # Hercules reports one even when it does not store
    double = mnemonic == "CDS"
    r1, r3 = case.register(even=double), case.register(even=double)
    data = struct.pack(">2I", case.gr[r1], case.gr[r1 | 1] ^ case.chance(0.2))[:8 if double else 4]
    address = case.operand(data if case.chance(0.6) else len(data), len(data))
    return r1 << 4 | r3, case.based(address)


@shape("CLM STCM ICM")
def under_mask(case, _):
    r1, mask = case.register(), case.bits(4)
    whole = word_near(case, r1).to_bytes(4, "big")
    data = bytes(byte for i, byte in enumerate(whole) if mask & 8 >> i)
    return r1 << 4 | mask, case.based(case.operand(data or 1))


def string_length(case):
    return 1 + case.bits(case.pick([2, 4, 5, 8]))


def nearby(case, address, length):
    """An address that overlaps an operand's, and still leaves `length` bytes in the window."""
    position = (address - case.address_of(0)) % 4096 + case.pick([-1, 0, case.below(19) - 9])
    return case.address_of(max(0, min(position, 2 * HALF - length)))


def ss(case, second_byte, first, second):
    return second_byte, case.based(first), case.based(second)


@shape("MVN MVC MVZ NC CLC OC XC")
def characters(case, _):
    data = bytearray(case.random.randbytes(string_length(case)))
    if case.chance(0.1):
        data = bytearray(len(data))
    first = case.operand(data)
    data[case.below(len(data))] ^= case.pick([0, case.bits(8)])
    if case.chance(0.3):
        return ss(case, len(data) - 1, first, nearby(case, first, len(data)))
    return ss(case, len(data) - 1, first, case.operand(data if case.chance(0.5) else len(data)))


def apart(case, first, second):
    """The addresses of two operands, of at most HALF bytes each, that do not overlap."""
    start = case.below(2 * HALF - len(first) - len(second) + 1)
    if case.chance(0.5):
        start = max(0, min(start, HALF - case.below(len(first) + len(second))))
    swapped = case.chance(0.5)
    both = second + first if swapped else first + second
    case.window[start:start + len(both)] = both
    return (case.address_of(start + len(second) * swapped),
            case.address_of(start + len(first) * (not swapped)))


@shape("MVCIN")
def move_inverse(case, _):
    length = string_length(case)
    first, second = apart(case, bytes(length), case.random.randbytes(length))
    return ss(case, length - 1, first, (second + length - 1) % 2**24)


@shape("TR TRT")
def translate(case, mnemonic):
    table = bytearray(256)
    for _ in range(case.pick([0, 4, 64])):
        table[case.bits(8)] = case.bits(8)
    second = case.operand(table if mnemonic == "TRT" else 256)
    string = case.random.randbytes(string_length(case))
    return ss(case, len(string) - 1, case.operand(string), second)


@shape("MVCL CLCL")
def long_strings(case, _):
    pad = case.bits(8)
    common = case.random.randbytes(case.pick([0, case.below(8), case.below(120)]))
    registers = []
    for top in (case.bits(8), pad):
        data = common + bytes([pad]) * case.pick([0, case.below(120)])
        data += case.random.randbytes(case.pick([0, 0, 3]))
        r = case.reserve(case.operand(data) | case.bits(8) << 24, even=True)
        case.gr[r + 1] = top << 24 | len(data)
        registers.append(r | case.chance(0.02))
    return registers[0] << 4 | registers[0 if case.chance(0.03) else 1],


def packed(case, length, digits=None):
    """Now and then it has a bad digit or sign."""
    count = case.below(2 * length) if digits is None else digits
    text = case.pick(["9" * count, "1".ljust(count, "0")[:count]] + 4 * [
        str(case.bits(128)).zfill(39)[39 - count:]]) + case.pick("CCCDDDABEF")
    data = bytearray.fromhex(text.zfill(2 * length))
    if case.chance(0.04):
        data[case.below(length)] = case.bits(8)
    return bytes(data)


@shape("ZAP CP AP SP MP DP")
def decimal(case, mnemonic):
    first, second = 1 + case.bits(4), 1 + case.bits(4)
    digits = None
    if mnemonic in ("MP", "DP") and case.chance(0.93):
        second = 1 + case.bits(3)
        first = second + 1 + case.below(16 - second)
        digits = case.below(2 * (first - second) + 1) if mnemonic == "MP" else None
    elif case.chance(0.3):
        second = first
    data = packed(case, first, digits)
    if first == second and case.chance(0.2):
        addresses = [case.operand(data)] * 2
    else:
        addresses = apart(case, data, packed(case, second))
    return ss(case, (first - 1) << 4 | second - 1, *addresses)


@shape("SRP")
def shift_and_round(case, _):
    length = 1 + case.bits(4)
    rounding = case.below(10) if case.chance(0.95) else case.bits(4)
    count = case.pick([case.bits(24), case.below(5), 63 - case.below(5)])
    return ss(case, (length - 1) << 4 | rounding, case.operand(packed(case, length)), count)


@shape("CVB")
def convert_to_binary(case, _):
    edge = bytes.fromhex(f"{2**31 + case.below(3) - 1:015}" + case.pick("CD"))
    return rx(case, case.register(), case.operand(edge if case.chance(0.1) else packed(case, 8)))


@shape("MVO PACK UNPK")
def repack(case, _):
    avoid_wrapping(case)
    first, second = 1 + case.bits(4), 1 + case.bits(4)
    address = case.operand(first)
    other = nearby(case, address, second) if case.chance(0.4) else case.operand(second)
    return ss(case, (first - 1) << 4 | second - 1, address, other)


@shape("ED EDMK")
def edit(case, _):
    avoid_wrapping(case)
    pattern = bytes(case.random.choices(b"      !!\"\x4b\x6b\x40\x5c\xc3", k=string_length(case)))
    source = b""
    while len(source) < len(pattern):
        source += packed(case, 1 + case.below(8))
    return ss(case, len(pattern) - 1, *apart(case, pattern, source[:len(pattern)]))


def floating(case, like=None):
    """Sixteen bytes; if it is `like` another, the two nearly cancel or are nearly aligned."""
    fraction = case.pick([0, 2**112 - 1, 1 << 108] + [case.bits(112)] * 7)
    fraction >>= 4 * case.pick([0, 0, 0, 1, case.below(8), case.below(28)])
    characteristic = case.pick([case.bits(7), case.below(4), 127 - case.below(3), 60 + case.bits(3),
                                60 + case.bits(3), 31 + case.bits(2), 95 + case.bits(2)])
    if like and case.chance(0.5):
        characteristic = (like[0] + case.pick([0, 0, 1, -1, case.below(61) - 30])) % 128
        if case.chance(0.4):
            fraction = int.from_bytes(like[1:8] + like[9:], "big") ^ case.bits(case.below(113))
    digits = fraction.to_bytes(14, "big")
    return bytes([case.bits(1) << 7 | characteristic, *digits[:7], case.bits(8), *digits[7:]])


def floating_register(case, number, extended):
    r = case.bits(4) & (15 if case.chance(0.03) else 4 if extended else 6)
    start = (r & 6) * 4
    case.fpr[start:start + 16] = number
    del case.fpr[32:]
    return r


@shape(" ".join(name for name, opcode in OPCODES.items() if "FLOATING" in opcode.flags))
def floating_point(case, mnemonic):
    first = floating(case)
    second = floating(case, first)
    if OPCODES[mnemonic].format == "RR":
        r1 = floating_register(case, first, "X" in mnemonic)
        return r1 << 4 | floating_register(case, second, mnemonic in ("AXR", "SXR", "MXR", "LRDR")),
    size = 4 if OPCODES[mnemonic].code >= 0x70 else 8
    return rx(case, floating_register(case, first, "X" in mnemonic), case.operand(second[:size]))


@shape("EX")
def execute(case, _):
    """The subject lies just before the landing place, and the EX well before that."""
    mnemonic = case.pick("MVC CLC XC TRT PACK AP AR BALR BAL BC SVC LA TM ICM MVCL EX".split())
    fields = (0, 0) if mnemonic == "EX" else SHAPES[mnemonic](case, mnemonic)
    moved = fields[0] & case.bits(8) if case.chance(0.8) else 0
    r1 = case.reserve(case.bits(24) << 8 | moved) if moved else 0
    case.subject = encode(OPCODES[mnemonic], fields[0] & ~moved, *fields[1:])
    case.subject_mnemonic = mnemonic
    case.offset = case.pick([0, 2, 4])
    return rx(case, r1, LANDING - len(case.subject) + case.chance(0.03))


def system_mask(case):
    avoid_events(case)
    return case.bits(8) & (0x47 if case.psw & EXTENDED and case.chance(0.8) else 0xFF)


@shape("SSM")
def set_system_mask(case, _):
    case.cr[0] |= 0x40000000 * case.chance(0.1)
    return case.bits(8), case.based(case.operand(bytes([system_mask(case)])))


@shape("STNSM STOSM")
def change_system_mask(case, _):
    return system_mask(case), case.based(case.operand(1))


@shape("LPSW")
def load_psw(case, _):
    avoid_events(case)
    psw = case.bits(64) & ~0x0002000000FFFFFF | case.branch_target()  # never a wait
    if psw >> 32 & EXTENDED and case.chance(0.8):
        psw &= 0x47FFBF0000FFFFFF
    return case.bits(8), case.based(case.operand(psw.to_bytes(8, "big"), 8))


@shape("STIDP SCK STCK SCKC STCKC SPT STPT STPX STAP")
def aligned_operand(case, mnemonic):
    size = {"STPX": 4, "STAP": 2}.get(mnemonic, 8)
    whole_microseconds = (case.bits(52) << 12).to_bytes(8, "big")
    return 0, case.based(case.operand(whole_microseconds[:size], size))


@shape("SPX")
def set_prefix(case, _):
    """The first byte should be ignored, but Hercules takes it as part of the address."""
    prefix = case.pick([0, OTHER_PREFIX, OTHER_PREFIX, ABSENT]) | case.bits(12)
    return 0, case.based(case.operand(prefix.to_bytes(4, "big"), 4))


@shape("SPKA IPK PTLB")
def ignored_address(case, _):
    return 0, case.bits(16)


@shape("DIAG")
def diagnose(case, _):
    return case.bits(8), 0x7F0  # Hercules has functions of its own at other codes


@shape("SIO SIOF TIO CLRIO HIO HDV TCH STIDC")
def absent_device(case, _):
    return 0, case.based(0x100 + case.below(0xF00))


@shape("SIGP")
def signal_processor(case, _):
    """Any order that leaves the processor running."""
    case.cr[0] |= case.bits(2) << 13
    case.psw |= case.bits(1) << 24
    r3 = case.reserve(case.bits(16) << 16 | case.pick([0, 0, 0, 1, 0x4000]))
    return case.bits(4) << 4 | r3, case.based(case.pick([0, 1, 1, 2, 3, 4, 0x20, 0xFF]))


def real_block(case):
    return case.pick([*case.halves] * 8 + [ABSENT]) & ~0x7FF | case.bits(11)


@shape("SSK ISK")
def storage_key(case, _):
    address = case.bits(8) << 24 | real_block(case) & (~15 if case.chance(0.9) else ~0)
    return case.register(case.bits(32)) << 4 | case.reserve(address),


@shape("TB")
def test_block(case, _):
    """Hercules clears only the first half of the page, so that is where the window lies."""
    return 0, case.reserve(case.pick([case.halves[1]] * 8 + [ABSENT]) | case.bits(12))


@shape("SSKE ISKE RRBE")
def page_key(case, _):
    return 0, case.register(case.bits(32)) << 4 | case.reserve(real_block(case))


@shape("RRB")
def reset_reference_bit(case, _):
    return 0, case.based(real_block(case))


def virtual_address(case):
    space = case.secondary if case.psw & SECONDARY else case.primary
    return case.bits(24) if case.chance(0.15) else (space.boundary + case.bits(9) - HALF) % 2**24


@shape("LRA")
def load_real_address(case, _):
    return rx(case, case.register(), virtual_address(case))


@shape("IVSK")
def insert_virtual_storage_key(case, _):
    return 0, case.register() << 4 | case.reserve(case.bits(8) << 24 | case.operand(1))


@shape("TPROT")
def test_protection(case, _):
    return ss(case, 0, case.operand(1), case.pick([case.keys[0], case.keys[1], case.bits(24)]))


@shape("IPTE")
def invalidate_page_table_entry(case, _):
    """The window serves as the page table."""
    table = case.pick([*case.halves] * 8 + [ABSENT]) + case.below(128)
    return 0, case.reserve(table) << 4 | case.reserve(case.bits(32) & ~0xF0000)


@shape("SAC")
def set_address_space_control(case, _):
    """Hercules takes 2 and 3 as the modes of later machines."""
    mode = case.bits(1) if case.chance(0.9) else 4 + case.below(12)
    return 0, case.based(case.bits(24) & ~0xF00 | mode << 8)


@shape("IAC EPAR ESAR")
def extract(case, _):
    return 0, case.bits(16)


def asn(case):
    return case.pick([case.cr[4] & 0xFFFF, case.cr[3] & 0xFFFF, case.bits(8)]
                     + [case.below(ASNS)] * 5)


@shape("SSAR PT")
def change_space(case, _):
    linkage = LANDING | case.bits(1) | case.chance(0.05) << 24
    return 0, case.reserve(case.bits(16) << 16 | asn(case)) << 4 | case.reserve(linkage)


@shape("PC")
def program_call(case, _):
    linkage_index = case.below(ENTRY_TABLES if case.chance(0.8) else case.pick([11, 32, 4096]))
    return 0, case.based(case.bits(4) << 20 | linkage_index << 8 | case.below(ENTRIES + 1))


@shape("LASP")
def load_address_space_parameters(case, _):
    data = struct.pack(">4H", case.bits(16), asn(case), case.below(32), asn(case))
    return ss(case, 0, case.operand(data, 8), case.bits(24))


@shape("MVCK MVCP MVCS")
def move_between(case, mnemonic):
    length = case.pick([0, 256, 257, case.bits(32)] + [string_length(case)] * 6)
    key = case.pick([case.keys[0], case.keys[1], 0, case.bits(8)]) | case.bits(24) << 8
    spaces = {"MVCP": (case.primary, case.secondary), "MVCS": (case.secondary, case.primary)}
    addresses = []
    for side in range(2):
        if mnemonic in spaces and case.psw & TRANSLATING:
            case.boundary = spaces[mnemonic][side].boundary
        addresses.append(case.operand(min(length, 256)))
    return ss(case, case.reserve(length) << 4 | case.reserve(key), *addresses)


def random_case(random, tables, mnemonic):
    opcode = OPCODES[mnemonic]
    case = Case(random, tables, mnemonic, privileged="PRIVILEGED" in opcode.flags,
                translating=0.9 if mnemonic in DUAL_ADDRESS_SPACE else 0.3)
    case.text = encode(opcode, *SHAPES[mnemonic](case, mnemonic))
    if case.chance(0.6):
        case.warm_up()
    return case
