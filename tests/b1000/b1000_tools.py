"""Runs B1000 programs on the host build, whose clock stands at 12:34:56.7 on 1 April 1987."""
import re
import subprocess

from harness import PATIENCE, ROOT

TOOL = str(ROOT / "build" / "host" / "tests" / "tools" / "b1000_run")
EXAMPLES = ROOT / "iso" / "examples" / "b1000"


def tool(*arguments, cwd=None, input=""):
    result = subprocess.run(
        [TOOL, *map(str, arguments)],
        cwd=cwd,
        input=input,
        text=True,
        capture_output=True,
        timeout=PATIENCE,
        env={"ASAN_OPTIONS": "exitcode=99"},
    )
    assert result.returncode in (0, 1) and "runtime error" not in result.stderr, result.stderr
    return result


def run(folder, source, *operands, name="p.sdl", mode="run", input=""):
    """In the mode `tight`, segments are moved and interrupts come as often as can be."""
    (folder / name).write_bytes(source.encode() if isinstance(source, str) else source)
    return tool(mode, name, *operands, cwd=folder, input=input)


def printed(folder, source, *operands, **options):
    result = run(folder, source, *operands, **options)
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


def failure(folder, source, *operands, **options):
    result = run(folder, source, *operands, **options)
    assert result.returncode == 1, result.stdout
    return result.stderr


def registers(folder, source):
    (line,) = printed(folder, source, name="p.mil")
    return {name: int(value, 16) for name, value in re.findall(r"(\w+)=(\w{6})", line)}


def tiny_program(body):
    """A program for the second S-machine, with the example's macros and twelve cells."""
    head = (EXAMPLES / "factorials.mil").read_text().split("        LET(ONE")[0]
    return head + body
