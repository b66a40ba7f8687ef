"""One instruction at a time, on our processor and on simh's System/3."""
import re
import subprocess
from dataclasses import dataclass, field, replace

from harness import ROOT

EQUAL, LOW, HIGH, DECIMAL_OVERFLOW, TEST_FALSE, BINARY_OVERFLOW = 1, 2, 4, 8, 0x10, 0x20
SVC, INVALID_OPERATION = 1, 3


@dataclass
class State:
    """`storage` maps leftmost addresses to bytes, and has the instruction at the IAR."""
    storage: dict = field(default_factory=dict)
    iar: int = 0x4000
    xr1: int = 0
    xr2: int = 0
    arr: int = 0
    psr: int = EQUAL
    stop: int = 0


def step(states):
    lines = [f"{s.iar:X} {s.xr1:X} {s.xr2:X} {s.arr:X} {s.psr:X} "
             + " ".join(f"{address:X} {data.hex()}" for address, data in s.storage.items())
             for s in states]
    output = subprocess.run([ROOT / "build/host/tests/tools/s36_core"],
                            input="\n".join(lines) + "\n",
                            capture_output=True, text=True, check=True).stdout.splitlines()
    assert len(output) == len(states)
    results = []
    for state, words in zip(states, map(str.split, output)):
        stop, iar, xr1, xr2, arr, psr = (int(word, 16) for word in words[:6])
        storage = dict(zip(state.storage, map(bytes.fromhex, words[6:])))
        results.append(State(storage, iar, xr1, xr2, arr, psr, stop))
    return results


def step_on_simh(states, landings, folder):
    """Every number has a leading 0, or simh may take it for a mnemonic. It disassembles the next
    instruction, and some crash it; so the bytes at `landings` are cleared."""
    lines = ["d LEVEL 0"]
    for s, landing in zip(states, landings):
        lines.append(f"d 0{landing:X} 0")
        lines += [f"d 0{address + i:X} 0{byte:X}" for address, data in s.storage.items()
                  for i, byte in enumerate(data)]
        lines += [f"d IAR0 0{s.iar:X}", f"d XR1 0{s.xr1:X}", f"d XR2 0{s.xr2:X}",
                  f"d ARR0 0{s.arr:X}", f"d PSR 0{s.psr:X}", "step 1", "e IAR0,XR1,XR2,ARR0,PSR"]
        lines += [f"e 0{address:X}-0{address + len(data) - 1:X}"
                  for address, data in s.storage.items()]
    (folder / "cases.ini").write_text("\n".join(lines) + "\nquit\n")
    with open(folder / "cases.out", "w") as out:
        subprocess.run(["system3", folder / "cases.ini"], stdin=subprocess.DEVNULL, stdout=out,
                       check=True)
    values = (int(value, 16) for value in
              re.findall(r"^\w+:\t([0-9A-F]+)$", (folder / "cases.out").read_text(), re.M))
    results = []
    for s in states:
        iar, xr1, xr2, arr, psr = (next(values) for _ in range(5))
        storage = {address: bytes(next(values) for _ in data)
                   for address, data in s.storage.items()}
        results.append(replace(s, storage=storage, iar=iar, xr1=xr1, xr2=xr2, arr=arr, psr=psr))
    return results


def zoned(number, length):
    digits = bytearray(0xF0 | int(digit) for digit in str(abs(number)).zfill(length)[-length:])
    if number < 0:
        digits[-1] &= 0xDF
    return bytes(digits)
