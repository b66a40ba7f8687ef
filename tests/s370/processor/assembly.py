"""The opcode table, and just enough of an assembler for test programs.

A line is `[label] OPERATION operands [# comment]`. Values are Python expressions, in which `here`
is the line's own address. The directives are ORG, ALIGN, WORD (a list), HEX, PSW (left word,
right word) and USING (address, register), which serves for addresses from 4 KB up.
"""

import re
from collections import namedtuple

from harness import ROOT

Opcode = namedtuple("Opcode", "code mnemonic format flags")
OPCODES = {
    mnemonic: Opcode(int(code, 16), mnemonic, form, flags)
    for code, mnemonic, form, flags in re.findall(
        r"^OPCODE\((\w+), (\w+), (\w+), ([^,]+),",
        (ROOT / "emu/s370/cpu/opcodes.def").read_text(), re.M)}
BRANCH_MASKS = {"B": 15, "BE": 8, "BNE": 7, "BL": 4, "BH": 2, "BNL": 11, "BNH": 13}


def length_of(first_byte):
    return (2, 4, 4, 6)[first_byte >> 6]


def encode(opcode, second_byte=0, *halfwords):
    """`second_byte` is not used where the code has two bytes of its own."""
    first = opcode.code if opcode.code > 0xFF else opcode.code << 8 | second_byte
    text = b"".join(half.to_bytes(2, "big") for half in (first, *halfwords, 0, 0))
    return text[:length_of(text[0])]


def instruction(opcode, operands, using):
    """Each operand is a list: its value, and then those in its parentheses."""
    def address(operand, inner=0):
        displacement, base = operand[0], operand[-1] if len(operand) > 1 + inner else 0
        if displacement >= 4096 and not base:
            displacement, base = displacement - using[0], using[1]
        assert displacement < 4096
        return base << 12 | displacement % 4096  # the first pass may make it negative

    first, second, third = (operands + [[0]] * 3)[:3]
    registers = first[0] << 4 | second[0]
    match opcode.format:
        case "RR" | "RR_R1":
            return encode(opcode, registers)
        case "I":
            return encode(opcode, first[0])
        case "RRE" | "RRE_R1":
            return encode(opcode, 0, registers)
        case "RX" | "RS_R1":
            return encode(opcode, first[0] << 4 | (second[1] if len(second) > 2 else 0),
                          address(second))
        case "RS":
            return encode(opcode, registers, address(third))
        case "SI" | "S" | "S_BARE":
            return encode(opcode, second[0], address(first))
        case "SS":
            return encode(opcode, first[1] - 1, address(first, 1), address(second))
        case "SS_LENGTHS":
            return encode(opcode, first[1] - 1 << 4 | second[1] - 1, address(first, 1),
                          address(second, 1))
        case "SS_ROUNDING":
            return encode(opcode, first[1] - 1 << 4 | third[0], address(first, 1), address(second))
        case "SSE":
            return encode(opcode, 0, address(first), address(second))
    raise NotImplementedError(opcode.format)


def statement(operation, text, symbols):
    if operation == "HEX":
        return bytes.fromhex(text)
    if operation in BRANCH_MASKS:
        operation, text = "BC", f"{BRANCH_MASKS[operation]},{text}"
    operands = [[eval(part, {}, symbols) for part in re.split("[(,]", operand.rstrip(")"))]
                for operand in re.findall(r"[^,(]+(?:\([^)]*\))?", text)]
    if operation in ("WORD", "PSW"):
        return b"".join((value % 2**32).to_bytes(4, "big") for value, in operands)
    return instruction(OPCODES[operation], operands, symbols["using"])


class Unresolved(dict):
    def __missing__(self, name):
        return 0


def assemble(source, **constants):
    """Storage from 0, at least 4 KB of it, and the symbols."""
    symbols = Unresolved(constants, using=(0, 0))
    for _ in range(2):
        page, here = bytearray(4096), 0
        for line in source.splitlines():
            fields = re.match(r"(\w*)\s*(\w*)\s*([^#]*)", line)
            label, operation, text = (field.strip() for field in fields.groups())
            if operation == "ORG":
                here = eval(text, {}, symbols)
            here += -here % {"ALIGN": 8, "PSW": 8, "WORD": 4}.get(operation, 1)
            symbols[label] = symbols["here"] = here
            if operation == "USING":
                symbols["using"] = eval(text, {}, symbols)
            if operation not in ("", "ORG", "ALIGN", "USING"):
                data = statement(operation, text, symbols)
                page = page.ljust(here, b"\0")
                page[here:here + len(data)] = data
                here += len(data)
        symbols = dict(symbols)
    return page, symbols
