"""Three ways to run a core image from a restart to a disabled wait. Each returns all storage."""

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


def on_host(folder, core, megabytes):
    (folder / "loaded.core").write_bytes(core)
    subprocess.run([harness.ROOT / "build/host/tests/tools/s370_core", str(megabytes),
                    "loaded.core", "saved.core"], cwd=folder, check=True, timeout=harness.PATIENCE)
    return take_saved_core(folder)


def through_iso(folder, core, megabytes):
    (folder / "loaded.core").write_bytes(core)
    (folder / "machine.cnf").write_text(hercules.configuration(megabytes=megabytes))
    done = harness.glasshouse("ipl", "machine.cnf", "--load-core", "loaded.core",
                              "--save-core", "saved.core", cwd=folder)
    assert done.returncode == 0, done.stderr
    return take_saved_core(folder)
