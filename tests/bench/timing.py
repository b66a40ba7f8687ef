"""Timing from the host. Things that are compared take turns, so that both see the same machine."""
import statistics
import subprocess
import sys
import time

from harness import ROOT

sys.path.insert(0, str(ROOT / "tools"))
from launcher.machine import base_command  # noqa: E402

EMPTY_ISO = str(ROOT / "build" / "empty.iso")


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def medians(*measures, runs=3):
    """Each measure returns a figure. The result has the median for each."""
    rounds = [[measure() for measure in measures] for _ in range(runs)]
    return [statistics.median(column) for column in zip(*rounds)]


def median_seconds(*actions, runs=3):
    return medians(*(lambda action=action: seconds(action) for action in actions), runs=runs)


def seconds_to_prompt(command):
    """From the start of QEMU to a '>' on the serial line, which the empty kernel prints too."""
    start = time.perf_counter()
    with subprocess.Popen([*command, "-serial", "stdio"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as qemu:
        while (byte := qemu.stdout.read(1)) != b">":
            assert byte, "QEMU ended with no prompt"
        elapsed = time.perf_counter() - start
        qemu.kill()
    return elapsed


def empty_kernel_seconds():
    """On the PC that the launcher uses."""
    return seconds_to_prompt(base_command(EMPTY_ISO))
