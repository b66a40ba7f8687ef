"""Ways to run ALGOL: on the host build, or many programs in one boot."""
import re
import subprocess

from harness import PATIENCE, ROOT, glasshouse

HOST_RUNNER = ROOT / "build" / "host" / "tests" / "tools" / "b6700_run"
EXAMPLES = ROOT / "iso" / "examples" / "b6700"


def on_host(folder, source, *operands, options=(), input=""):
    (folder / "p.alg").write_bytes(source.encode() if isinstance(source, str) else source)
    return subprocess.run([HOST_RUNNER, *map(str, options), "p.alg", *operands], cwd=folder,
                          input=input, capture_output=True, text=True, timeout=PATIENCE)


def in_one_boot(folder, programs, *options):
    """Each program is a source and its input. Returns what each wrote, messages included."""
    lines = []
    for number, (source, cards) in enumerate(programs):
        (folder / f"{number}.alg").write_text(source)
        (folder / f"{number}.in").write_text(cards)
        lines += [f"RUN HOST/{number}.alg; IN HOST/{number}.in", "ML"]
    result = glasshouse("script", "-", *options, input="\n".join(lines), cwd=folder)
    replies = re.split("MIX LIMIT.*\n", re.sub(r"(?m)^HOST/\S+ =\d+ .*\n", "", result.stdout))
    assert len(replies) == len(programs) + 1, result.stdout[-2000:] + result.stderr[-2000:]
    return replies[:-1]
