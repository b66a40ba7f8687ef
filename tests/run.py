"""Runs the cmocka programs that are named, then pytest, and adds up what they report."""
import os
import re
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

REPORT = "build/pytest.xml"


def run_cmocka(program):
    result = subprocess.run([program], stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                            errors="replace", env={**os.environ, "CMOCKA_MESSAGE_OUTPUT": "TAP"})
    tests = re.findall(r"^(ok|not ok) \d+ (.*)", result.stdout, re.MULTILINE)
    tally = Counter("skipped" if "# SKIP" in rest else "passed" if verdict == "ok" else "failed"
                    for verdict, rest in tests)
    if result.returncode or not tests:  # a sanitizer may have ended it between two tests
        tally["failed"] = max(tally["failed"], 1)
        print(f"FAILED {program}\n{result.stdout}", flush=True)
    return tally


def run_pytest():
    if os.path.exists(REPORT):
        os.remove(REPORT)
    status = subprocess.call([sys.executable, "-m", "pytest", "-q", "-n", str(os.cpu_count()),
                              f"--junitxml={REPORT}"])
    suite = ElementTree.parse(REPORT).find("testsuite").attrib
    failed = int(suite["failures"]) + int(suite["errors"])
    skipped = int(suite["skipped"])
    return Counter(passed=int(suite["tests"]) - failed - skipped, skipped=skipped,
                   failed=failed or int(status != 0))


def main():
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        tally = sum(pool.map(run_cmocka, sys.argv[1:]), Counter())
    print(f"{sum(tally.values())} unit tests run in {len(sys.argv) - 1} programs", flush=True)
    tally += run_pytest()
    print(f"{tally['passed']} passed, {tally['failed']} failed, {tally['skipped']} skipped")
    return 1 if tally["failed"] else 0


if __name__ == "__main__":
    sys.exit(main())
