"""Runs the ASM job's host build, and reads object decks."""

import subprocess
from dataclasses import dataclass, field

from harness import PATIENCE, ROOT

TOOL = ROOT / "build/host/tests/tools/asm370"
EXAMPLES = ROOT / "iso/examples/s370"


def asm(*operands, cwd, input=b"", status=0):
    """The ended process, whose status has been checked and whose output is text."""
    result = subprocess.run([TOOL, *map(str, operands)], cwd=cwd, capture_output=True,
                            input=input.encode() if isinstance(input, str) else input,
                            timeout=PATIENCE)
    result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
    assert result.returncode == status and "Sanitizer" not in result.stderr, result.stderr
    assert "runtime error" not in result.stderr, result.stderr
    return result


@dataclass
class Module:
    """A deck with names in place of its IDs, and nothing of how it is cut into cards."""
    symbols: set = field(default_factory=set)  # (name, type, address, length or section)
    text: dict = field(default_factory=dict)  # a byte for each (section, address)
    relocations: list = field(default_factory=list)  # (section, address, target, flags)
    entry: tuple = None

    def image(self):
        return bytes(byte for _, byte in sorted(self.text.items()))


def number(field):
    return int.from_bytes(field, "big")


def read_symbols(card, data, names, labels, module):
    next_id = number(card[14:16])
    for item in (data[at:at + 16] for at in range(0, len(data), 16)):
        name, kind = item[:8].decode("cp037").strip(), item[8]
        if kind == 1:
            labels.append((name, number(item[9:12]), number(item[13:16])))
            continue
        names[next_id] = name
        next_id += 1
        is_external = kind in (2, 10)
        module.symbols.add((name, kind) if is_external else
                           (name, kind, number(item[9:12]), number(item[13:16])))


def read_relocations(data, names, module):
    continues = False
    while data:
        if not continues:
            target, section, data = names[number(data[:2])], names[number(data[2:4])], data[4:]
        module.relocations.append((section, number(data[1:4]), target, data[0] & ~1))
        continues, data = data[0] & 1, data[4:]


def modules(deck):
    found, module, names, labels = [], Module(), {}, []
    for card in (deck[at:at + 80] for at in range(0, len(deck), 80)):
        kind = card[1:4].decode("cp037") if card[0] == 2 else None
        data = card[16:16 + number(card[10:12])]
        if kind == "ESD":
            read_symbols(card, data, names, labels, module)
        elif kind == "TXT":
            for address, byte in enumerate(data, number(card[5:8])):
                module.text[names[number(card[14:16])], address] = byte
        elif kind == "RLD":
            read_relocations(data, names, module)
        elif kind == "END":
            module.symbols |= {(name, 1, address, names[id]) for name, address, id in labels}
            module.relocations.sort()
            if number(card[14:16]) in names:
                module.entry = names[number(card[14:16])], number(card[5:8])
            found.append(module)
            module, names, labels = Module(), {}, []
    return found


def assemble(folder, source, *operands):
    """The one module of a source that has no message."""
    (folder / "source.asm").write_bytes(source if isinstance(source, bytes) else source.encode())
    result = asm("source.asm", "DECK=source.obj", *operands, cwd=folder)
    assert result.stderr == ""
    module, = modules((folder / "source.obj").read_bytes())
    return module


def program(body, data=""):
    """A source that has GR12 as its base, and ends by SYSTEM. Lines with no name may start at once
    with their operation, and a name is followed by a colon."""
    lines = ["TEST: CSECT", "LR 12,15", "USING TEST,12", *body.splitlines(), "SYSTEM",
             *data.splitlines(), "END"]
    return cards("\n".join(lines))


def cards(text):
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    return "".join((line.replace(":", "", 1) if line.split()[0].endswith(":") else " " + line)
                   + "\n" for line in lines)
