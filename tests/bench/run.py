"""Runs tests/bench/bench_NAME.py for each NAME given, or all of them. Each has a `run(report)`."""
import importlib
import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent))


class Report:
    def __init__(self):
        self.missed = 0

    def note(self, text):
        print("   ", text, flush=True)

    def target(self, what, value, at_least=None, at_most=None):
        is_met = value >= at_least if at_most is None else value <= at_most
        goal = f"at least {at_least}" if at_most is None else f"at most {at_most}"
        print(f"{'met   ' if is_met else 'MISSED'} {what}: {value:.2f} ({goal})", flush=True)
        self.missed += not is_met


def main():
    report = Report()
    names = sys.argv[1:] or sorted(path.stem[len("bench_"):] for path in HERE.glob("bench_*.py"))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_DATA_HOME"] = folder  # keeps consoles off the user's own pack
        for name in names:
            print(f"== {name}", flush=True)
            importlib.import_module("bench_" + name).run(report)
    print(f"{report.missed} targets missed")
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())
