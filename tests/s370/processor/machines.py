"""Three ways to run a core image from a restart to a disabled wait. Each returns all storage."""

import subprocess

from s370 import hercules
from s370.processor.assembly import ROOT

TIMEOUT = 60


def on_hercules(folder, core, megabytes):
    return hercules.run(folder, hercules.configuration(megabytes=megabytes), core,
                        timeout=TIMEOUT).core


def run_ours(folder, core, command):
    (folder / "loaded.core").write_bytes(core)
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                          text=True, timeout=TIMEOUT)
    assert done.returncode == 0, done.stdout + done.stderr
    return (folder / "saved.core").read_bytes()


def on_host(folder, core, megabytes):
    tool = ROOT / "build/host/tests/tools/s370_core"
    return run_ours(folder, core, [tool, str(megabytes), "loaded.core", "saved.core"])


def through_iso(folder, core, megabytes):
    (folder / "machine.cnf").write_text(hercules.configuration(megabytes=megabytes))
    return run_ours(folder, core, [ROOT / "glasshouse", "ipl", "machine.cnf",
                                   "--load-core", "loaded.core", "--save-core", "saved.core"])
