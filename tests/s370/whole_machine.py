"""Runs a configuration on our whole System/370, on the host or through the ISO, and on Hercules."""

import shutil
import struct
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from harness import LAUNCHER, ROOT
from s370 import hercules
from s370.channel_programs import LOG, Guest

HOST_TOOL = ROOT / "build/host/tests/tools/s370_ipl"
CONFIG, LOADED, SAVED = "machine.cnf", "loaded.core", "saved.core"


def command(where, address=None, load=None, save=None, config=CONFIG):
    """The command line for `where`, which is "host" or "iso"."""
    words = [config] + ([address] if address else [])
    if where == "host":
        return [HOST_TOOL, *words, *[f"LOAD={load}"] * bool(load), *[f"SAVE={save}"] * bool(save)]
    return [LAUNCHER, "ipl", *words, *["--load-core", load] * bool(load),
            *["--save-core", save] * bool(save)]


def ipl(where, folder, config, address=None, guest=None, typed=""):
    """Gives the ended process, with the storage that it saved as `core`."""
    (folder / CONFIG).write_bytes(config if isinstance(config, bytes) else config.encode())
    if guest:
        (folder / LOADED).write_bytes(guest if isinstance(guest, bytes) else guest.image())
    result = subprocess.run(command(where, address, guest and LOADED, SAVED), cwd=folder,
                            input=typed.encode(), capture_output=True, timeout=120)
    result.stdout, result.stderr = result.stdout.decode(), result.stderr.decode()
    result.core = (folder / SAVED).read_bytes() if (folder / SAVED).exists() else None
    return result


def aws(*blocks):
    """An AWS tape of whole blocks; an empty one is a tape mark."""
    previous = [0] + [len(block) for block in blocks]
    return b"".join(struct.pack("<HHH", len(block), before, 0xA0 if block else 0x40) + block
                    for block, before in zip(blocks, previous))


def simh(*blocks):
    lengths = [struct.pack("<I", len(block)) for block in blocks]
    return b"".join(length + block + bytes(len(block) % 2) + length if block else length
                    for block, length in zip(blocks, lengths))


def dasdinit(path, model, cylinders=3, options=()):
    subprocess.run(["dasdinit", *options, path.name, str(model), "VOLUME", str(cylinders)],
                   cwd=path.parent, check=True, capture_output=True, stdin=subprocess.DEVNULL)
    path.chmod(0o644)
    return path.read_bytes()


@dataclass
class Trial:
    """A guest with its devices and their files, to be run on both machines."""
    folder: Path
    guest: Guest = field(default_factory=Guest)
    devices: list = field(default_factory=list)
    files: dict = field(default_factory=dict)
    code_page: str = "CODEPAGE 819/037"

    def attach(self, statement, content=None):
        """`content` is that of the file which the statement names."""
        self.devices.append(statement)
        if content is not None:
            self.files[statement.split()[2]] = content
        return int(statement.split()[0], 16)

    def config(self):
        return hercules.configuration(*self.devices).replace("CODEPAGE 819/037", self.code_page)

    def prepare(self, name):
        folder = self.folder / name
        folder.mkdir()
        for file, content in self.files.items():
            (folder / file).write_bytes(content)
        return folder

    def run(self, where="host", typed=""):
        """Runs it on our machine alone, to its last instruction. Gives the log."""
        self.ours = self.prepare("ours")
        self.result = ipl(where, self.ours, self.config(), guest=self.guest, typed=typed)
        assert self.result.returncode == 0 and "0000600D" in self.result.stderr, self.result.stderr
        return self.guest.log(self.result.core)

    def agree(self, where="host"):
        """Checks the log, all storage from the log on, and every file against Hercules'."""
        theirs = self.prepare("theirs")
        self.oracle = hercules.run(theirs, self.config(), self.guest.image(), timeout=30)
        log = self.run(where)
        steps = enumerate(zip(log, self.guest.log(self.oracle.core)))
        differences = [f"step {index}: ours {ours}\n  Hercules {expected}"
                       for index, (ours, expected) in steps if ours != expected]
        assert not differences, "\n".join(differences[:8])
        assert same(self.result.core[LOG:], self.oracle.core[LOG:])
        for file in theirs.iterdir():
            if not file.name.startswith("oracle"):
                assert same((self.ours / file.name).read_bytes(), file.read_bytes()), file.name
        shutil.rmtree(theirs)
        return log


def same(ours, expected):
    """Compares long strings of bytes, and shows only where they first differ."""
    if ours != expected:
        at = next((i for i, (a, b) in enumerate(zip(ours, expected)) if a != b),
                  min(len(ours), len(expected)))
        start = max(at - 24, 0)
        raise AssertionError(f"byte {at}: {ours[start:at + 24]} is not {expected[start:at + 24]}")
    return True
