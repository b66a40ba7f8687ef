"""Dependencies point one way, as docs/architecture.md says."""
import re

from harness import ROOT

KERNEL = ["boot/", "drivers/", "kernel/", "lib/abi/", "lib/rules/", "lib/text/"]
PORTABLE = ["lib/abi/", "lib/rules/", "lib/text/", "lib/monitor/", "lib/crypto/"]
MACHINES = {
    "S/370": ["emu/s370/", "lang/asm370/", "lang/loader370/"],
    "B6700": ["emu/b6700/", "lang/algol/"],
    "B1000": ["emu/b1000/", "lang/mil/", "lang/sdl/"],
    "S/36": ["emu/s36/", "lang/asm36/", "lang/link36/", "lang/ocl/", "lang/rpg/"],
}


def may_include(name):
    if name.startswith(("boot/", "drivers/", "kernel/")):
        return KERNEL
    if name.startswith("jobs/"):
        return ["lib/", "emu/", "lang/", "/".join(name.split("/")[:2]) + "/"]
    if name.startswith("lib/"):
        return ["lib/"] if name.startswith("lib/job/") else PORTABLE
    own = next((folders for folders in MACHINES.values() if name.startswith(tuple(folders))), [])
    if name.startswith("emu/"):
        own = [folder for folder in own if folder.startswith("emu/")] + ["emu/x86/"]
    return own + PORTABLE


def test_each_file_includes_only_its_own_layer_and_those_below():
    paths = [path for folder in ("boot", "drivers", "kernel", "lib", "emu", "lang", "jobs")
             for path in (ROOT / folder).rglob("*.[chS]")]
    wrong = [f"{name} includes {included}"
             for path in paths if (name := str(path.relative_to(ROOT)))
             for included in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE)
             if not included.startswith(tuple(may_include(name)))]
    assert len(paths) > 100 and wrong == []
