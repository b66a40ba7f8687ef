"""Ways to run a core image from a restart to a disabled wait. Each returns all storage."""

import re
import subprocess

import harness
from s370 import hercules


def take_saved_core(folder):
    """Images are large, and pytest keeps its folders, so they are removed."""
    core = next(folder.glob("*saved.core")).read_bytes()
    for image in folder.glob("*.core"):
        image.unlink()
    return core


def on_hercules(folder, core, megabytes):
    hercules.run(folder, hercules.configuration(megabytes=megabytes), core)
    return take_saved_core(folder)


def host_run(folder, core, megabytes, threshold=None):
    """With a threshold it translates. Gives also the share of instructions that ran translated."""
    (folder / "loaded.core").write_bytes(core)
    summary = subprocess.run(
        [harness.ROOT / "build/host/tests/tools/s370_core", str(megabytes), "loaded.core",
         "saved.core", *([] if threshold is None else [str(threshold)])],
        cwd=folder, check=True, timeout=harness.PATIENCE, stdout=subprocess.PIPE, text=True).stdout
    run, translated = re.search(r"(\d+) instructions, (\d+) of them", summary).groups()
    return take_saved_core(folder), int(translated) / int(run)


def on_host(folder, core, megabytes):
    return host_run(folder, core, megabytes)[0]


def on_host_translating(folder, core, megabytes):
    """Each instruction is translated before it first runs."""
    saved, share = host_run(folder, core, megabytes, threshold=0)
    assert share > 0
    return saved


def through_iso(folder, core, megabytes, *options):
    (folder / "loaded.core").write_bytes(core)
    (folder / "machine.cnf").write_text(hercules.configuration(megabytes=megabytes))
    done = harness.glasshouse("ipl", "machine.cnf", "--load-core", "loaded.core",
                              "--save-core", "saved.core", *options, cwd=folder)
    assert done.returncode == 0, done.stderr
    return take_saved_core(folder)
