"""The cases of language/*.txt, all through the ISO.

A case is `== its rule`, the program, `<- ` lines of input, `-> ` lines that it must print and no
others, and `!> ` texts that its messages must have, in order. A program that does not start in the
first column is put within PRELUDE, which takes no line of its own."""
import re
from pathlib import Path

import pytest

from b6700.algol import in_one_boot, on_host

PRELUDE = ("BEGIN FILE LP (KIND=PRINTER), CR (KIND=READER); INTEGER I, J, K; REAL X, Y; BOOLEAN B; "
           "EBCDIC ARRAY S, U[0:39]; DEFINE SHOW(E) = OUTREAL(1, E) #, SAY(T) = OUTSTRING(1, T) #, "
           "TEST(E) = SHOW(IF E THEN 1 ELSE 0) #, TEXT(N) = WRITE(LP, <A*>, N, S) #; BEGIN ")
MESSAGE = re.compile(r"(?m)^(\S+\.alg(:\d+)*: |  in \w+ at line |  \.\.\. \d+ more).*\n")


def read_cases(path):
    for text in path.read_text().split("\n== ")[1:]:
        name, *lines = text.rstrip("\n").split("\n")
        parts = {mark: [line[3:] for line in lines if line[:2] == mark]
                 for mark in ("<-", "->", "!>")}
        source = "\n".join(line for line in lines if line[:2] not in parts)
        assert parts["->"] or parts["!>"], name
        yield name, PRELUDE + source + "\nEND END." if source[0] == " " else source, parts


TOPICS = {path.stem: list(read_cases(path))
          for path in sorted(Path(__file__).with_name("language").glob("*.txt"))}


def cards(parts):
    return "".join(line + "\n" for line in parts["<-"])


def check(cases, replies):
    failures = []
    for (name, _, parts), reply in zip(cases, replies, strict=True):
        printed = MESSAGE.sub("", reply).replace("\f", "<page>").split("\n")[:-1]
        messages = "".join(match[0] for match in MESSAGE.finditer(reply))
        if printed != parts["->"] or bool(messages) != bool(parts["!>"]) or \
                not re.search("(?s)" + ".*".join(map(re.escape, parts["!>"])), messages):
            failures.append(f"{name}: expected {parts['->']} {parts['!>']}, got {reply!r}")
    assert not failures, "\n".join(failures)


def test_there_are_300_cases():
    assert sum(map(len, TOPICS.values())) >= 300


@pytest.mark.parametrize("topic", TOPICS)
def test_each_rule_holds_in_the_running_system(topic, tmp_path):
    cases = TOPICS[topic]
    check(cases, in_one_boot(tmp_path, [(source, cards(parts)) for _, source, parts in cases]))


def test_the_rules_of_tasks_hold_on_two_processors_under_sanitizers(tmp_path):
    results = [on_host(tmp_path, source, "PROCESSORS=2") for _, source, _ in TOPICS["tasks"]]
    check(TOPICS["tasks"], [result.stdout + result.stderr for result in results])


def test_a_sample_of_the_rules_holds_with_no_decoded_steps(tmp_path):
    cases = [case for topic in TOPICS.values() for case in topic[::16]]
    results = [on_host(tmp_path, source, options=["--afresh"], input=cards(parts))
               for _, source, parts in cases]
    check(cases, [result.stdout + result.stderr for result in results])
